#pragma once

#include <vector>

#include "edge_string.h"
#include "esphome/core/component.h"
#include "esphome/core/defines.h"
#include "esphome/core/gpio.h"

#ifdef USE_API
#include "edge_api_action.h"
#endif

namespace esphome::tm_leds {

/// Runs all the strings from one loop, and writes preferences while no single-wire line is sending.
class Hub : public Component {
 public:
  explicit Hub(SavePlan save_plan);

  /// Lines start in this order, on which the sharing of RMT memory depends.
  void add_string(LedString *string) { this->strings_.push_back(string); }
  /// A bus with outputs on it, which may have no string to run it.
  void add_bus(DmxBus *bus) { this->buses_.push_back(bus); }
  /// An RS-485 driver stays enabled: nothing else talks on the bus.
  void add_enable_pin(GPIOPin *pin) { this->enable_pins_.push_back(pin); }
  /// ESPHome's own timer would write to flash in the middle of a frame. The hub takes over from it.
  void set_flash_timer(PollingComponent *timer) { this->flash_timer_ = timer; }

  /// Writes and starts the frames that have changed. Each pass of the loop does, and whoever cannot wait for one.
  void write_frames(bool runs_effects);

  void setup() override;
  void loop() override;
  void on_shutdown() override;
  /// After the lights, and after every other user of the RMT has taken its channels.
  float get_setup_priority() const override { return setup_priority::DATA - 2.0f; }

 protected:
  /// For what is only faster or finer.
  void take_spare_memory_();
  template <typename F>
  void each_pipeline_(F run);
  /// Starts a frame on each line that is free and has a new one.
  void send_frames_();
  /// With `repeats`, a line that has nothing new may send its last frame again.
  void transmit_(bool repeats);
  /// What a command lets one string draw changes what the others on its supply may.
  void tell_neighbours_(const LedString &string);
  void watch_buses_(uint32_t sleep_us);
  void collect_unsaved_();
  /// How long until every single-wire line has ended its frame, if one is sending.
  std::optional<uint32_t> pulse_lines_busy_us_() const;
  void save_();

  std::vector<LedString *> strings_;
  std::vector<DmxBus *> buses_;
  HighFrequencyLoopRequester fast_loop_;
  std::vector<GPIOPin *> enable_pins_;
  PollingComponent *flash_timer_{nullptr};
  SavePlan save_plan_;
  /// While a save is due, how long it still waits for the lines.
  std::optional<uint32_t> save_in_us_;
#ifdef USE_API
  ApiAction api_{this->strings_, [this] { this->write_frames(false); }};
#endif
};

}  // namespace esphome::tm_leds
