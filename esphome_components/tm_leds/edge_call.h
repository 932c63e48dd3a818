#pragma once

#include "engine_look.h"
#include "esphome/components/light/light_state.h"

// Between ESPHome's values and the engine's.

namespace esphome::tm_leds {

/// A light call, once ESPHome has checked it and filled in its defaults.
struct Call {
  /// What ESPHome would set its light to.
  light::LightColorValues values;
  Command command;
  uint32_t flash_ms;
  bool publishes;
  bool saves;

  /// Whether it can start or stop an effect, which no effect does as part of showing itself.
  bool changes_effect() const { return this->command.effect.has_value() || !this->command.keeps_effect; }
};

light::LightState *light_of(const light::LightCall &call);
Call read_call(const light::LightCall &call);

uint16_t brightness_of(const light::LightColorValues &values);
Rgb color_of(const light::LightColorValues &values);
/// `values`, changed only where they differ from the look: lambdas read back exactly what they have set.
light::LightColorValues with_look(light::LightColorValues values, const Look &look);
bool shows_look(const light::LightColorValues &values, const Look &look);
/// Preferences of format 1 may hold values that lie a hair off those that were set.
light::LightColorValues without_drift(light::LightColorValues values);

}  // namespace esphome::tm_leds
