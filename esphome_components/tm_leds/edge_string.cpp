#include "edge_string.h"

#include <cinttypes>

#include "compose.h"
#include "edge_hub.h"
#include "esphome/core/log.h"

namespace esphome::tm_leds {

static const char *const TAG = "tm_leds";

LedString::LedString(Hub *hub, Chip chip, Wiring wiring, uint16_t pixels, Driver *driver, Supply *supply)
    : hub_(hub), chip_(chip), wiring_(wiring), currents_(chip.min_ma), output_(chip, pixels, driver, supply) {
  this->string_ = this;
  this->canvas_ = &this->pixels_;
  this->range_ = {0, pixels};
}

void LedString::set_correction(float red, float green, float blue, float white) {
  AddressableLight::set_correction(red, green, blue, white);
  this->color_correction_ = {red, green, blue};
  this->pixels_.changed = true;
}

#ifdef USE_POWER_SUPPLY
void LedString::set_power_supply(power_supply::PowerSupply *supply) {
  AddressableLight::set_power_supply(supply);
  this->power_supply_ = supply;
}
#endif

void LedString::setup() {
  const size_t pixels = this->range_.count;
  const size_t frame_bytes = Driver::LEAD_BYTES + pixels * BYTES_PER_PIXEL;
  // The interrupt reads the frame, perhaps while the cache, and with it PSRAM, is off.
  RAMAllocator<uint8_t> internal(RAMAllocator<uint8_t>::ALLOC_INTERNAL);
  RAMAllocator<uint8_t> any(RAMAllocator<uint8_t>::PREFER_INTERNAL);
  uint8_t *frame = internal.allocate(frame_bytes);
  uint8_t *canvas = frame == nullptr ? nullptr : any.allocate(Canvas::bytes_for(pixels));
  if (canvas == nullptr) {
    internal.deallocate(frame, frame_bytes);
    this->mark_failed(LOG_STR("Not enough memory; lower num_leds"));
    return;
  }
  std::fill_n(frame, frame_bytes, 0);
  std::fill_n(canvas, Canvas::bytes_for(pixels), 0);
  this->pixels_.attach(canvas, pixels);
  this->output_.attach({frame + Driver::LEAD_BYTES, pixels * BYTES_PER_PIXEL});
  this->runs_ = {&this->range_, 1};
}

void LedString::dump_config() {
  const auto &current_ua = this->currents_.set_ua();
  const auto &colors = this->wiring_.colors;
  ESP_LOGCONFIG(TAG,
                "%s string '%s':\n"
                "  Pixels: %u, order %c%c%c%s\n"
                "  Current: %.1f, %.1f, %.1f mA\n"
                "  Budget: %.2f A, supply: %.1f V (0 is none)\n"
                "  Frame: %" PRIu32
                " us\n"
                "  Zones: up to %zu",
                this->chip_.name, this->state().get_name().c_str(), this->range_.count, "RGB"[colors[0]],
                "RGB"[colors[1]], "RGB"[colors[2]], this->wiring_.tied ? ", outputs tied" : "", current_ua[0] / 1e3f,
                current_ua[1] / 1e3f, current_ua[2] / 1e3f, this->output_.supply().budget_ua() / 1e6f,
                this->output_.supply().voltage_mv() / 1e3f,
                std::max(this->output_.driver().frame_us(), this->min_frame_interval_us_), this->zones_.slots().size());
}

light::ESPColorView LedString::get_view_internal(int32_t index) const {
  const auto place = static_cast<uint32_t>(index);
  if (this->stepping_ && place < this->range_.count && !this->zones_.any_detached() && !this->pixels_.any_corrected())
    return this->plain_view_(place);
  return this->checked_view_(place);
}

light::ESPColorView LedString::checked_view_(uint32_t place) const {
  if (place >= this->range_.count || !this->pixels_.is_attached() || &this->zones_.lamp_at(place) != this)
    return spare_view_();
  if (this->stepping_) {
    this->string_->uncorrect({static_cast<uint16_t>(place), 1});
    return this->plain_view_(place);
  }

  // Anyone but our own effect gets a stock pixel, since a partition swaps in a correction of its own.
  Rgb &color = this->pixels_.colors[place];
  if (!this->pixels_.is_corrected(place)) {
    const Color corrected = this->correction_.color_correct(Color(color[0], color[1], color[2]));
    color = {corrected.r, corrected.g, corrected.b};
    this->canvas_->flip_corrected(place);
  }
  return {&color[0], &color[1], &color[2], nullptr, &this->pixels_.effect_data[place], &this->correction_};
}

void LedString::uncorrect_(Range range) {
  for (uint32_t place = range.start; place < range.end(); place++) {
    if (!this->pixels_.is_corrected(place))
      continue;
    Rgb &color = this->pixels_.colors[place];
    const Color plain = this->correction_.color_uncorrect(Color(color[0], color[1], color[2]));
    color = {plain.r, plain.g, plain.b};
    this->pixels_.flip_corrected(place);
  }
}

void LedString::prepare() {
  this->zones_.set_up();
  this->listen();
}

void LedString::start(uint32_t now_us) {
  this->meter_.start(millis());
  if (!this->is_failed()) {
    // The first frame is dark.
    this->output_.commit(this->wiring_.to_wire(this->currents_.set_ua()));
    this->output_.driver().start(now_us);
  }
  this->report_();
}

void LedString::load(uint32_t now_us) {
  if (this->is_frame_due_(now_us, 0))
    this->loaded_us_.reset();
  if (this->probe_channel() != this->loaded_probe_channel_ || this->output_.allowance_changed())
    this->pixels_.changed = true;
  if (!this->pixels_.changed || this->loaded_us_.has_value() || !this->output_.is_free())
    return;

  this->output_.commit(compose(*this, millis()));
  this->pixels_.changed = false;
  this->loaded_us_ = now_us;
  this->loaded_probe_channel_ = this->probe_channel();
  this->meter_.count_frame();
  this->switch_power_supply_();
}

// In place of mark_shown_(), which looks at the canvas: that keeps its colours while the light is off.
void LedString::switch_power_supply_() {
#ifdef USE_POWER_SUPPLY
  if (this->power_supply_ == nullptr)
    return;
  this->output_.measure();
  if (this->wants_power_ == this->output_.is_lit())
    return;
  this->wants_power_ = this->output_.is_lit();
  if (this->wants_power_) {
    this->power_.request();
    this->output_.driver().powered_up();
  } else {
    this->power_.unrequest();
  }
#endif
}

void LedString::animate(uint32_t now_us, uint32_t now_ms) {
  this->output_.measure();
  // A frame is rendered only when the last has been taken, and no sooner than the wire needs it.
  if (!this->pixels_.changed && this->is_frame_due_(now_us, this->output_.driver().frame_us())) {
    this->step();
    this->zones_.step();
    this->step_overlay_(*this, now_ms);
    for (Zone *zone : this->zones_.slots())
      this->step_overlay_(*zone, now_ms);
  }
  const uint32_t voltage_mv = this->output_.supply().voltage_mv();
  this->meter_.update(now_ms, this->draw_ua(), voltage_mv);
  // The effect may have reported since `now_ms`.
  if (this->report_timer_.is_due(this->readings_(), millis(), this->is_settled_(), voltage_mv != 0))
    this->report_();
}

void LedString::step_overlay_(Lamp &lamp, uint32_t now_ms) {
  if (lamp.overlay.is_over(now_ms)) {
    this->set_overlay(lamp, {});
  } else if (lamp.overlay.is_moving()) {
    this->pixels_.changed = true;
  }
}

bool LedString::is_animating_() const {
  const auto animates = [](const Lamp *lamp) { return lamp->state().is_animating() || lamp->overlay.is_moving(); };
  return animates(this) || std::ranges::any_of(this->zones_.slots(), animates);
}

bool LedString::is_settled_() const {
  return !this->pixels_.changed && !this->output_.driver().pending() && !this->is_animating_();
}

bool LedString::needs_fast_loop(uint32_t now_us, uint32_t sleep_us) const {
  if (this->problem() != Problem::NONE || this->is_settled_())
    return false;
  // Under max_refresh_rate there may be time to sleep before the next frame.
  return this->output_.driver().pending() || this->is_frame_due_(now_us, sleep_us);
}

bool LedString::is_frame_due_(uint32_t now_us, uint32_t within_us) const {
  return !this->loaded_us_.has_value() || now_us - *this->loaded_us_ + within_us >= this->min_frame_interval_us_;
}

bool LedString::set_current(const PerOutput<std::optional<uint32_t>> &current_ma) {
  if (!this->currents_.set(current_ma))
    return false;
  this->pixels_.changed = true;
  this->hub_->save_soon();
  this->report_command();
  return true;
}

void LedString::set_zones(std::span<const ZonePlace> places) {
  this->zones_.replace(places);
  this->hub_->save_soon();
  this->report_command();
}

void LedString::set_overlay(Lamp &lamp, const Overlay &overlay) {
  lamp.overlay = overlay;
  this->pixels_.changed = true;
  this->report_timer_.await_result();
  this->hub_->wake();
}

void LedString::set_probe(const Probe &probe) {
  this->dmx_->bus().set_probe(probe);
  this->report_command();
}

void LedString::end_overlay(Lamp &lamp) {
  const auto end = [&](Lamp &covered) {
    if (covered.overlay.is_active() && (!lamp.is_lit() || !covered.overlay.is_moving()))
      this->set_overlay(covered, {});
  };
  end(lamp);
  if (&lamp == this) {
    for (Zone *zone : this->zones_.slots())
      end(*zone);
  } else if (!this->overlay.is_moving()) {
    end(*this);
  }
  if (this->dmx_ != nullptr)
    this->dmx_->bus().set_probe({});
}

Lamp &LedString::begin_painting(Zone *zone, Range range) {
  if (zone != nullptr) {
    zone->detach();
    zone->become_picture();
    this->zones_.on_zone_command();
  } else {
    this->become_picture();
    this->zones_.prepare_to_paint(range);
  }
  Lamp &lamp = zone != nullptr ? static_cast<Lamp &>(*zone) : *this;
  this->end_overlay(lamp);
  this->report_command();
  return lamp;
}

void LedString::on_command_(Change change) {
  this->end_overlay(*this);
  this->zones_.on_string_command(change, this->state().is_transitioning() ? this->fade_.length_ms : 0);
}

void LedString::set_runs(std::span<const Range> runs) {
  this->runs_ = runs;
  this->repaint_();
}

void LedString::set_on_through_zones(bool any_zone_on) {
  this->quiet_ = true;
  if (this->lit_ && this->runs_.empty() && !any_zone_on) {
    this->lit_ = false;
    this->command({.on = false, .transition_ms = 0});
  }
  // Only the reported values change, so the pixels outside the zones stay dark.
  light::LightColorValues &reported = this->state().remote_values;
  if (reported.is_on() != (this->lit_ || any_zone_on)) {
    reported.set_state(!reported.is_on());
    this->state().publish_state();
  }
  this->quiet_ = false;
}

uint32_t LedString::draw_ua() const {
#ifdef USE_POWER_SUPPLY
  if (this->power_supply_ != nullptr && !this->power_supply_->is_enabled())
    return 0;
#endif
  return this->output_.draw_ua();
}

Problem LedString::problem() const {
  return this->is_failed() ? Problem::MEMORY : this->output_.driver().watch().problem();
}

Readings LedString::readings_() const {
  return {this->draw_ua(), this->meter_.fps_tenths(), this->probe_channel(), this->output_.is_limiting(),
          this->problem()};
}

void LedString::report_command() {
  this->report_timer_.await_result();
  this->hub_->wake();
  this->hub_->save_when_quiet();
  this->report_();
}

void LedString::report_() {
  this->report_timer_.reported(this->readings_(), millis());
  if (this->problem() == Problem::NONE) {
    this->status_clear_warning();
  } else {
    this->status_set_warning(LOG_STR("The line does not send; see Troubleshooting in the manual"));
  }
  this->revision_ = this->hub_->next_revision();
  this->report_callbacks_.call();
}

}  // namespace esphome::tm_leds
