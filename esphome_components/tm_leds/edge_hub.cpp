#include "edge_hub.h"

#include "esphome/core/application.h"
#include "esphome/core/hal.h"

#ifdef USE_HOST
#include "edge_host_flash.h"
#endif

namespace esphome::tm_leds {

static constexpr uint32_t QUIET_MS = 3000;
static constexpr uint32_t SOON_MS = 8000;
static constexpr uint32_t LATEST_MS = 60000;
static constexpr uint32_t OVERSLEEP_MS = 2;
static constexpr uint32_t SHUTDOWN_WAIT_MS = 1000;

Hub::Hub() {
#ifdef USE_HOST
  recover_preferences();
#endif
}

void Hub::setup() {
  for (GPIOPin *pin : this->enable_pins_) {
    pin->setup();
    pin->digital_write(true);
  }
  // One transition for each lamp, and one that replaces another.
  Fade::reserve(1);
  for (Store &store : this->stores_) {
    LedString &string = store.string();
    Fade::reserve(1 + string.zones().slots().size());
    string.prepare();
    if (!string.is_failed())
      store.restore();
    string.start(micros());
  }
  this->save_by_ms_.reset();
#ifdef USE_API
  this->api_.setup();
#endif
}

template <typename F>
void Hub::each_string_(F run) {
  for (LedString *string : this->strings_) {
    if (!string->is_failed())
      run(*string);
  }
}

void Hub::send_frames() {
  this->each_string_([](LedString &string) { string.output().poll(micros()); });

  // A flash write holds up interrupts, and a late refill garbles a single wire's frame.
  bool hold_pulse_lines = this->is_save_due_(millis());
  if (hold_pulse_lines && !this->is_any_pulse_line_busy_()) {
    this->save_();
    hold_pulse_lines = false;
  }

  this->each_string_([](LedString &string) { string.load(micros()); });
  this->each_string_([hold_pulse_lines](LedString &string) {
    if (!hold_pulse_lines || string.dmx() != nullptr)
      string.output().driver().transmit(micros());
  });
}

// Every line that can take a frame has it before any effect runs: effects are the slow part.
void Hub::loop() {
  this->send_frames();
  this->each_string_([](LedString &string) { string.animate(micros(), millis()); });

  const uint32_t now_us = micros();
  const uint32_t sleep_us = (App.get_loop_interval() + OVERSLEEP_MS) * 1000;
  if (std::ranges::any_of(this->strings_,
                          [=](const LedString *each) { return each->needs_fast_loop(now_us, sleep_us); })) {
    this->fast_loop_.start();
  } else {
    this->fast_loop_.stop();
  }
#ifdef USE_API
  this->api_.loop(millis());
#endif
}

void Hub::save_soon() { this->save_within_(SOON_MS); }
void Hub::save_when_quiet() { this->save_within_(LATEST_MS); }

void Hub::save_within_(uint32_t ms) {
  this->changed_ms_ = millis();
  const uint32_t by_ms = this->changed_ms_ + ms;
  if (!this->save_by_ms_.has_value() || static_cast<int32_t>(*this->save_by_ms_ - by_ms) > 0)
    this->save_by_ms_ = by_ms;
}

bool Hub::is_save_due_(uint32_t now_ms) const {
  return this->save_by_ms_.has_value() &&
         (now_ms - this->changed_ms_ >= QUIET_MS || static_cast<int32_t>(now_ms - *this->save_by_ms_) >= 0);
}

bool Hub::is_any_pulse_line_busy_() const {
  return std::ranges::any_of(this->strings_, [](const LedString *string) {
    return string->dmx() == nullptr && string->problem() == Problem::NONE && string->output().driver().watch().busy();
  });
}

void Hub::save_() {
  this->save_by_ms_.reset();
  for (Store &store : this->stores_) {
    if (!store.string().is_failed())
      store.save();
  }
#ifdef USE_HOST
  sync_preferences_safely();
#else
  global_preferences->sync();
#endif
}

void Hub::on_shutdown() {
  if (!this->save_by_ms_.has_value())
    return;
  for (const uint32_t start_ms = millis(); this->is_any_pulse_line_busy_() && millis() - start_ms < SHUTDOWN_WAIT_MS;) {
    delay(1);
    this->each_string_([](LedString &string) { string.output().poll(micros()); });
  }
  this->save_();
}

}  // namespace esphome::tm_leds
