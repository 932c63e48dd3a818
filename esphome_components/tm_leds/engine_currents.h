#pragma once

#include <algorithm>
#include <optional>

#include "wire_pixel.h"

namespace esphome::tm_leds {

/// The current of a string's red, green and blue outputs, as configured and as set since.
class Currents {
 public:
  explicit Currents(uint8_t min_ma) : min_ma_(min_ma) {}

  void configure(const PerOutput<uint32_t> &current_ua, const PerOutput<uint32_t> &max_ua) {
    this->configured_ua_ = this->set_ua_ = current_ua;
    this->max_ua_ = max_ua;
  }

  bool is_adjustable() const { return this->min_ma_ != 0; }
  uint32_t min_ma() const { return this->min_ma_; }
  uint32_t max_ma(size_t color) const { return this->max_ua_[color] / 1000; }
  uint32_t min_total_ma() const { return BYTES_PER_PIXEL * this->min_ma_; }
  uint32_t max_total_ma() const { return this->max_ma(0) + this->max_ma(1) + this->max_ma(2); }
  const PerOutput<uint32_t> &configured_ua() const { return this->configured_ua_; }
  const PerOutput<uint32_t> &set_ua() const { return this->set_ua_; }

  /// Tied outputs share a total as evenly as whole milliamps allow.
  static PerOutput<std::optional<uint32_t>> split(uint32_t total_ma) {
    return {(total_ma + 2) / 3, (total_ma + 1) / 3, total_ma / 3};
  }

  /// Sets those given, or nothing if one is out of range.
  bool set(const PerOutput<std::optional<uint32_t>> &current_ma) {
    PerOutput<uint32_t> set_ua = this->set_ua_;
    for (size_t color = 0; color < BYTES_PER_PIXEL; color++) {
      const auto &ma = current_ma[color];
      if (!ma.has_value())
        continue;
      if (!this->is_adjustable() || *ma < this->min_ma_ || *ma > this->max_ma(color))
        return false;
      set_ua[color] = *ma * 1000;
    }
    this->set_ua_ = set_ua;
    return true;
  }

  /// The lowest currents that can still give `duty`, in 65536ths, of the light that the set ones give.
  PerOutput<uint32_t> lowered_ua(uint32_t duty) const {
    PerOutput<uint32_t> lowered = this->set_ua_;
    for (uint32_t &ua : lowered)
      ua = std::clamp<uint32_t>((ua / 1000 * duty + 65535) >> 16, this->min_ma_, ua / 1000) * 1000;
    return lowered;
  }

 protected:
  uint8_t min_ma_;
  PerOutput<uint32_t> configured_ua_{};
  PerOutput<uint32_t> set_ua_{};
  PerOutput<uint32_t> max_ua_{};
};

}  // namespace esphome::tm_leds
