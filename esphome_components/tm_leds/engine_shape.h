#pragma once

#include <algorithm>
#include <optional>
#include <span>

#include "wire_pixel.h"

namespace esphome::tm_leds {

/// Positions have this many units to a place on an effect's line, which is about one pixel's width.
inline constexpr int32_t UNITS_PER_PLACE = 8;

/// The box that all the pixels of a light are in. Its top left corner is at 0, 0.
struct Extent {
  uint16_t width;
  uint16_t height;
  /// What `outward` and `around` go by, and how far the furthest pixel is from there.
  uint16_t center_x;
  uint16_t center_y;
  uint16_t radius;
};

/// Pixels that lie evenly on a straight line. Its positions and steps are in units.
struct Leg {
  /// So a place has 16.
  static constexpr int FRACTION_BITS = 13;

  int32_t x;
  int32_t y;
  int32_t step_x;
  int32_t step_y;
  uint32_t count;
};

/// Where the pixels of one member of a combined light are. It is stored as it is.
struct Shape {
  static constexpr size_t MAX_KNOTS = 32;
  static constexpr uint16_t MAX_UNITS = INT16_MAX;

  /// The pixels between two knots lie evenly between them.
  struct Knot {
    uint16_t pixel;
    uint16_t x;
    uint16_t y;
  };

  /// The member: a zone's id, or 0 for the string.
  uint32_t zone;
  /// The combined light, as in a Join.
  uint16_t line;
  Extent extent;
  std::array<Knot, MAX_KNOTS> knots;
  uint32_t knot_count;

  /// Nothing, if the bytes are not a shape's first fields and its knots, from pixel 0 upwards.
  static std::optional<Shape> read(std::span<const uint8_t> bytes);
  bool is_sound() const;
};

/// Where a light's pixels are: on a Shape, or in the rows of a matrix.
class Positions {
 public:
  explicit Positions(const Shape &shape) : extent(shape.extent), shape_(&shape) {}
  /// For some pixels of a matrix, with the extent of the rows that they are in.
  Positions(uint16_t width, Range range);

  bool is_shape() const { return this->shape_ != nullptr; }

  Extent extent{};

 protected:
  friend class Walk;

  const Shape *shape_{nullptr};
  uint16_t width_{0};
  uint16_t first_column_{0};
  /// A matrix that is too large for a Leg is drawn smaller.
  int32_t pitch_{0};
};

/// Goes through a light's pixels, leg by leg.
class Walk {
 public:
  /// From the light's pixel `index`. Positions count from the extent's centre, or else from its corner.
  Walk(const Positions &positions, uint32_t index, bool from_center);

  /// Goes on to the next leg.
  [[gnu::always_inline]] void turn() {
    if (this->knot_ != nullptr) {
      this->start_at_(this->knot_ + 1);
      return;
    }
    this->leg.x = this->origin_x_;
    this->leg.y += this->leg.step_x;
    this->leg.count = this->width_;
  }

  Leg leg;

 protected:
  void start_at_(const Shape::Knot *knot);

  int32_t origin_x_;
  int32_t origin_y_;
  uint32_t width_;
  const Shape::Knot *knot_{nullptr};
  const Shape::Knot *last_knot_{nullptr};
};

/// Rounds down. It is quick if `guess` is near.
[[gnu::always_inline]] inline uint32_t root_of(uint32_t square, uint32_t guess) {
  if (square - guess * guess <= 2 * guess)
    return guess;
  guess += square > guess * guess ? 1 : -1;
  while (square - guess * guess > 2 * guess)
    guess = guess == 0 ? 1 : std::min<uint32_t>((guess + square / guess) / 2, UINT16_MAX);
  return guess;
}

}  // namespace esphome::tm_leds
