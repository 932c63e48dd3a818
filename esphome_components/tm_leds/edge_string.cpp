#include "edge_string.h"

#include <cinttypes>

#include "edge_version.h"
#include "esphome/core/log.h"

namespace esphome::tm_leds {

static const char *const TAG = "tm_leds";

static constexpr uint32_t LATE_LOG_INTERVAL_MS = 60000;

static std::span<uint8_t> new_frame(size_t chips) {
  const size_t bytes = chips * BYTES_PER_PIXEL;
  uint8_t *memory = frame_allocator().allocate(Driver::LEAD_BYTES + bytes);
  if (memory == nullptr)
    return {};
  std::fill_n(memory, Driver::LEAD_BYTES + bytes, 0);
  return {memory + Driver::LEAD_BYTES, bytes};
}

void LedString::take_memory_() {
  const size_t pixels = this->engine_().parts().size();
  const std::span<uint8_t> frame = new_frame(this->pipeline().layout().chips);
  if (frame.empty())
    return;
  uint8_t *canvas = RAMAllocator<uint8_t>(RAMAllocator<uint8_t>::PREFER_INTERNAL).allocate(Canvas::bytes_for(pixels));
  if (canvas == nullptr) {
    frame_allocator().deallocate(frame.data() - Driver::LEAD_BYTES, Driver::LEAD_BYTES + frame.size());
    return;
  }
  std::fill_n(canvas, Canvas::bytes_for(pixels), 0);
  this->engine_().canvas().attach(canvas, pixels);
  this->pipeline().output().attach(frame);
}

void LedString::setup() {
  this->engine_().curve().gamma = this->get_gamma_table();
  this->take_memory_();
  // ESPHome's set-up always performs one call, which changes the edition if it reaches us.
  const uint8_t edition = this->edition_;
  this->restore_(this->store_.open());
  this->gets_calls_ = this->edition_ != edition;
  this->log_missing_calls_();
  if (!this->has_memory()) {
    this->status_set_error(LOG_STR("Not enough memory; lower num_leds"));
    return;
  }
  const bool has_own_zones = this->store_.restore(this->saves_state());
  this->follow_engine_(Cause::ZONE);
  this->cause_ = has_own_zones ? Cause::ZONE : Cause::STRING;
  this->unsaved_ = Unsaved::NOTHING;
}

void LedString::dump_config() {
  LightState::dump_config();
  const Pipeline &pipeline = this->pipeline();
  const Supply &supply = pipeline.output().supply();
  const auto &current_ua = pipeline.currents().set_ua();
  const Wiring wiring = pipeline.wiring();
  ESP_LOGCONFIG(TAG,
                "%s string '%s':\n"
                "  Version: %s\n"
                "  Pixels: %u on %u chips, order %c%c%c%s\n"
                "  Current: %.1f, %.1f, %.1f mA\n"
                "  Budget: %.2f A, supply: %.1f V (0 is none)\n"
                "  Frame: %" PRIu32
                " us%s\n"
                "  Zones: up to %zu",
                pipeline.chip().name, this->get_name().c_str(), VERSION, pipeline.layout().pixels,
                pipeline.layout().chips, "RGB"[wiring.colors[0]], "RGB"[wiring.colors[1]], "RGB"[wiring.colors[2]],
                wiring.tied ? ", outputs tied" : "", current_ua[0] / 1e3f, current_ua[1] / 1e3f, current_ua[2] / 1e3f,
                supply.budget_ua() / 1e6f, supply.voltage_mv() / 1e3f, pipeline.frame_us(),
                pipeline.output().has_second_buffer() ? "" : ", and slower for lack of memory",
                pipeline.engine().parts().slots().size());
  // For a log that is opened over the network, long after the start.
  this->log_missing_calls_();
}

void LedString::start(uint32_t now_us) {
  Pipeline &pipeline = this->pipeline();
  pipeline.meter().start(millis());
  if (this->has_memory())
    pipeline.start(now_us);
  this->quiet_meter_.follow(this->sample_(millis(), true));
  this->report_();
}

bool LedString::take_stream_memory() {
#ifdef USE_TM_LEDS_STREAM
  // A device with no network could not even be updated, so a stream never takes Wi-Fi's share.
  if (this->stream_ != nullptr && this->has_memory())
    return can_spare(RAMAllocator<uint8_t>(), this->stream_->bytes()) && this->stream_->take_memory();
#endif
  return true;
}

void LedString::take_second_frame() {
  Output &output = this->pipeline().output();
  if (!this->has_memory() || !has_heap_to_spare(output.frame().size()))
    return;
  if (const auto second = new_frame(this->pipeline().layout().chips); !second.empty())
    output.attach_second(second);
}

bool LedString::write_frame(bool runs_effects) {
  Pipeline &pipeline = this->pipeline();
  // A turn takes a while, so it lets a waiting frame leave first.
  if (runs_effects && this->engine_().is_turn_due(millis()) &&
      (!pipeline.output().has_waiting_frame() || this->line_problem() != Problem::NONE) &&
      this->engine_().take_turns(millis(), true)) {
    this->show_change_(Cause::ZONE);
    this->report_change(Unsaved::NOTHING);
  }
  const bool is_awaited = runs_effects && this->results_.is_awaited(millis());
  const bool has_work = runs_effects && this->has_work_();
  // Triggers and effects go on behind a line that has failed.
  const bool wants_frame =
      (is_awaited || has_work) && (this->line_problem() != Problem::NONE || pipeline.wants_frame(micros()));
  if (has_work) {
    if (wants_frame)
      this->engine_().advance(millis());
    this->step_effects_(wants_frame && this->engine_().shown_feed() == nullptr);
  }
  const bool is_written = this->has_memory() && pipeline.write_frame(micros(), millis());
  // While a stream's frame is half here, a command waits for the other half.
  if (is_awaited && wants_frame && this->engine_().change() != Engine::Change::COMMAND)
    this->results_.note_written();
  if (is_written)
    this->pixels_.switch_power();
  return is_written;
}

bool LedString::finish_pass(uint32_t sleep_us) {
  Pipeline &pipeline = this->pipeline();
  const Output &output = pipeline.output();
  const bool is_settled = pipeline.is_settled() && !this->has_work_();
  const uint32_t voltage_mv = output.supply().voltage_mv();
  const uint32_t now_ms = millis();
  pipeline.meter().update(now_ms, this->draw_ua(), voltage_mv);
  const bool has_result = this->results_.take(is_settled);
  const QuietMeter::Sample sample = this->sample_(now_ms, is_settled);
  if (has_result) {
    this->quiet_meter_.follow(sample);
  } else if (this->quiet_meter_.update(sample) && !is_settled) {
    this->next_edition_();
  }
  if (this->report_timer_.is_due(this->readings_(), now_ms, is_settled, voltage_mv != 0))
    this->report_();
  this->log_late_refills_(now_ms);
  if (this->past_ != nullptr && !this->engine_().reads_past()) {
    this->engine_().canvas().past = nullptr;
    this->past_.reset();
  }

  // Under max_refresh_rate there may be time to sleep before the next frame.
  const uint32_t now_us = micros();
  const bool is_busy = !is_settled && (output.has_waiting_frame() || output.driver().pending() ||
                                       pipeline.is_frame_due(now_us, sleep_us));
  const bool turns_soon = this->engine_().is_turn_due(now_ms + sleep_us / 1000);
  if (this->line_problem() == Problem::NONE &&
      (is_busy || turns_soon || output.driver().refresh_needs_fast_loop(now_us, sleep_us))) {
    this->fast_loop_.start();
  } else {
    this->fast_loop_.stop();
  }
  return has_result;
}

void LedString::command(Part &light, const Command &command) {
  this->engine_().apply(light, command, millis());
  this->follow_engine_(light.is_zone() ? Cause::ZONE : Cause::STRING);
  this->on_call_(false);
}

void LedString::give_orders(const Order *for_string, const OrderOf &order_of, bool is_for_string) {
  this->engine_().apply_all(for_string, order_of, millis());
  this->follow_engine_(is_for_string ? Cause::STRING : Cause::ZONE);
  this->on_call_(false);
}

void LedString::paint(Part &light, Range range, const ColorAt &color_at) {
  this->engine_().paint(light, range, color_at, millis());
  this->follow_engine_(Cause::ZONE);
  this->on_call_(false);
}

bool LedString::next_look(Part &light, Engine::Skip skip, std::optional<int64_t> time) {
  if (!this->engine_().skip_turns(light, skip, time, millis()) && !this->engine_().return_to_playlist(light, millis()))
    return false;
  this->follow_engine_(Cause::ZONE);
  this->on_call_(false);
  return true;
}

void LedString::lend_past() {
  if (this->past_ == nullptr)
    this->past_ = borrow<Rgb>(this->engine_().parts().size());
  this->engine_().canvas().past = this->past_.get();
}

void LedString::on_call_(bool by_effect) {
  if (by_effect) {
    this->report_timer_.note_change();
    return;
  }
  if (DmxDriver *dmx = this->pipeline().dmx())
    dmx->bus().set_probe({});
  this->report_change(Unsaved::STATE);
}

bool LedString::set_current(const PerOutput<std::optional<uint32_t>> &current_ma) {
  if (!this->pipeline().currents().set(current_ma))
    return false;
  this->engine_().note_change(Engine::Change::COMMAND);
  this->report_change(Unsaved::SETTINGS);
  return true;
}

void LedString::set_zones(std::span<const ZonePlace> places) {
  this->engine_().set_zones(places, millis());
  this->follow_engine_(Cause::ZONE);
  this->report_change(Unsaved::SETTINGS);
}

void LedString::set_overlay(Part &light, const Overlay &overlay) {
  if (this->pipeline().probe_channel() != 0)
    this->set_probe({});
  this->engine_().set_overlay(light, overlay);
  this->await_result_();
}

void LedString::set_probe(const Probe &probe) {
  this->pipeline().dmx()->bus().set_probe(probe);
  this->report_change(Unsaved::NOTHING);
}

bool LedString::save() {
  bool changed = this->store_.save();
#ifdef USE_TM_LEDS_STREAM
  changed |= this->stream_ != nullptr && this->stream_->save();
#endif
  return changed;
}

Problem LedString::line_problem() const {
  return this->has_memory() ? this->pipeline().output().driver().watch().problem() : Problem::MEMORY;
}

Problem LedString::problem() const {
  const Problem problem = this->line_problem();
  return problem == Problem::NONE && !this->gets_calls_ ? Problem::CALLS : problem;
}

Quiet LedString::live_() const {
  return {this->draw_ua(), this->pipeline().meter().fps_tenths(), this->pipeline().output().is_limiting()};
}

QuietMeter::Sample LedString::sample_(uint32_t now_ms, bool is_settled) const {
  return {now_ms, this->live_(), this->pipeline().meter().frames(),
          is_settled && this->engine_().shown_feed() == nullptr};
}

Readings LedString::readings_() const {
  return {this->live_(),  this->quiet(),  this->late_refills(), this->pipeline().probe_channel(),
          this->edition_, this->problem()};
}

void LedString::await_result_() {
  this->results_.expect(this->engine_().parts(), millis());
  this->report_timer_.await_result();
  this->fast_loop_.start();
}

void LedString::report_change(Unsaved unsaved) {
  this->unsaved_ = std::max(this->unsaved_, unsaved);
  this->await_result_();
  this->next_edition_();
  if (this->revision_ != 0)
    this->report_();
}

void LedString::report_() {
  this->report_timer_.reported(this->readings_(), millis());
  if (this->line_problem() == Problem::NONE) {
    this->status_clear_warning();
  } else {
    this->status_set_warning(LOG_STR("The line does not send; see Troubleshooting in the manual"));
  }
  this->revision_ = ++newest_revision_;
  this->report_callbacks_.call();
}

void LedString::log_missing_calls_() const {
  if (this->gets_calls_)
    return;
  ESP_LOGE(TAG,
           "'%s' does not get ESPHome's light calls. Build without link-time optimization (-flto), or else update "
           "the tm_leds component for this version of ESPHome",
           this->get_name().c_str());
}

void LedString::log_late_refills_(uint32_t now_ms) {
  const uint32_t count = this->late_refills();
  if (count == this->logged_late_refills_ ||
      (this->logged_late_refills_ != 0 && now_ms - this->late_refills_logged_ms_ < LATE_LOG_INTERVAL_MS))
    return;
  this->logged_late_refills_ = count;
  this->late_refills_logged_ms_ = now_ms;
  ESP_LOGW(TAG,
           "'%s': late refills since the start: %" PRIu32 ". If they keep coming, see Troubleshooting in the manual",
           this->get_name().c_str(), count);
}

}  // namespace esphome::tm_leds
