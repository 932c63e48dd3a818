#pragma once

#include <algorithm>
#include <span>

#include "wire_pixel.h"

// Arithmetic for every pixel of every frame: inlined even at -Os, with no floats and no division.

namespace esphome::tm_leds {

/// A share of WHOLE is all of it.
inline constexpr uint32_t WHOLE = 256;

[[gnu::always_inline]] inline uint8_t brightest(const Rgb &color) {
  const uint8_t most = color[0] > color[1] ? color[0] : color[1];
  return most > color[2] ? most : color[2];
}

[[gnu::always_inline]] inline void set_scaled(Rgb &pixel, const Rgb &color, uint32_t share) {
  pixel[0] = color[0] * share >> 8;
  pixel[1] = color[1] * share >> 8;
  pixel[2] = color[2] * share >> 8;
}

/// Moves a pixel `share` of the way to `color`.
[[gnu::always_inline]] inline void mix_in(Rgb &pixel, const Rgb &color, int32_t share) {
  pixel[0] += ((color[0] - pixel[0]) * share + 128) >> 8;
  pixel[1] += ((color[1] - pixel[1]) * share + 128) >> 8;
  pixel[2] += ((color[2] - pixel[2]) * share + 128) >> 8;
}

/// std::fill would call memcpy for each pixel.
inline void fill_pixels(Rgb *pixels, size_t count, Rgb color) {
  for (Rgb *const end = pixels + count; pixels != end; pixels++)
    set_scaled(*pixels, color, WHOLE);
}

inline void reverse_pixels(std::span<Rgb> pixels) {
  for (Rgb *low = pixels.data(), *high = low + pixels.size() - 1; low < high; low++, high--) {
    const Rgb color{(*low)[0], (*low)[1], (*low)[2]};
    set_scaled(*low, *high, WHOLE);
    set_scaled(*high, color, WHOLE);
  }
}

/// The same hue, with its largest part at 255. Black stays black.
inline Rgb at_full_strength(Rgb color) {
  const uint32_t most = std::max<uint32_t>(brightest(color), 1);
  for (uint8_t &part : color)
    part = (part * 255 + most / 2) / most;
  return color;
}

}  // namespace esphome::tm_leds
