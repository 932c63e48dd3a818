#pragma once

#include <optional>
#include <span>

#include "wire_pixel.h"

namespace esphome::tm_leds {

/// How a string is mounted: which chip shows each pixel. Its tables are in flash; codegen/runs.py makes them.
struct Layout {
  /// Pixels that follow each other, on chips of one colour order.
  struct Run {
    /// As `step`: the pixels have no chips, or `listed` has them.
    static constexpr int8_t GAP = 0, LISTED = -128;

    /// The first pixel past it.
    uint16_t end;
    /// Where in the frame its first chip's bytes are, or where in `listed` it begins.
    uint16_t first;
    /// In bytes of the frame, from one pixel's chip to the next one's.
    int8_t step;
    Reordering reordering;
  };
  /// In `listed`.
  static constexpr uint16_t NO_CHIP = UINT16_MAX;

  struct Place {
    /// Of the chip's bytes in the frame.
    uint16_t offset;
    Reordering reordering;
  };

  uint16_t pixels;
  uint16_t chips;
  /// Of a matrix, whose pixels run row by row; 0 for a line.
  uint16_t width{0};
  /// With none, pixels and chips are the same.
  std::span<const Run> runs{};
  std::span<const uint16_t> listed{};
  /// All the chips, if some have another colour order than the string.
  std::span<const Batch> batches{};

  bool is_plain() const { return this->runs.empty(); }
  /// Nothing for a gap.
  std::optional<Place> place_of(uint16_t pixel) const;
  /// Copies the bytes of some pixels to their chips, each in its own order. It has runs.
  void arrange(Range range, const uint8_t *bytes, uint8_t first_byte_max, uint8_t *frame) const;
  /// For a frame that was written chip by chip, in the string's order.
  void reorder(uint8_t first_byte_max, uint8_t *frame) const;

 protected:
  const Run *run_at_(uint16_t pixel) const;
  uint16_t start_of_(const Run *run) const { return run == this->runs.data() ? 0 : run[-1].end; }
};

}  // namespace esphome::tm_leds
