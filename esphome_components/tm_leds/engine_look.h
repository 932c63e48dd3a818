#pragma once

#include <optional>
#include <vector>

#include "engine_settings.h"

namespace esphome::tm_leds {

/// Brightness has 16 bits, because ESPHome's calls and slow fades are finer than 255 steps.
inline constexpr uint16_t FULL_LEVEL = 65535;
inline constexpr uint16_t MIN_KELVIN = 1000;
inline constexpr uint16_t MAX_KELVIN = 12000;
/// What JSON's numbers hold exactly.
inline constexpr int64_t LATEST_TIME = 1LL << 53;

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

/// All that decides what one part shows.
struct Look {
  /// The effect's clock; see Settings. For a YAML effect, when it started.
  Time epoch{0};
  /// Which picture it shows, from the canvas; 0 for none.
  uint32_t picture{0};
  /// Which of Home Assistant's saved looks set it; 0 for none.
  uint32_t saved_look{0};
  uint16_t brightness{FULL_LEVEL};
  /// With `has_share`: its brightness in the saved look, whose brightest part has FULL_LEVEL. A dark part has 0.
  /// With `in_playlist`, the same share dims it, so that `brightness` stays the light's own from turn to turn.
  uint16_t share{0};
  /// Only reported back.
  uint16_t kelvin{0};
  uint16_t effect{0};
  /// What ran when it was last switched off.
  uint16_t last_effect{0};
  Join join{};
  /// None for the effect's defaults.
  std::optional<Settings> settings{};
  Rgb color{WHITE};
  /// With `in_playlist`: whose turn it is.
  uint8_t step{0};
  bool on : 1 {false};
  /// The effect or the picture runs along the whole string, not within one zone.
  bool spans_string : 1 {true};
  /// Other devices have the same epoch, so the effect moves when the shared clock is corrected.
  bool keeps_step : 1 {false};
  /// The saved look has several parts.
  bool has_share : 1 {false};
  /// The canvas may lack some of its picture, since zones have changed. With no picture, it may have had one
  /// before the device started.
  bool wants_picture : 1 {false};
  /// The saved look is a playlist, which gives it all but `on` and `brightness`.
  bool in_playlist : 1 {false};

  /// The effect that it runs or, while it is off, would resume.
  uint16_t next_effect() const { return this->effect != 0 || this->on ? this->effect : this->last_effect; }
  bool stands_still() const { return this->settings.has_value() && this->settings->speed() == 0; }
  void set_settings(const Settings &value, const BuiltInEffect &of) {
    this->settings = value == Settings::defaults_of(of) ? std::nullopt : std::optional(value);
  }
  std::optional<uint16_t> optional_share() const { return this->has_share ? std::optional(this->share) : std::nullopt; }
  void set_saved_look(uint32_t id, std::optional<uint16_t> its_share = std::nullopt) {
    this->saved_look = id;
    this->has_share = its_share.has_value();
    this->share = its_share.value_or(0);
    this->in_playlist = false;
  }
  void take_saved_look_of(const Look &other) {
    this->saved_look = other.saved_look;
    this->has_share = other.has_share;
    this->share = other.share;
    this->in_playlist = other.in_playlist;
    this->step = other.step;
  }
  void join_playlist(uint32_t id) {
    if (this->in_playlist && this->saved_look == id)
      return;
    this->set_saved_look(id);
    this->in_playlist = true;
    this->share = FULL_LEVEL;
  }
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
  /// For the parts of a saved look: the share that `brightness` is meant for. With 0, each part gets all of it.
  uint16_t top_share{0};
  /// Switching on brings the last effect back.
  bool resumes_effect{false};
  /// Switching off lets the effect run on in the dark, as ESPHome's brightness of 0 does.
  bool keeps_effect{false};

  bool joins() const { return this->play.has_value() && this->play->join.has_value(); }
  bool joins_string() const { return this->play.has_value() && this->play->joins_string; }
  bool sets_content() const { return this->color.has_value() || this->effect.has_value() || this->joins(); }
  bool sets_values() const { return this->sets_content() || this->brightness.has_value() || this->play.has_value(); }
};

inline Settings settings_of(const std::optional<Settings> &settings, const BuiltInEffect &effect) {
  return settings.has_value() ? *settings : Settings::defaults_of(effect);
}

/// The brightness of a part with `share`, when one with `top_share` has `brightness`.
uint16_t shared_level(uint16_t brightness, uint16_t share, uint16_t top_share);

Look applied(Look look, Command command, const Effects &effects, Time now);

/// `later`, and what `earlier` sets that it does not.
Command merged(const Command &earlier, Command later);

/// Whether a user would see the same state in both.
bool is_alike(const Look &a, const Look &b);

}  // namespace esphome::tm_leds
