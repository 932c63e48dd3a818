#pragma once

#include <cstddef>
#include <cstdint>

namespace esphome::tm_leds {

/// A single-wire chip's bit, as a pulse away from the idle level and back.
struct PulseTiming {
  uint32_t zero_ns;
  uint32_t one_ns;
  uint32_t period_ns;
  uint32_t reset_ns;
};

/// `total` bytes, taken from `bytes` and starting over after each `size`.
struct PulseFrame {
  const uint8_t *bytes{nullptr};
  size_t size{0};
  size_t total{0};
};

/// Turns a frame and its reset into RMT symbols: two halves, each a level above 15 bits of ticks.
/// Level 0 is idle; an idle-high line is inverted at the pin.
class PulseEncoder {
 public:
  static constexpr size_t SYMBOLS_PER_BYTE = 8;
  static constexpr uint32_t LEVEL_BIT = 1U << 15;

  void configure(const PulseTiming &timing, uint32_t clock_hz) {
    const auto ticks = [clock_hz](uint64_t ns, uint64_t rounding) -> uint32_t {
      return (ns * clock_hz + rounding) / NS_PER_S;
    };
    // Rounding each half on its own could leave the period under the chip's minimum.
    const uint32_t period = ticks(timing.period_ns, NS_PER_S - 1);
    this->period_ns_ = (period * NS_PER_S + clock_hz - 1) / clock_hz;
    const auto symbol = [&](uint32_t pulse_ns) {
      const uint32_t pulse = ticks(pulse_ns, NS_PER_S / 2);
      return LEVEL_BIT | pulse | (period - pulse) << 16;
    };
    for (uint32_t nibble = 0; nibble < 16; nibble++) {
      for (uint32_t i = 0; i < 4; i++)
        this->nibbles_[nibble][i] = symbol((nibble << i & 8) != 0 ? timing.one_ns : timing.zero_ns);
    }
    const uint32_t half_reset = (ticks(timing.reset_ns, NS_PER_S - 1) + 1) / 2;
    this->reset_ = half_reset | half_reset << 16;
  }

  /// A bit's time on the wire, which whole ticks may have made longer.
  uint32_t period_ns() const { return this->period_ns_; }
  void set_frame(const PulseFrame &frame) { this->frame_ = frame; }

  /// Writes the symbols that follow the first `written`, at most `free` of them, and returns their number.
  ///
  /// It runs in an interrupt, perhaps with the flash cache off, so it is inlined into its IRAM caller and
  /// calls nothing. RMT memory takes whole words only, hence volatile.
  [[gnu::always_inline]] size_t encode(size_t written, size_t free, volatile uint32_t *symbols, bool *done) const {
    size_t index = written / SYMBOLS_PER_BYTE;
    if (index >= this->frame_.total) [[unlikely]] {
      // The driver can drop symbols that come in the same call as `done`, so that call writes none.
      *done = written % SYMBOLS_PER_BYTE != 0;
      if (*done || free == 0)
        return 0;
      symbols[0] = this->reset_;
      return 1;
    }

    size_t count = free / SYMBOLS_PER_BYTE;
    if (count > this->frame_.total - index)
      count = this->frame_.total - index;
    if (index >= this->frame_.size)
      index %= this->frame_.size;
    if (count > this->frame_.size - index)
      count = this->frame_.size - index;

    for (const uint8_t *at = this->frame_.bytes + index, *end = at + count; at != end; at++) {
      const size_t byte = *at;
      const uint32_t *high = this->nibbles_[byte >> 4];
      const uint32_t *low = this->nibbles_[byte & 15];
      symbols[0] = high[0];
      symbols[1] = high[1];
      symbols[2] = high[2];
      symbols[3] = high[3];
      symbols[4] = low[0];
      symbols[5] = low[1];
      symbols[6] = low[2];
      symbols[7] = low[3];
      symbols += SYMBOLS_PER_BYTE;
    }
    return count * SYMBOLS_PER_BYTE;
  }

 protected:
  static constexpr uint64_t NS_PER_S = 1000000000;

  // Not std::array: its accessors may be left out of line, in flash.
  uint32_t nibbles_[16][4]{};
  uint32_t reset_{0};
  uint32_t period_ns_{0};
  PulseFrame frame_{};
};

}  // namespace esphome::tm_leds
