#pragma once

#include <functional>

#include "engine_pipeline.h"
#include "esphome/components/light/addressable_light.h"

// The two ways in which ESPHome reaches a string's pixels.

namespace esphome::tm_leds {

/// An addressable light that leaves colours and transitions to the engine.
class Pixels : public light::AddressableLight {
 public:
  explicit Pixels(Pipeline *pipeline) : pipeline_(pipeline) {}

  light::LightTraits get_traits() override;
  std::unique_ptr<light::LightTransformer> create_default_transition() override;
  void update_state(light::LightState * /*state*/) override {}
  void write_state(light::LightState * /*state*/) override { this->engine_().note_change(Engine::Change::PIXELS); }

  Pipeline &pipeline() const { return *this->pipeline_; }

 protected:
  Engine &engine_() const { return this->pipeline_->engine(); }
  light::ESPColorView view_(size_t place, const light::ESPColorCorrection *correction) const;
  /// It reads as `color`, and what is written to it goes nowhere.
  static light::ESPColorView spare_view_(Rgb color = BLACK);
  void clear_effect_data_of_(const Part &part);

  Pipeline *pipeline_;
};

/// What a YAML effect paints on: the canvas, before brightness, in the parts that show the effect.
class EffectPixels : public Pixels {
 public:
  EffectPixels(Pipeline *pipeline, const Part &owner)
      : Pixels(pipeline), owner_(owner), size_(owner.place.range.count) {}

  int32_t size() const override { return this->size_; }
  void clear_effect_data() override;

  uint16_t light_size() const { return this->owner_.place.range.count; }
  /// With fewer or more pixels than the light has, the effect's are stretched or squeezed to fit.
  void set_size(uint16_t size) { this->size_ = size; }
  /// These go around each call of the effect.
  void open();
  void close();

 protected:
  light::ESPColorView get_view_internal(int32_t index) const override;
  [[gnu::noinline]] light::ESPColorView checked_view_(uint32_t index) const;
  bool takes_pixels_of_(const Part &part) const;
  uint32_t stretched_(uint32_t index) const;

  const Part &owner_;
  uint16_t size_;
  /// Every pixel is the effect's, one to one.
  bool is_direct_{false};
};

/// The light's output, as partitions, `addressable_set` and lambdas know it. Its pixels are a stock
/// strip's: they pass ESPHome's correction, and show whatever the light's state.
class StringPixels : public Pixels {
 public:
  using Pixels::Pixels;

  int32_t size() const override { return this->engine_().parts().size(); }
  void clear_effect_data() override;
  /// After the lights and switches that a trigger may call, and before a plain `on_boot`.
  float get_setup_priority() const override { return setup_priority::DATA + 1.0f; }
  void setup() override { this->on_setup(); }

  /// These two hide AddressableLight's, which keep their arguments to themselves.
  // NOLINTBEGIN(bugprone-derived-method-shadowing-base-method)
  void set_correction(float red, float green, float blue, float white = 1.0f);
#ifdef USE_POWER_SUPPLY
  void set_power_supply(power_supply::PowerSupply *supply);
#endif
  // NOLINTEND(bugprone-derived-method-shadowing-base-method)

  /// Gives written pixels the string's brightness. `faded` tells how it came to its state.
  void follow_brightness(bool faded);
  /// Asks for the power supply while the newest frame is lit.
  void switch_power();
  bool has_power() const;
  /// Whether the code that is running belongs to the string's YAML effect.
  bool is_effect_calling() const;

  std::function<void()> on_setup;

 protected:
  light::ESPColorView get_view_internal(int32_t index) const override;

#ifdef USE_POWER_SUPPLY
  power_supply::PowerSupply *power_supply_{nullptr};
  bool wants_power_{false};
#endif
};

}  // namespace esphome::tm_leds
