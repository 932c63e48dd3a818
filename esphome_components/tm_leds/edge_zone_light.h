#pragma once

#include "edge_effect_light.h"

namespace esphome::tm_leds {

/// A zone slot's own copies of the string's YAML effects. ESPHome knows it as no entity.
class ZoneLight : public EffectLight {
 public:
  ZoneLight(Pipeline *pipeline, size_t slot);

  void set_up(const LightState &string);
  void take_call(const light::LightCall &call) override;

  /// Stops an effect that the zone no longer shows, or that has to size itself again.
  void stop_stale_effect();
  /// Runs the effect that the zone's look names. Returns whether that changed the look.
  bool step();
  bool is_running() const { return this->active_effect_index_ != 0 || this->wanted_effect_() != 0; }

 protected:
  uint16_t wanted_effect_() const;
  /// Where an effect of the string's list is in ours, from 1.
  uint32_t index_of_(uint16_t effect) const;

  /// Where the zone was when its effect began.
  Range range_;
};

}  // namespace esphome::tm_leds
