#pragma once

#include "engine_settings.h"
#include "engine_shape.h"

namespace esphome::tm_leds {

/// The values of the setting `direction`.
enum class Direction : uint8_t { ALONG, RIGHT, DOWN, OUTWARD, AROUND };

/// The line that an effect paints, at one moment. Each pixel shows one place of it.
class EffectLine {
 public:
  EffectLine(const BuiltInEffect &effect, const Settings &settings, std::span<const Rgb> colors, uint64_t time_ms)
      : effect_(effect), settings_(settings), colors_(colors), time_ms_(time_ms) {}

  Direction direction() const {
    const auto given = static_cast<Direction>(this->settings_[row_of("direction")]);
    return this->effect_.form == Form::SPECKS ? Direction::ALONG : given;
  }

  /// For `along`: up to 64 places from `first`, of a line of `length`.
  void paint(uint32_t length, uint32_t first, std::span<Rgb> pixels) const;
  /// For the other directions: the light's pixels from `first`.
  void paint(const Positions &positions, uint32_t first, std::span<Rgb> pixels) const;

 protected:
  class Memo;

  bool is_mirrored_() const { return this->settings_[row_of("mirror")] != 0; }
  void paint_places_(uint32_t length, uint32_t first, std::span<Rgb> pixels) const;
  void paint_run_(uint32_t length, uint32_t first, bool is_turned, std::span<Rgb> pixels, bool is_radius = false) const;
  uint32_t length_in_(const Extent &extent) const;
  uint32_t ring_near_(uint32_t length) const;

  const BuiltInEffect &effect_;
  const Settings &settings_;
  std::span<const Rgb> colors_;
  uint64_t time_ms_;
};

}  // namespace esphome::tm_leds
