#include "engine_overlay.h"

#include <algorithm>

namespace esphome::tm_leds {

static constexpr uint32_t HALF_PHASE = 1U << 15;

static Rgb scaled(Rgb color, uint32_t part, uint32_t whole) {
  for (uint8_t &value : color)
    value = (value * part + whole / 2) / whole;
  return color;
}

static Rgb counting_color(uint32_t index, uint32_t size) {
  if (index < BYTES_PER_PIXEL)
    return rgb_from_number(0xFF0000 >> (8 * index));
  if (index == size - 1)
    return {0, 255, 255};
  if (index % 100 == 0)
    return {255, 0, 255};
  if (index % 10 == 0)
    return {255, 255, 0};
  return {80, 80, 80};
}

Rgb Overlay::color_at(uint32_t index, uint32_t size, uint32_t phase) const {
  switch (this->pattern) {
    case Pattern::FLASH:
      return phase < HALF_PHASE ? this->color : BLACK;
    case Pattern::PULSE:
      return scaled(this->color, std::min(phase, 2 * HALF_PHASE - phase), HALF_PHASE);
    case Pattern::CHASE: {
      const uint32_t tail = std::max<uint32_t>(1, size / 4);
      const uint32_t behind = ((phase * size >> 16) + size - index) % size;
      return behind < tail ? scaled(this->color, tail - behind, tail) : BLACK;
    }
    case Pattern::MARK:
      return this->marked.holds(index) ? this->color : BLACK;
    case Pattern::COUNT:
      return counting_color(index, size);
    default:
      return BLACK;
  }
}

}  // namespace esphome::tm_leds
