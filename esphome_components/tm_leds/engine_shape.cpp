#include "engine_shape.h"

#include <algorithm>
#include <cstring>

namespace esphome::tm_leds {

static constexpr int FRACTION_BITS = 16;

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

Leg Positions::leg_at(uint32_t index) const {
  if (this->shape_ == nullptr) {
    const int32_t cell = this->first_column_ + index, column = cell % this->width_;
    const int32_t step = this->pitch_ << FRACTION_BITS;
    return {column * step, cell / this->width_ * step, step, 0, static_cast<uint32_t>(this->width_ - column)};
  }
  const Shape::Knot *from = this->shape_->knots.data();
  const Shape::Knot *const last = from + this->shape_->knot_count - 1;
  while (from != last && from[1].pixel <= index)
    from++;
  Leg leg{from->x << FRACTION_BITS, from->y << FRACTION_BITS, 0, 0, UINT16_MAX};
  if (from != last) {
    const int32_t count = from[1].pixel - from->pixel, passed = index - from->pixel;
    leg.step_x = ((from[1].x << FRACTION_BITS) - leg.x) / count;
    leg.step_y = ((from[1].y << FRACTION_BITS) - leg.y) / count;
    leg.x += passed * leg.step_x;
    leg.y += passed * leg.step_y;
    leg.count = count - passed;
  }
  return leg;
}

}  // namespace esphome::tm_leds
