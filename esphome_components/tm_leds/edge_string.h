#pragma once

#include "edge_report_timer.h"
#include "engine_currents.h"
#include "engine_meter.h"
#include "engine_output.h"
#include "esphome/core/helpers.h"
#include "wire_driver_dmx.h"
#include "zones.h"

namespace esphome::tm_leds {

class Hub;

/// One string of chips: the light that users configure. The hub takes it through each frame.
class LedString : public Lamp {
 public:
  LedString(Hub *hub, Chip chip, Wiring wiring, uint16_t pixels, Driver *driver, Supply *supply);

  void set_dmx(DmxDriver *dmx) { this->dmx_ = dmx; }
  void set_currents(PerOutput<uint32_t> current_ua, PerOutput<uint32_t> max_ua) {
    this->currents_.configure(current_ua, max_ua);
  }
  void set_dim_with_current(bool enabled) { this->dim_with_current_ = enabled; }
  void set_min_frame_interval_us(uint32_t interval_us) { this->min_frame_interval_us_ = interval_us; }
  void set_restore_zones(bool restore) { this->restore_zones_ = restore; }
  /// These two hide AddressableLight's, which keep their arguments to themselves.
  // NOLINTBEGIN(bugprone-derived-method-shadowing-base-method)
  void set_correction(float red, float green, float blue, float white = 1.0f);
#ifdef USE_POWER_SUPPLY
  void set_power_supply(power_supply::PowerSupply *supply);
#endif
  // NOLINTEND(bugprone-derived-method-shadowing-base-method)

  void setup() override;
  void dump_config() override;
  float get_setup_priority() const override { return setup_priority::HARDWARE; }

  /// Once every light is set up.
  void prepare();
  void start(uint32_t now_us);
  /// Writes the next frame, if there is one and the line is ready for it.
  void load(uint32_t now_us);
  /// Works on the frame after that, while this one is sent.
  void animate(uint32_t now_us, uint32_t now_ms);
  /// Whether a sleep of `sleep_us` would hold up a frame.
  bool needs_fast_loop(uint32_t now_us, uint32_t sleep_us) const;

  /// False, and nothing changes, if a current is out of range.
  bool set_current(const PerOutput<std::optional<uint32_t>> &current_ma);
  void set_zones(std::span<const ZonePlace> places);
  void set_overlay(Lamp &lamp, const Overlay &overlay);
  void set_probe(const Probe &probe);
  /// Ends what a command to `lamp` ends.
  void end_overlay(Lamp &lamp);
  /// Makes a picture of the zone, or of the string if there is none, for set_pixel() in `range`.
  Lamp &begin_painting(Zone *zone, Range range);

  /// A command changed something: tell clients now, and again when it shows.
  void report_command();
  /// Tell clients within about a second.
  void report_later() { this->report_timer_.note_change(); }
  template <typename F>
  void add_on_report_callback(F &&callback) {
    this->report_callbacks_.add(std::forward<F>(callback));
  }

  /// Takes ESPHome's correction out of these pixels again.
  void uncorrect(Range range) {
    if (this->pixels_.any_corrected())
      this->uncorrect_(range);
  }
  void set_runs(std::span<const Range> runs);
  /// The string is on while any part of it is.
  void set_on_through_zones(bool any_zone_on);

  const Chip &chip() const { return this->chip_; }
  Wiring wiring() const { return this->wiring_; }
  Canvas &canvas() { return this->pixels_; }
  const Canvas &canvas() const { return this->pixels_; }
  Zones &zones() { return this->zones_; }
  const Zones &zones() const { return this->zones_; }
  Output &output() { return this->output_; }
  const Output &output() const { return this->output_; }
  const Currents &currents() const { return this->currents_; }
  const Meter &meter() const { return this->meter_; }
  DmxDriver *dmx() const { return this->dmx_; }
  const PerOutput<float> &correction() const { return this->color_correction_; }
  bool dims_with_current() const { return this->dim_with_current_; }
  bool restores_zones() const { return this->restore_zones_; }
  uint16_t probe_channel() const { return this->dmx_ == nullptr ? 0 : this->dmx_->bus().probe_channel(); }
  uint32_t draw_ua() const;
  Problem problem() const;
  uint32_t revision() const { return this->revision_; }

 protected:
  light::ESPColorView get_view_internal(int32_t index) const override;
  [[gnu::noinline]] light::ESPColorView checked_view_(uint32_t place) const;
  void on_command_(Change change) override;
  void uncorrect_(Range range);
  void step_overlay_(Lamp &lamp, uint32_t now_ms);
  bool is_animating_() const;
  /// No frame is waiting, and none will follow.
  bool is_settled_() const;
  bool is_frame_due_(uint32_t now_us, uint32_t within_us) const;
  void switch_power_supply_();
  Readings readings_() const;
  void report_();

  Hub *hub_;
  Chip chip_;
  Wiring wiring_;
  Canvas pixels_;
  Zones zones_{*this};
  Currents currents_;
  Output output_;
  Meter meter_;
  DmxDriver *dmx_{nullptr};
#ifdef USE_POWER_SUPPLY
  power_supply::PowerSupply *power_supply_{nullptr};
  bool wants_power_{false};
#endif
  PerOutput<float> color_correction_{1.0f, 1.0f, 1.0f};
  uint32_t min_frame_interval_us_{0};
  /// When the last frame was loaded; cleared once the interval has passed, so the clock may wrap.
  std::optional<uint32_t> loaded_us_;
  uint16_t loaded_probe_channel_{0};
  bool dim_with_current_{false};
  bool restore_zones_{false};

  LazyCallbackManager<void()> report_callbacks_;
  ReportTimer report_timer_;
  uint32_t revision_{0};
};

}  // namespace esphome::tm_leds
