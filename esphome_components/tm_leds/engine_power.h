#pragma once

#include <span>

#include "wire_pixel.h"

namespace esphome::tm_leds {

/// What a frame makes the LEDs draw, and how to make it draw less. Currents are in wire order.
class PowerModel {
 public:
  /// With no `batches`, all chips have the string's order.
  explicit PowerModel(const Chip &chip, std::span<const Batch> batches = {});

  /// The draw of the LEDs alone, rounded up.
  uint32_t leds_ua(std::span<const uint8_t> frame, const PerOutput<uint32_t> &current_ua) const;

  /// Scales a frame that draws `demand_ua` to draw at most `allowed_ua`, and returns its new draw.
  /// No byte rises. Equal pixels stay equal unless that would leave over `slack_ua` unused.
  uint32_t limit(std::span<uint8_t> frame, const PerOutput<uint32_t> &current_ua, uint32_t demand_ua,
                 uint32_t allowed_ua, uint32_t slack_ua) const;

 protected:
  /// What to scale bytes by so that their duty is scaled by `duty_scale`. Both are in 65536ths.
  uint32_t byte_scale_(uint32_t duty_scale) const;
  /// Visits the bytes of each batch, with its Reordering.
  template <typename Byte, typename F>
  void each_batch_(std::span<Byte> frame, F visit) const;
  template <typename DutyOf>
  PerOutput<uint32_t> sum_duty_(std::span<const uint8_t> frame, DutyOf duty_of) const;
  PerOutput<uint32_t> diffuse_(std::span<uint8_t> frame, uint32_t byte_scale, uint32_t duty_scale) const;

  /// Each byte's share of the set current, in 65535ths, rounded up so that a budget errs low.
  std::array<uint16_t, 256> duty_{};
  std::span<const Batch> batches_;
  bool is_linear_;
};

}  // namespace esphome::tm_leds
