#include "engine_shape.h"

#include <algorithm>
#include <cstring>

namespace esphome::tm_leds {

static constexpr int32_t UNIT = 1 << Leg::FRACTION_BITS;

std::optional<Shape> Shape::read(std::span<const uint8_t> bytes) {
  static constexpr size_t HEAD_BYTES = offsetof(Shape, knots);
  Shape shape{};
  if (bytes.size() < HEAD_BYTES || bytes.size() > offsetof(Shape, knot_count) ||
      (bytes.size() - HEAD_BYTES) % sizeof(Knot) != 0)
    return std::nullopt;
  memcpy(&shape, bytes.data(), bytes.size());
  shape.knot_count = (bytes.size() - HEAD_BYTES) / sizeof(Knot);
  return shape.is_sound() ? std::optional(shape) : std::nullopt;
}

bool Shape::is_sound() const {
  const Extent &box = this->extent;
  if (this->line == 0 || this->knot_count == 0 || this->knot_count > MAX_KNOTS || this->knots[0].pixel != 0 ||
      std::max({box.width, box.height, box.center_x, box.center_y}) > MAX_UNITS)
    return false;
  int32_t last = -1;
  for (const Knot &knot : std::span(this->knots).first(this->knot_count)) {
    if (knot.pixel <= last || knot.x > box.width || knot.y > box.height)
      return false;
    last = knot.pixel;
  }
  return true;
}

Positions::Positions(uint16_t width, Range range) {
  const bool is_one_row = range.start % width + range.count <= width;
  this->width_ = is_one_row ? range.count : width;
  this->first_column_ = is_one_row ? 0 : range.start % width;
  const uint32_t rows = (this->first_column_ + range.count - 1) / this->width_ + 1;
  this->pitch_ = std::min<int32_t>(UNITS_PER_PLACE, Shape::MAX_UNITS / std::max<uint32_t>(rows, this->width_));
  const uint16_t across = (this->width_ - 1) * this->pitch_, down = (rows - 1) * this->pitch_;
  const uint16_t x = (across + 1) / 2, y = (down + 1) / 2;
  this->extent = {across, down, x, y, static_cast<uint16_t>(root_of(x * x + y * y, std::max(x, y)))};
}

Walk::Walk(const Positions &positions, uint32_t index, bool from_center)
    : origin_x_(from_center ? -positions.extent.center_x * UNIT : 0),
      origin_y_(from_center ? -positions.extent.center_y * UNIT : 0),
      width_(positions.width_) {
  if (const Shape *shape = positions.shape_) {
    const Shape::Knot *knot = shape->knots.data();
    this->last_knot_ = knot + shape->knot_count - 1;
    while (knot != this->last_knot_ && knot[1].pixel <= index)
      knot++;
    this->start_at_(knot);
    index -= knot->pixel;
  } else {
    index += positions.first_column_;
    const int32_t step = positions.pitch_ * UNIT, row = index / this->width_;
    this->leg = {this->origin_x_, this->origin_y_ + row * step, step, 0, this->width_};
    index %= this->width_;
  }
  this->leg.x += static_cast<int32_t>(index) * this->leg.step_x;
  this->leg.y += static_cast<int32_t>(index) * this->leg.step_y;
  this->leg.count -= index;
}

void Walk::start_at_(const Shape::Knot *knot) {
  this->knot_ = knot;
  this->leg = {this->origin_x_ + knot->x * UNIT, this->origin_y_ + knot->y * UNIT, 0, 0, UINT32_MAX};
  if (knot == this->last_knot_)
    return;
  const int32_t count = knot[1].pixel - knot->pixel;
  this->leg.step_x = (knot[1].x - knot->x) * UNIT / count;
  this->leg.step_y = (knot[1].y - knot->y) * UNIT / count;
  this->leg.count = count;
}

}  // namespace esphome::tm_leds
