#pragma once

#include "wire_pixel.h"

namespace esphome::tm_leds {

/// A pattern shown for a time in place of a light's pixels. Nothing under it changes, so nothing
/// has to be restored.
struct Overlay {
  enum class Pattern : uint8_t { NONE, FLASH, PULSE, CHASE, MARK, COUNT };

  Pattern pattern{Pattern::NONE};
  Rgb color{WHITE};
  Range marked{};
  uint32_t started_ms{0};
  uint32_t duration_ms{0};
  uint32_t period_ms{1};

  bool is_active() const { return this->pattern != Pattern::NONE; }
  bool is_moving() const { return this->is_active() && this->pattern < Pattern::MARK; }
  bool is_over(uint32_t now_ms) const { return this->is_active() && now_ms - this->started_ms >= this->duration_ms; }

  /// How far into its period the pattern is, 0 to 65535.
  uint32_t phase(uint32_t now_ms) const {
    return ((now_ms - this->started_ms) % this->period_ms << 16) / this->period_ms;
  }
  Rgb color_at(uint32_t index, uint32_t size, uint32_t phase) const;
};

}  // namespace esphome::tm_leds
