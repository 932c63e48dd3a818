#pragma once

#include <span>
#include <string_view>

#include "wire_pixel.h"

namespace esphome::tm_leds {

/// All that an effect's pixels depend on. It keeps no state, so it looks the same at any frame rate.
struct Stroke {
  /// Since the effect began.
  uint32_t time_ms;
  /// The light's length, and the index in it of the first pixel asked for.
  uint32_t size;
  uint32_t first;
  Rgb color;
};

struct BuiltInEffect {
  std::string_view name;
  void (*paint)(const Stroke &stroke, std::span<Rgb> pixels);
  /// If not, it has colours of its own.
  bool takes_color;
};

std::span<const BuiltInEffect> built_in_effects();

}  // namespace esphome::tm_leds
