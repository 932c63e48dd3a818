#pragma once

#include "engine_effects_math.h"

// Each of these divides once to find where a call begins, and then steps from pixel to pixel by adding.

namespace esphome::tm_leds::effects {

/// Numbers the groups of `width` pixels.
struct Groups {
  [[gnu::always_inline]] Groups(uint32_t first, uint32_t width)
      : width(width), number(first / width), offset(first % width) {}

  /// Whether that begins another group.
  [[gnu::always_inline]] bool step() {
    if (++this->offset < this->width)
      return false;
    this->offset = 0;
    this->number++;
    return true;
  }

  uint32_t width;
  uint32_t number;
  uint32_t offset;
};

/// Cars of `width` pixels, in one colour after another. A car in the first colour begins at the place `origin`.
struct Train {
  [[gnu::always_inline]] Train(std::span<const Rgb> colors, uint32_t width, uint32_t first, int32_t origin)
      : begin(colors.data()), end(colors.data() + colors.size()), period(width * PIXEL) {
    const int32_t cycle = this->period * colors.size();
    const int32_t place = ((static_cast<int32_t>(first) * PIXEL - origin) % cycle + cycle) % cycle;
    this->color = this->begin + place / this->period;
    this->offset = place % this->period;
  }

  [[gnu::always_inline]] const Rgb *next_color() const {
    return this->color + 1 == this->end ? this->begin : this->color + 1;
  }

  [[gnu::always_inline]] void step() {
    this->offset += PIXEL;
    if (this->offset >= this->period) {
      this->offset -= this->period;
      this->color = this->next_color();
    }
  }

  const Rgb *begin, *end, *color;
  int32_t period;
  /// Of this pixel in its car.
  int32_t offset;
};

/// The origin of a train of `count` cars that makes `pace` 256ths of a pixel, up to 8, in a millisecond.
inline int32_t travelled(const Stroke &stroke, uint32_t width, uint32_t count, uint32_t pace) {
  return static_cast<uint32_t>(stroke.time_ms % (width * count * PIXEL)) * pace;
}

/// Soft random hills, 0 to 255 high and `size` pixels apart, which change shape in 2 ^ BITS ms.
template <uint32_t BITS>
class Clouds {
 public:
  /// `wind` carries them that many millionths of a hill in a millisecond.
  [[gnu::always_inline]] Clouds(const Stroke &stroke, uint32_t size, int32_t wind)
      : time_ms_(stroke.time_ms), step_(HILL / size) {
    this->place_ = stroke.first * this->step_ - static_cast<uint32_t>(stroke.time_ms) * wind;
    this->left_ = this->height_(this->place_);
    this->right_ = this->height_(this->place_ + HILL);
  }

  [[gnu::always_inline]] uint32_t next() {
    const int32_t past = this->place_ >> 12 & 255;
    const uint32_t height = this->left_ + ((this->right_ - this->left_) * past >> 8);
    const uint32_t before = this->place_;
    this->place_ += this->step_;
    if ((before ^ this->place_) >= HILL) {
      this->left_ = this->right_;
      this->right_ = this->height_(this->place_ + HILL);
    }
    return height;
  }

 private:
  static constexpr uint32_t HILL = 1 << 20;

  [[gnu::always_inline]] int32_t height_(uint32_t place) const { return drift(place / HILL, this->time_ms_, BITS); }

  uint64_t time_ms_;
  uint32_t step_, place_;
  int32_t left_, right_;
};

}  // namespace esphome::tm_leds::effects
