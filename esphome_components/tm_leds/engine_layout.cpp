#include "engine_layout.h"

#include <algorithm>

namespace esphome::tm_leds {

namespace {

using Run = Layout::Run;

/// Each order has its own copy, which reads the bytes at fixed places.
template <uint8_t BITS>
[[gnu::always_inline]] inline void copy_pixel(const uint8_t *bytes, uint32_t first_byte_max, uint8_t *chip) {
  static constexpr Reordering FROM{BITS};
  const uint32_t first = bytes[FROM[0]], second = bytes[FROM[1]], third = bytes[FROM[2]];
  chip[0] = first;
  chip[1] = second;
  chip[2] = third;
  // On a TM1829, 0xFF here would turn the pixel into a current command.
  if (first > first_byte_max) [[unlikely]]
    chip[0] = first_byte_max;
}

/// Copies `count` pixels of a run, at least one, after the first `skipped`.
template <uint8_t BITS>
[[gnu::always_inline]] inline void copy_run(const Run &run, int32_t skipped, int32_t count, const uint16_t *listed,
                                            const uint8_t *bytes, uint32_t first_byte_max, uint8_t *frame) {
  const uint8_t *const past = bytes + count * BYTES_PER_PIXEL;
  const int32_t step = run.step;  // NOLINT(bugprone-signed-char-misuse): it is a number.
  if (step == Run::LISTED) {
    const uint16_t *offset = listed + run.first + skipped;
    do {
      if (*offset != Layout::NO_CHIP)
        copy_pixel<BITS>(bytes, first_byte_max, frame + *offset);
      offset++;
    } while ((bytes += BYTES_PER_PIXEL) != past);
  } else if (step != Run::GAP) {
    uint8_t *chip = frame + run.first + skipped * step;
    copy_pixel<BITS>(bytes, first_byte_max, chip);
    while ((bytes += BYTES_PER_PIXEL) != past)
      copy_pixel<BITS>(bytes, first_byte_max, chip += step);
  }
}

/// Copies the runs from `run` on that have this order, up to the pixel `end`. Returns where it stopped.
template <uint8_t BITS>
uint32_t copy_runs(const Run *&run, int32_t skipped, uint32_t pixel, uint32_t end, const uint16_t *listed,
                   const uint8_t *bytes, uint32_t first_byte_max, uint8_t *frame) {
  for (const Run *at = run;; at++, skipped = 0) {
    const int32_t count = std::min<uint32_t>(at->end, end) - pixel;
    copy_run<BITS>(*at, skipped, count, listed, bytes, first_byte_max, frame);
    pixel += count;
    bytes += count * BYTES_PER_PIXEL;
    if (pixel == end || at[1].reordering.bits != BITS) {
      run = at + 1;
      return pixel;
    }
  }
}

auto copier_for(Reordering reordering) {
  static constexpr decltype(&copy_runs<0>) BY_FIRST_TWO[] = {
      nullptr, copy_runs<0b100001>, copy_runs<0b010010>, nullptr, copy_runs<0b100100>, nullptr, copy_runs<0b000110>,
      nullptr, copy_runs<0b011000>, copy_runs<0b001001>};
  return BY_FIRST_TWO[reordering.bits & 0b1111];
}

}  // namespace

const Run *Layout::run_at_(uint16_t pixel) const {
  const Run *run = this->runs.data();
  for (size_t count = this->runs.size(); count > 1; count -= count / 2) {
    if (run[count / 2 - 1].end <= pixel)
      run += count / 2;
  }
  return run;
}

std::optional<Layout::Place> Layout::place_of(uint16_t pixel) const {
  if (this->is_plain())
    return Place{static_cast<uint16_t>(pixel * BYTES_PER_PIXEL), {}};
  const Run *run = this->run_at_(pixel);
  const int32_t index = pixel - this->start_of_(run);
  const uint16_t offset = run->step == Run::LISTED ? this->listed[run->first + index] : run->first + index * run->step;
  return run->step == Run::GAP || offset == NO_CHIP ? std::nullopt : std::optional(Place{offset, run->reordering});
}

void Layout::arrange(Range range, const uint8_t *bytes, uint8_t first_byte_max, uint8_t *frame) const {
  const Run *run = this->run_at_(range.start);
  int32_t skipped = range.start - this->start_of_(run);
  for (uint32_t pixel = range.start, end = range.end(); pixel != end; skipped = 0) {
    pixel = copier_for(run->reordering)(run, skipped, pixel, end, this->listed.data(),
                                        bytes + (pixel - range.start) * BYTES_PER_PIXEL, first_byte_max, frame);
  }
}

void Layout::reorder(uint8_t first_byte_max, uint8_t *frame) const {
  for (const Batch &batch : this->batches) {
    for (uint32_t chip = batch.chips.start; chip < batch.chips.end(); chip++) {
      Rgb &bytes = reinterpret_cast<Rgb *>(frame)[chip];
      const Reordering from = batch.reordering;
      bytes = {std::min(bytes[from[0]], first_byte_max), bytes[from[1]], bytes[from[2]]};
    }
  }
}

}  // namespace esphome::tm_leds
