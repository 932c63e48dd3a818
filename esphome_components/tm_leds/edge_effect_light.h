#pragma once

#include "edge_call.h"
#include "edge_pixels.h"
#include "edge_scoped.h"

namespace esphome::tm_leds {

/// Puts a built-in effect's name in ESPHome's list. The engine paints it.
class ListedEffect : public light::LightEffect {
 public:
  using LightEffect::LightEffect;
  void apply() override {}
};

/// An ESPHome light that runs YAML effects for a string or a zone, once for each frame that can be sent.
///
/// ESPHome does not tell an output which values a call has set. So the linker sends every
/// LightCall::perform() here first, and the calls of our lights go to take_call() instead.
class EffectLight : public light::LightState {
 public:
  static EffectLight *find(const light::LightState *light);
  virtual void take_call(const light::LightCall &call) = 0;

  void loop() override {}
  /// Whether a YAML effect paints more pixels for some other light, of any string, than for this one.
  bool has_longer_painter() const;

 protected:
  EffectLight(light::LightOutput *output, Pipeline *pipeline, Part &owner);

  Engine &engine_() const { return this->effect_pixels_.pipeline().engine(); }
  /// Runs the effect at `index` of this light's list for the look, unless it runs already.
  void run_effect_(uint32_t index, const Look &look);
  /// Runs ESPHome's effect and transition for one frame.
  void step_();
  /// Tells the engine whether the effect has its pixels, or has let go with set_effect_active(false).
  void report_hold_();
  /// Has the engine show a call of the effect.
  void pass_on_(const Call &call);
  void move_to_(const light::LightColorValues &values, uint32_t transition_ms, bool reported);

  Part &owner_;
  EffectPixels effect_pixels_;
  Time effect_epoch_{0};
  /// The effect that was started last writes pixels.
  bool effect_paints_{false};

 private:
  static inline EffectLight *first_ = nullptr;
  EffectLight *next_;
};

}  // namespace esphome::tm_leds
