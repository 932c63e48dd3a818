#pragma once

#include "wire_pixel.h"

namespace esphome::tm_leds {

/// A string's colours before brightness and gamma, so that dimming loses none of them.
///
/// Partitions and lambdas outside an effect write through ESPHome's 8-bit correction instead. Their
/// pixels are marked as corrected, and go to the wire as they are.
class Canvas {
 public:
  static constexpr size_t bytes_for(size_t pixels) { return pixels * (sizeof(Rgb) + 1) + (pixels + 7) / 8; }

  /// `memory` is bytes_for(pixels) zeros.
  void attach(uint8_t *memory, size_t pixels) {
    this->colors = reinterpret_cast<Rgb *>(memory);
    this->effect_data = memory + pixels * sizeof(Rgb);
    this->corrected_ = this->effect_data + pixels;
  }
  bool is_attached() const { return this->colors != nullptr; }

  bool any_corrected() const { return this->corrected_count_ != 0; }
  bool is_corrected(size_t index) const { return (this->corrected_[index / 8] >> index % 8 & 1) != 0; }
  void flip_corrected(size_t index) {
    this->corrected_[index / 8] ^= 1U << index % 8;
    this->corrected_count_ += this->is_corrected(index) ? 1 : -1;
  }

  Rgb *colors{nullptr};
  uint8_t *effect_data{nullptr};
  /// Something has changed that no frame holds yet.
  bool changed{true};

 protected:
  uint8_t *corrected_{nullptr};
  size_t corrected_count_{0};
};

}  // namespace esphome::tm_leds
