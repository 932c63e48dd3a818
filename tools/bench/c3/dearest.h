#pragma once

#include "esphome/components/tm_leds/engine_effects.h"

// What a built-in effect's painter alone takes for one frame, at the worst moment. Effects count from 1.

/// An effect with its settings.
struct Dearest {
  uint16_t number{0};
  uint16_t size{1};
  uint16_t spacing{0};
  std::span<const esphome::tm_leds::Rgb> colors;
  bool is_slow{false};
  uint32_t instructions{0};
};

uint32_t instructions_at_defaults(uint16_t number, uint32_t pixels);
/// Tries each combination of some sizes, spacings, lists of colours and speeds.
Dearest find_dearest(uint16_t number, uint32_t pixels);
