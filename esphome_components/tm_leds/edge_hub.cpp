#include "edge_hub.h"

#include "esphome/core/application.h"
#include "esphome/core/hal.h"
#include "esphome/core/log.h"

#ifdef USE_HOST
#include "edge_host_flash.h"
#endif

namespace esphome::tm_leds {

static constexpr uint32_t OVERSLEEP_MS = 2;
static constexpr uint32_t SHUTDOWN_WAIT_MS = 1000;

Hub::Hub(SavePlan save_plan) : save_plan_(save_plan) {
#ifdef USE_HOST
  recover_preferences();
#endif
}

void Hub::setup() {
  for (GPIOPin *pin : this->enable_pins_) {
    pin->setup();
    pin->digital_write(true);
  }
  if (this->flash_timer_ != nullptr)
    this->flash_timer_->stop_poller();
  this->save_plan_.start(millis());
  for (LedString *string : this->strings_)
    string->start(micros());
  for (DmxBus *bus : this->buses_)
    bus->start(micros());
#ifdef USE_API
  this->api_.setup();
#endif
  bool streams_have_memory = true;
  for (LedString *string : this->strings_)
    streams_have_memory &= string->take_stream_memory();
  if (streams_have_memory)
    this->take_spare_memory_();
}

void Hub::take_spare_memory_() {
  for (LedString *string : this->strings_)
    string->take_second_frame();
#ifdef USE_API
  this->api_.take_spare_memory();
#endif
}

template <typename F>
void Hub::each_pipeline_(F run) {
  for (LedString *string : this->strings_) {
    if (string->has_memory())
      run(string->pipeline());
  }
}

void Hub::loop() {
  this->collect_unsaved_();
  this->write_frames(true);
  const uint32_t sleep_us = (App.get_loop_interval() + OVERSLEEP_MS) * 1000;
  for (LedString *string : this->strings_) {
    if (string->finish_pass(sleep_us))
      this->tell_neighbours_(*string);
  }
  if (!this->buses_.empty())
    this->watch_buses_(sleep_us);
#ifdef USE_API
  this->api_.loop(millis());
#endif
}

void Hub::watch_buses_(uint32_t sleep_us) {
  bool is_due = false;
  bool has_failed = false;
  for (const DmxBus *bus : this->buses_) {
    is_due |= bus->refresh_needs_fast_loop(micros(), sleep_us);
    has_failed |= bus->watch().problem() != Problem::NONE;
  }
  is_due ? this->fast_loop_.start() : this->fast_loop_.stop();
  if (has_failed) {
    this->status_set_warning(LOG_STR("A DMX bus does not send; see Troubleshooting in the manual"));
  } else {
    this->status_clear_warning();
  }
}

void Hub::tell_neighbours_(const LedString &string) {
  for (LedString *other : this->strings_) {
    if (&other->pipeline().output().supply() == &string.pipeline().output().supply())
      other->note_neighbours_result();
  }
}

// Writing a frame is the slow part, so the lines are served before and after each. A frame is sent again
// only after that: a string with one buffer can write no other while it is.
void Hub::write_frames(bool runs_effects) {
  this->send_frames_();
  for (LedString *string : this->strings_) {
    if (string->write_frame(runs_effects))
      this->send_frames_();
  }
  this->transmit_(true);
  for (DmxBus *bus : this->buses_)
    bus->transmit(micros());
}

void Hub::send_frames_() {
  for (DmxBus *bus : this->buses_)
    bus->poll(micros());
  this->each_pipeline_([](Pipeline &pipeline) { pipeline.output().poll(micros()); });

  // A flash write holds up interrupts, and a late refill cuts a single wire's frame short. So a save that
  // is due waits for the lines, and meanwhile only a frame that does not put it off may start.
  this->save_in_us_.reset();
  if (this->save_plan_.is_due(millis())) {
    this->save_in_us_ = this->pulse_lines_busy_us_();
    if (!this->save_in_us_.has_value())
      this->save_();
  }

  this->each_pipeline_([](Pipeline &pipeline) { pipeline.hand_over(); });
  this->transmit_(false);
}

void Hub::transmit_(bool repeats) {
  this->each_pipeline_([this, repeats](Pipeline &pipeline) {
    Driver &driver = pipeline.output().driver();
    const bool delays_save =
        this->save_in_us_.has_value() && pipeline.dmx() == nullptr && driver.frame_us() > *this->save_in_us_;
    if (!delays_save && (repeats || !driver.can_load()))
      driver.transmit(micros());
  });
}

std::optional<uint32_t> Hub::pulse_lines_busy_us_() const {
  std::optional<uint32_t> longest_us;
  for (const LedString *string : this->strings_) {
    const Pipeline &pipeline = string->pipeline();
    const LineWatch &watch = pipeline.output().driver().watch();
    if (pipeline.dmx() == nullptr && string->line_problem() == Problem::NONE && watch.busy())
      longest_us = std::max(longest_us.value_or(0), watch.remaining_us(micros()));
  }
  return longest_us;
}

void Hub::collect_unsaved_() {
  for (LedString *string : this->strings_) {
    if (const Unsaved unsaved = string->take_unsaved(); unsaved != Unsaved::NOTHING)
      this->save_plan_.note(unsaved, millis());
  }
}

void Hub::save_() {
  const uint32_t now_ms = millis();
  bool changed = false;
  for (LedString *string : this->strings_) {
    if (string->has_memory() && this->save_plan_.has_unsaved())
      changed |= string->save();
  }
  if (changed || this->save_plan_.is_interval_over(now_ms)) {
#ifdef USE_HOST
    sync_preferences_safely();
#else
    global_preferences->sync();
#endif
  }
  this->save_plan_.saved(changed, now_ms);
}

void Hub::on_shutdown() {
  for (const uint32_t start_ms = millis();
       this->pulse_lines_busy_us_().has_value() && millis() - start_ms < SHUTDOWN_WAIT_MS;) {
    delay(1);
    this->each_pipeline_([](Pipeline &pipeline) { pipeline.output().poll(micros()); });
  }
  this->collect_unsaved_();
  this->save_();
}

}  // namespace esphome::tm_leds
