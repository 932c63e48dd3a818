#pragma once

#include "esphome/components/light/light_state.h"

namespace esphome::tm_leds {

class LedString;

/// ESPHome's light state, stepped once for each frame that can be sent rather than on each pass of the loop.
class LampState : public light::LightState {
 public:
  using LightState::LightState;

  void loop() override {}
  void step() { LightState::loop(); }
  bool is_animating() const { return this->is_transitioning() || this->active_effect_index_ != 0; }
  bool has_write_scheduled() const { return this->next_write_; }

  /// A light call cannot stop an effect and set a transition at once.
  void stop_effect() { this->stop_effect_(); }
  void start_effect(uint32_t index) { this->start_effect_(index); }

  /// The index here of the effect that has `index` in `other`; 0 if there is none.
  uint32_t same_effect_as(const LampState &other, uint32_t index) const {
    if (&other == this || index == 0)
      return index;
    const StringRef name = other.effects_[index - 1]->get_name();
    for (size_t i = 0; i < this->effects_.size(); i++) {
      if (this->effects_[i]->get_name() == name)
        return i + 1;
    }
    return 0;
  }

  /// Zones are reported through our own protocol, not as ESPHome entities.
  void make_internal(const char *name) { this->configure_entity_(name, 0, 1U << ENTITY_FIELD_INTERNAL_SHIFT); }

  LedString &string() const;
};

}  // namespace esphome::tm_leds
