#pragma once

#include "engine_color.h"

namespace esphome::tm_leds::effects {

/// Lets a table's row hold its colours in place: COLORS<0xFF0000, 0xFFFFFF>.
template <uint32_t... NUMBERS>
inline constexpr Rgb COLORS[] = {rgb_from_number(NUMBERS)...};

}  // namespace esphome::tm_leds::effects
