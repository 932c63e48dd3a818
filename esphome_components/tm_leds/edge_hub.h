#pragma once

#include <optional>
#include <vector>

#include "edge_store.h"
#include "edge_string.h"
#include "esphome/core/component.h"
#include "esphome/core/defines.h"
#include "esphome/core/gpio.h"
#include "esphome/core/helpers.h"

#ifdef USE_API
#include "edge_api_action.h"
#endif

namespace esphome::tm_leds {

/// Runs all the strings from one loop, and saves their state while no single-wire line is sending.
class Hub : public Component {
 public:
  Hub();

  /// Lines start in this order, on which the sharing of RMT memory depends.
  void add_string(LedString *string) {
    this->strings_.push_back(string);
    this->stores_.emplace_back(*string);
  }

  /// An RS-485 driver stays enabled: nothing else talks on the bus.
  void add_enable_pin(GPIOPin *pin) { this->enable_pins_.push_back(pin); }

  void setup() override;
  void loop() override;
  void on_shutdown() override;
  /// After the lights, and after every other user of the RMT has taken its channels.
  float get_setup_priority() const override { return setup_priority::DATA - 2.0f; }

  std::span<LedString *const> strings() const { return this->strings_; }
  uint32_t revision() const { return this->revision_; }
  uint32_t next_revision() { return ++this->revision_; }

  /// Starts a frame on each line that is free and has one.
  void send_frames();
  /// Keeps the loop from sleeping before the next frame.
  void wake() { this->fast_loop_.start(); }
  /// For what must not be lost: currents and zones.
  void save_soon();
  /// For light states, which change often.
  void save_when_quiet();

 protected:
  template <typename F>
  void each_string_(F run);
  void save_within_(uint32_t ms);
  bool is_save_due_(uint32_t now_ms) const;
  bool is_any_pulse_line_busy_() const;
  void save_();

  std::vector<LedString *> strings_;
  std::vector<Store> stores_;
  std::vector<GPIOPin *> enable_pins_;
  HighFrequencyLoopRequester fast_loop_;
#ifdef USE_API
  ApiAction api_{*this};
#endif
  uint32_t revision_{0};
  uint32_t changed_ms_{0};
  /// Set while there is something to save.
  std::optional<uint32_t> save_by_ms_;
};

}  // namespace esphome::tm_leds
