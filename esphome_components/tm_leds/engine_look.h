#pragma once

#include <optional>
#include <vector>

#include "engine_style.h"

namespace esphome::tm_leds {

/// Brightness has 16 bits, because ESPHome's calls and slow fades are finer than 255 steps.
inline constexpr uint16_t FULL_LEVEL = 65535;

constexpr uint16_t level_from_byte(uint8_t byte) { return byte * 257; }
constexpr uint8_t level_to_byte(uint16_t level) { return (level + 128) / 257; }

/// An entry of a string's effect list.
struct Effect {
  enum class Kind : uint8_t {
    NONE,
    BUILT_IN,
    /// From the YAML, and writes pixels: the `addressable_` effects.
    PAINTS,
    /// From the YAML, and commands its light, as `pulse` and `automation` do.
    CALLS,
  };

  Kind kind{Kind::NONE};
  bool for_zones{true};
  const BuiltInEffect *built_in{nullptr};

  bool is_yaml() const { return this->kind == Kind::PAINTS || this->kind == Kind::CALLS; }
  bool takes_color() const { return this->built_in == nullptr || this->built_in->colors.empty(); }
};

/// By number. Number 0 is no effect.
using Effects = std::vector<Effect>;

/// What a light is set to show.
struct Look {
  /// The effect's clock; see Style. For a YAML effect, when it started.
  Time epoch{0};
  uint16_t brightness{FULL_LEVEL};
  /// Only reported back.
  uint16_t kelvin{0};
  uint16_t effect{0};
  /// What ran when it was last switched off.
  uint16_t last_effect{0};
  /// Where the light begins among those that it is joined to.
  uint16_t offset{0};
  Rgb color{WHITE};
  StyleRef style{};
  bool on : 1 {false};
  /// Its pixels are on the canvas.
  bool picture : 1 {false};
  /// The effect runs along the whole string, not within one zone.
  bool spans_string : 1 {true};
  /// Other devices have the same epoch, so the effect moves when the shared clock is set.
  bool keeps_step : 1 {false};
};

/// Names only what it sets.
struct Command {
  std::optional<bool> on{};
  std::optional<uint16_t> brightness{};
  std::optional<Rgb> color{};
  /// Goes with `color`.
  uint16_t kelvin{0};
  std::optional<uint16_t> effect{};
  std::optional<Play> play{};
  uint32_t transition_ms{0};
  /// Switching on brings the last effect back.
  bool resumes_effect{false};
  /// Switching off lets the effect run on in the dark, as ESPHome's brightness of 0 does.
  bool keeps_effect{false};

  bool joins() const { return this->play.has_value() && this->play->join.has_value(); }
  bool joins_string() const {
    return this->play.has_value() && this->play->join.has_value() && this->play->join->of_string;
  }
  bool sets_content() const { return this->color.has_value() || this->effect.has_value() || this->joins(); }
  bool sets_values() const { return this->sets_content() || this->brightness.has_value() || this->play.has_value(); }
};

inline Style style_of(const StyleRef &style, const BuiltInEffect &effect) {
  return style ? *style : Style::defaults_of(effect);
}

Look applied(Look look, const Command &command, const Effects &effects, Time now);

/// `later`, and what `earlier` sets that it does not.
Command merged(const Command &earlier, Command later);

/// Whether a user would see the same state in both.
bool is_alike(const Look &a, const Look &b);

}  // namespace esphome::tm_leds
