#pragma once

#include "wire_pixel.h"

namespace esphome::tm_leds {

class LedString;

/// Writes the string's frame from its canvas, its lamps' brightness and its overlays.
/// Returns the currents that the frame is meant for, in wire order.
PerOutput<uint32_t> compose(const LedString &string, uint32_t now_ms);

}  // namespace esphome::tm_leds
