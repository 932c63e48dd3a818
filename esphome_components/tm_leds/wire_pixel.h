#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace esphome::tm_leds {

inline constexpr size_t BYTES_PER_PIXEL = 3;

/// One value for each output of a chip.
template <typename T>
using PerOutput = std::array<T, BYTES_PER_PIXEL>;

/// Red, green and blue.
using Rgb = PerOutput<uint8_t>;

inline constexpr Rgb BLACK{0, 0, 0};
inline constexpr Rgb WHITE{255, 255, 255};

constexpr Rgb rgb_from_number(uint32_t number) {
  return {static_cast<uint8_t>(number >> 16), static_cast<uint8_t>(number >> 8), static_cast<uint8_t>(number)};
}

constexpr uint32_t rgb_to_number(Rgb color) { return color[0] << 16 | color[1] << 8 | color[2]; }

/// Pixels that follow each other on a string.
struct Range {
  uint16_t start{0};
  uint16_t count{0};

  constexpr uint32_t end() const { return uint32_t{this->start} + this->count; }
  constexpr bool holds(uint32_t index) const { return index - this->start < this->count; }
  constexpr bool covers(Range other) const { return this->start <= other.start && other.end() <= this->end(); }
  constexpr bool overlaps(Range other) const { return this->start < other.end() && other.start < this->end(); }
  constexpr bool operator==(const Range &) const = default;
};

/// What rendering and the power estimate need to know of a chip. The values come from chips.py.
struct Chip {
  const char *name;
  uint32_t idle_ua;
  /// An output's duty is (byte / full_scale) ^ gamma.
  uint16_t full_scale;
  float gamma;
  /// The highest value that a pixel's first byte may have.
  uint8_t first_byte_max;
  /// The lowest current that data can set; 0 where data cannot set it.
  uint8_t min_ma;
};

/// How the LEDs are wired to a chip.
struct Wiring {
  /// The colour (0 red, 1 green, 2 blue) that each byte of a pixel carries.
  PerOutput<uint8_t> colors{0, 1, 2};
  bool tied{false};

  template <typename T>
  constexpr PerOutput<T> to_wire(const PerOutput<T> &rgb) const {
    return {rgb[this->colors[0]], rgb[this->colors[1]], rgb[this->colors[2]]};
  }
};

/// How a chip's colour order differs from its string's. "Wire order" is always the string's.
struct Reordering {
  /// Two bits for each of the chip's bytes, from the lowest: which of the string's it is.
  uint8_t bits{0b100100};

  [[gnu::always_inline]] constexpr size_t operator[](size_t byte) const { return this->bits >> 2 * byte & 3; }
};

/// Chips that follow each other on the wire, and have one colour order.
struct Batch {
  Range chips;
  Reordering reordering{};
};

}  // namespace esphome::tm_leds
