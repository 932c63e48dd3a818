#pragma once

#include <algorithm>

#include "wire_pixel.h"

namespace esphome::tm_leds {

/// The pixels that cannot be computed: pictures, and the frames of YAML effects. They are kept before
/// brightness and gamma, so that dimming loses none of them.
///
/// Partitions and lambdas write through ESPHome's 8-bit correction instead. Their pixels are marked as
/// raw, and go to the wire as they are, whatever the light's state.
class Canvas {
 public:
  static constexpr size_t bytes_for(size_t pixels) { return pixels * (sizeof(Rgb) + 1) + (pixels + 7) / 8; }

  /// `memory` is bytes_for(pixels) zeros.
  void attach(uint8_t *memory, size_t pixels) {
    this->colors = reinterpret_cast<Rgb *>(memory);
    this->effect_data = memory + pixels * sizeof(Rgb);
    this->raw_ = this->effect_data + pixels;
  }
  bool is_attached() const { return this->colors != nullptr; }

  bool any_raw() const { return this->raw_count_ != 0; }
  [[gnu::always_inline]] bool is_raw(size_t place) const { return (this->raw_[place / 8] >> place % 8 & 1) != 0; }
  void set_raw(size_t place, bool raw) {
    if (raw == this->is_raw(place))
      return;
    this->raw_[place / 8] ^= 1U << place % 8;
    this->raw_count_ += raw ? 1 : -1;
  }
  template <typename F>
  void each_raw(Range range, F visit) const {
    for (uint32_t place = range.start; this->any_raw() && place < range.end(); place++) {
      if (this->is_raw(place))
        visit(place);
    }
  }

  /// The same, for each range of them.
  template <typename F>
  void each_raw_run(Range range, F visit) const {
    for (uint32_t place = range.start; this->any_raw() && place < range.end(); place++) {
      const uint16_t start = place;
      while (place < range.end() && this->is_raw(place))
        place++;
      if (place != start)
        visit(Range{start, static_cast<uint16_t>(place - start)});
    }
  }

  Rgb *colors{nullptr};
  /// A colour for each pixel, which the edge lends while a picture fades into another. It may have none to lend.
  Rgb *past{nullptr};
  /// A byte for each pixel, which ESPHome's effects use as they like.
  uint8_t *effect_data{nullptr};

 protected:
  uint8_t *raw_{nullptr};
  size_t raw_count_{0};
};

}  // namespace esphome::tm_leds
