#include "engine_power.h"

#include <algorithm>
#include <cmath>

namespace esphome::tm_leds {

static constexpr uint32_t FULL_DUTY = 65535;
static constexpr int SCALE_BITS = 16;

static uint32_t to_ua(const PerOutput<uint32_t> &duty_sums, const PerOutput<uint32_t> &current_ua) {
  uint64_t total = FULL_DUTY - 1;
  for (size_t i = 0; i < BYTES_PER_PIXEL; i++)
    total += uint64_t{duty_sums[i]} * current_ua[i];
  return total / FULL_DUTY;
}

template <typename Byte, typename F>
void PowerModel::each_batch_(std::span<Byte> frame, F visit) const {
  const Batch all{{0, static_cast<uint16_t>(frame.size() / BYTES_PER_PIXEL)}};
  for (const Batch &batch : this->batches_.empty() ? std::span(&all, 1) : this->batches_)
    visit(frame.subspan(batch.chips.start * BYTES_PER_PIXEL, batch.chips.count * BYTES_PER_PIXEL), batch.reordering);
}

template <typename DutyOf>
PerOutput<uint32_t> PowerModel::sum_duty_(std::span<const uint8_t> frame, DutyOf duty_of) const {
  PerOutput<uint32_t> sums{};
  this->each_batch_(frame, [&sums, duty_of](std::span<const uint8_t> bytes, Reordering reordering) {
    uint32_t sum0 = 0;
    uint32_t sum1 = 0;
    uint32_t sum2 = 0;
    for (const uint8_t *at = bytes.data(), *end = at + bytes.size(); at != end; at += BYTES_PER_PIXEL) {
      sum0 += duty_of(at[0]);
      sum1 += duty_of(at[1]);
      sum2 += duty_of(at[2]);
    }
    sums[reordering[0]] += sum0;
    sums[reordering[1]] += sum1;
    sums[reordering[2]] += sum2;
  });
  return sums;
}

PowerModel::PowerModel(const Chip &chip, std::span<const Batch> batches)
    : batches_(batches), is_linear_(chip.gamma == 1.0f) {
  for (size_t byte = 0; byte < this->duty_.size(); byte++)
    this->duty_[byte] = std::ceil(FULL_DUTY * std::pow(static_cast<float>(byte) / chip.full_scale, chip.gamma));
}

uint32_t PowerModel::leds_ua(std::span<const uint8_t> frame, const PerOutput<uint32_t> &current_ua) const {
  const uint16_t *duty = this->duty_.data();
  return to_ua(this->sum_duty_(frame, [duty](uint32_t byte) { return duty[byte]; }), current_ua);
}

// The table read backwards: a power takes 8,000 instructions with no FPU.
uint32_t PowerModel::byte_scale_(uint32_t duty_scale) const {
  if (this->is_linear_)
    return duty_scale;
  const auto *above = std::upper_bound(this->duty_.data() + 1, &this->duty_.back(), duty_scale);
  const uint32_t below = above[-1];
  const uint32_t between = ((duty_scale - below) << SCALE_BITS) / (*above - below);
  return (((above - 1 - this->duty_.data()) << SCALE_BITS) + between) / 255;
}

uint32_t PowerModel::limit(std::span<uint8_t> frame, const PerOutput<uint32_t> &current_ua, uint32_t demand_ua,
                           uint32_t allowed_ua, uint32_t slack_ua) const {
  const uint32_t duty_scale = (uint64_t{allowed_ua} << SCALE_BITS) / demand_ua;
  const uint32_t byte_scale = this->byte_scale_(duty_scale);

  const uint16_t *duty = this->duty_.data();
  const uint32_t even_ua =
      to_ua(this->sum_duty_(frame, [duty, byte_scale](uint32_t byte) { return duty[byte * byte_scale >> SCALE_BITS]; }),
            current_ua);
  if (even_ua > allowed_ua || allowed_ua - even_ua > slack_ua)
    return to_ua(this->diffuse_(frame, byte_scale, duty_scale), current_ua);

  for (uint8_t *at = frame.data(), *end = at + frame.size(); at != end; at += BYTES_PER_PIXEL) {
    at[0] = at[0] * byte_scale >> SCALE_BITS;
    at[1] = at[1] * byte_scale >> SCALE_BITS;
    at[2] = at[2] * byte_scale >> SCALE_BITS;
  }
  return even_ua;
}

// Hands what rounding down takes from one pixel on to the next, so the sum stays just under its share.
PerOutput<uint32_t> PowerModel::diffuse_(std::span<uint8_t> frame, uint32_t byte_scale, uint32_t duty_scale) const {
  const uint16_t *duty = this->duty_.data();
  PerOutput<uint32_t> sums{};
  PerOutput<uint32_t> credits{};
  this->each_batch_(frame, [&, duty, byte_scale, duty_scale](std::span<uint8_t> bytes, Reordering reordering) {
    for (size_t output = 0; output < BYTES_PER_PIXEL; output++) {
      uint32_t credit = credits[reordering[output]];
      uint32_t sum = 0;
      for (size_t at = output; at < bytes.size(); at += BYTES_PER_PIXEL) {
        const uint32_t byte = bytes[at];
        credit += duty[byte] * duty_scale >> SCALE_BITS;
        uint32_t scaled = std::min(byte, (byte * byte_scale >> SCALE_BITS) + 1);
        while (duty[scaled] > credit)
          scaled--;
        credit -= duty[scaled];
        sum += duty[scaled];
        bytes[at] = scaled;
      }
      credits[reordering[output]] = credit;
      sums[reordering[output]] += sum;
    }
  });
  return sums;
}

}  // namespace esphome::tm_leds
