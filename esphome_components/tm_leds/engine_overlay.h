#pragma once

#include <span>

#include "engine_settings.h"

namespace esphome::tm_leds {

/// A pattern shown for a time in place of a light's pixels. Nothing under it changes, so nothing
/// has to be restored.
struct Overlay {
  enum class Pattern : uint8_t { NONE, FLASH, PULSE, CHASE, MARK, COUNT };

  Pattern pattern{Pattern::NONE};
  Rgb color{WHITE};
  /// On the line that it runs along.
  Range marked{};
  Join join{};
  uint16_t period_ms{1};
  /// For a whole string: it counts chips along the wire, whatever the layout.
  bool by_chips{false};
  uint32_t started_ms{0};
  uint32_t duration_ms{0};

  bool is_active() const { return this->pattern != Pattern::NONE; }
  bool is_moving() const { return this->is_active() && this->pattern < Pattern::MARK; }
  bool is_over(uint32_t now_ms) const { return this->is_active() && now_ms - this->started_ms >= this->duration_ms; }

  /// Gives the pixels from index `first` of a line that has `size`.
  void paint(uint32_t first, uint32_t size, uint32_t now_ms, std::span<Rgb> pixels) const;
};

}  // namespace esphome::tm_leds
