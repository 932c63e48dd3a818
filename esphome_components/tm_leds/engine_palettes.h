#pragma once

#include <span>
#include <string_view>

#include "wire_pixel.h"

namespace esphome::tm_leds {

struct Palette {
  std::string_view name;
  /// 1 to 16 of them.
  std::span<const Rgb> colors;
};

std::span<const Palette> palettes();

}  // namespace esphome::tm_leds
