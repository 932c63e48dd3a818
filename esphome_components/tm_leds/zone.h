#pragma once

#include "edge_api_request.h"
#include "lamp.h"

namespace esphome::tm_leds {

/// A movable window on a string, with a light of its own.
///
/// A zone follows its string, which draws its pixels, until it gets a command. It then draws them
/// itself until the string gets a colour or an effect.
class Zone : public Lamp {
 public:
  explicit Zone(LedString *string);

  void add_effects(const std::initializer_list<light::LightEffect *> &effects) { this->state_.add_effects(effects); }
  void set_up();

  /// A new id starts afresh; the same id keeps its state.
  void move(const ZonePlace &place);
  ZonePlace place() const { return {this->id_, this->range_, this->reversed_}; }
  uint32_t id() const { return this->id_; }

  /// Takes the pixels over as they show now.
  void detach(bool with_effect = false);
  /// Passes on a command that the string got.
  void follow(Change change, uint32_t transition_ms);
  /// Hands the pixels back to the string.
  void attach();

  bool is_detached() const { return !this->runs_.empty(); }
  /// Fading to the string's colour, to be attached when both are there.
  bool is_rejoining() const { return this->rejoining_; }
  /// If not, its state is the string's.
  bool has_own_state() const { return this->is_detached() && !this->rejoining_; }

 protected:
  light::ESPColorView get_view_internal(int32_t index) const override;
  void on_command_(Change change) override;

  LampState state_{this};
  uint32_t id_{0};
  bool rejoining_{false};
};

}  // namespace esphome::tm_leds
