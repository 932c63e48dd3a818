#include "render.h"

#include <algorithm>
#include <cmath>

namespace esphome::tm_leds {

// A table entry times a gain is a wire byte with 24 bits of fraction.
static constexpr int FRACTION_BITS = 24;
static constexpr uint32_t ONE_STEP = 1U << FRACTION_BITS;
static constexpr float FULL_GAIN = 65281.0f;
static constexpr float ONE_STEP_GAIN = 257.0f;

static inline uint8_t brightest(const Rgb &color) { return std::max(color[0], std::max(color[1], color[2])); }

void Renderer::set_duty(const PerOutput<float> &duty) {
  const float peak = std::max({duty[0], duty[1], duty[2]});
  const PerOutput<float> ordered = this->wiring_.to_wire(duty);
  for (size_t i = 0; i < BYTES_PER_PIXEL; i++) {
    // Lifting all three by one factor keeps the colour correction.
    const float gain = peak > 0.0f ? ordered[i] / peak * std::clamp(peak * FULL_GAIN, ONE_STEP_GAIN, FULL_GAIN) : 0.0f;
    this->gain_[i] = std::lround(gain);
  }
}

template <bool TIED>
void Renderer::render_(const Rgb *colors, size_t count, uint8_t *wire) const {
  // Locals, because a store through `wire` could alias any member.
  const uint16_t *const table = this->gamma_table_;
  const size_t color0 = this->wiring_.colors[0];
  const size_t color1 = this->wiring_.colors[1];
  const size_t color2 = this->wiring_.colors[2];
  const auto [gain0, gain1, gain2] = this->gain_;
  const uint32_t first_byte_max = this->first_byte_max_;

  for (const Rgb *const end = colors + count; colors != end; colors++, wire += BYTES_PER_PIXEL) {
    const uint8_t *color = colors->data();
    const uint8_t single = TIED ? brightest(*colors) : 0;
    const uint32_t out0 = table[TIED ? single : color[color0]] * gain0;
    const uint32_t out1 = table[TIED ? single : color[color1]] * gain1;
    const uint32_t out2 = table[TIED ? single : color[color2]] * gain2;
    if ((out0 | out1 | out2) >= ONE_STEP) [[likely]] {
      // On a TM1829, 0xFF here would turn the pixel into a current command.
      const uint32_t first = (out0 + ONE_STEP / 2) >> FRACTION_BITS;
      wire[0] = first < first_byte_max ? first : first_byte_max;
      wire[1] = (out1 + ONE_STEP / 2) >> FRACTION_BITS;
      wire[2] = (out2 + ONE_STEP / 2) >> FRACTION_BITS;
    } else {
      // Below one step, lift the pixel as a whole. Lifting each output alone would turn orange grey.
      uint32_t half = out0 > out1 ? out0 : out1;
      half = (half > out2 ? half : out2) / 2;
      wire[0] = out0 > half;
      wire[1] = out1 > half;
      wire[2] = out2 > half;
    }
  }
}

void Renderer::render(const Rgb *colors, size_t count, uint8_t *wire) const {
  if (this->wiring_.tied) {
    this->render_<true>(colors, count, wire);
  } else {
    this->render_<false>(colors, count, wire);
  }
}

void Renderer::copy(Rgb color, uint8_t *wire) const {
  if (this->wiring_.tied)
    color.fill(brightest(color));
  std::ranges::copy(this->wiring_.to_wire(color), wire);
  wire[0] = std::min(wire[0], this->first_byte_max_);
}

}  // namespace esphome::tm_leds
