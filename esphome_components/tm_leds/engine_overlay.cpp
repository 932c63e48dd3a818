#include "engine_overlay.h"

#include "engine_color.h"

namespace esphome::tm_leds {

static constexpr uint32_t HALF_PHASE = 1U << 15;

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

static void paint_chase(Rgb color, uint32_t first, uint32_t size, uint32_t phase, std::span<Rgb> pixels) {
  const uint32_t tail = std::max<uint32_t>(1, size / 4);
  const uint32_t fall = (WHOLE << 16) / tail;
  uint32_t behind = ((phase * size >> 16) + size - first) % size;
  for (Rgb &pixel : pixels) {
    set_scaled(pixel, color, behind < tail ? WHOLE - (behind * fall >> 16) : 0);
    behind = (behind == 0 ? size : behind) - 1;
  }
}

void Overlay::paint(uint32_t first, uint32_t size, uint32_t now_ms, std::span<Rgb> pixels) const {
  const uint32_t phase = ((now_ms - this->started_ms) % this->period_ms << 16) / this->period_ms;
  Rgb even = BLACK;
  switch (this->pattern) {
    case Pattern::FLASH:
      even = phase < HALF_PHASE ? this->color : BLACK;
      break;
    case Pattern::PULSE:
      set_scaled(even, this->color, std::min(phase, 2 * HALF_PHASE - phase) * WHOLE / HALF_PHASE);
      break;
    case Pattern::CHASE:
      paint_chase(this->color, first, size, phase, pixels);
      return;
    case Pattern::MARK:
      for (Rgb &pixel : pixels)
        pixel = this->marked.holds(first++) ? this->color : BLACK;
      return;
    case Pattern::COUNT:
      for (Rgb &pixel : pixels)
        pixel = counting_color(first++, size);
      return;
    case Pattern::NONE:
      break;
  }
  fill_pixels(pixels.data(), pixels.size(), even);
}

}  // namespace esphome::tm_leds
