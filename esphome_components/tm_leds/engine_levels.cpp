#include "engine_levels.h"

namespace esphome::tm_leds {

// A table entry times a gain is a wire byte with 24 bits of fraction.
static constexpr int FRACTION_BITS = 24;
static constexpr uint32_t ONE_STEP = 1U << FRACTION_BITS;
static constexpr uint32_t FULL_GAIN = 65281;
static constexpr uint32_t ONE_STEP_GAIN = 257;
static constexpr uint32_t LOWEST_DITHERED_GAIN = ONE_STEP_GAIN / 32;
// A colour whose second output needs more than this is as good as pure, and may dim to one step.
static constexpr uint32_t HIGHEST_COLOR_LIFT = 16 * ONE_STEP_GAIN;
static constexpr uint32_t HIGHEST_PIXEL_LIFT = 4 * ONE_STEP_GAIN;

uint32_t Curve::duty_of(uint16_t level) const {
  const uint32_t byte = level / 257;
  const uint32_t rise = byte == 255 ? 0 : this->gamma[byte + 1] - this->gamma[byte];
  const uint32_t duty = this->gamma[byte] * 257 + rise * (level % 257);
  return (uint64_t{duty} * FULL_GAIN + 0x7FFF) >> 16;
}

Rgb Curve::to_raw(Rgb color, uint16_t level) const {
  for (size_t i = 0; i < BYTES_PER_PIXEL; i++) {
    const uint32_t duty = this->duty_of((uint32_t{level} * this->correction[i] / 65535) * color[i] / 255);
    color[i] = std::max<uint32_t>(duty != 0, (duty * 255 + ONE_STEP / 2) >> FRACTION_BITS);
  }
  return color;
}

Rgb Curve::from_raw(Rgb raw, uint16_t level) const {
  for (size_t i = 0; i < BYTES_PER_PIXEL; i++) {
    const uint32_t byte = std::lower_bound(this->gamma, this->gamma + 255, raw[i] * 257) - this->gamma;
    const uint32_t scale = std::max<uint32_t>(uint32_t{level} * this->correction[i] / 65535, 1);
    raw[i] = std::min<uint32_t>(255, (byte * 65535 + scale / 2) / scale);
  }
  return raw;
}

Levels::Levels(const Curve &curve, Wiring wiring, uint8_t first_byte_max, const PerOutput<uint32_t> &set_ua,
               const PerOutput<uint32_t> &current_ua)
    : curve_(curve), wiring_(wiring), first_byte_max_(first_byte_max) {
  PerOutput<uint32_t> full;
  for (size_t color = 0; color < BYTES_PER_PIXEL; color++) {
    const uint32_t gain =
        (uint64_t{curve.duty_of(curve.correction[color])} * FULL_GAIN + ONE_STEP / 2) >> FRACTION_BITS;
    full[color] =
        set_ua[color] == current_ua[color] ? gain : gain * (set_ua[color] / 1000) / (current_ua[color] / 1000);
  }
  this->full_gain_ = std::max({full[0], full[1], full[2], uint32_t{1}});
  this->balance_ = wiring.to_wire(full);
  for (uint32_t &balance : this->balance_)
    balance = balance == this->full_gain_ ? 1U << 16 : (uint64_t{balance} << 16) / this->full_gain_;
}

void Levels::dither(uint32_t frame_number) {
  // Steps of the golden ratio spread evenly over any number of frames.
  static constexpr uint32_t GOLDEN = 40503;
  this->dithers_ = true;
  this->remainders_.fill(frame_number * GOLDEN & 0xFFFF);
}

uint32_t Levels::lowest_gain(const Rgb &color) const {
  // Half a step rounds up. The rest is for the rounding of the gain.
  static constexpr uint32_t LIT = ONE_STEP / 2 + ONE_STEP / 128;
  PerOutput<uint32_t> duty;
  for (size_t i = 0; i < BYTES_PER_PIXEL; i++)
    duty[i] = this->curve_.gamma[color[this->wiring_.colors[i]]] * this->balance_[i] >> 16;
  const uint32_t second = std::max(std::min(duty[0], duty[1]), std::min(std::max(duty[0], duty[1]), duty[2]));
  return this->wiring_.tied || second < LIT / HIGHEST_COLOR_LIFT ? 0 : LIT / second + 1;
}

void Levels::set_level(uint16_t level, uint32_t lowest_gain) {
  const uint32_t gain = (uint64_t{this->curve_.duty_of(level)} * this->full_gain_ + ONE_STEP / 2) >> FRACTION_BITS;
  const uint32_t lowest = this->dithers_ ? LOWEST_DITHERED_GAIN : std::max(ONE_STEP_GAIN, lowest_gain);
  this->set_gain_(level == 0 ? 0 : std::clamp(gain, lowest, FULL_GAIN));
}

// Lifting all three by one factor keeps the colour correction.
void Levels::set_gain_(uint32_t gain) {
  this->gain_ = gain;
  for (size_t i = 0; i < BYTES_PER_PIXEL; i++)
    this->gains_[i] = (gain * this->balance_[i] + 0x8000) >> 16;
}

template <bool TIED>
void Levels::write_rounded_(const uint16_t *table, std::span<const Rgb> colors, uint8_t *wire) const {
  // Locals, because a store through `wire` could alias any member.
  const size_t color0 = this->wiring_.colors[0];
  const size_t color1 = this->wiring_.colors[1];
  const size_t color2 = this->wiring_.colors[2];
  const auto [gain0, gain1, gain2] = this->gains_;
  const uint32_t first_byte_max = this->first_byte_max_;

  for (const Rgb &pixel : colors) {
    const uint8_t *color = pixel.data();
    const uint8_t single = TIED ? brightest(pixel) : 0;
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
    wire += BYTES_PER_PIXEL;
  }
}

void Levels::write_dithered_(std::span<const Rgb> colors, uint8_t *wire) {
  const uint16_t *const table = this->curve_.gamma;
  const bool tied = this->wiring_.tied;
  for (size_t output = 0; output < BYTES_PER_PIXEL; output++) {
    const size_t color = this->wiring_.colors[output];
    const uint32_t gain = this->gains_[output];
    const uint32_t most = output == 0 ? this->first_byte_max_ : 255;
    uint32_t sum = this->remainders_[output];
    uint8_t *byte = wire + output;
    for (const Rgb &pixel : colors) {
      sum += table[tied ? brightest(pixel) : pixel[color]] * gain >> 8;
      *byte = sum >> 16 < most ? sum >> 16 : most;
      sum &= 0xFFFF;
      byte += BYTES_PER_PIXEL;
    }
    this->remainders_[output] = sum;
  }
}

void Levels::write(std::span<const Rgb> colors, uint8_t *wire) {
  if (this->dithers_) {
    this->write_dithered_(colors, wire);
  } else {
    this->write_exact(this->curve_.gamma, colors, wire);
  }
}

void Levels::write_exact(const uint16_t *gamma, std::span<const Rgb> colors, uint8_t *wire) const {
  if (this->wiring_.tied) {
    this->write_rounded_<true>(gamma, colors, wire);
  } else {
    this->write_rounded_<false>(gamma, colors, wire);
  }
}

void Levels::write_color(Rgb color, size_t count, uint8_t *wire) {
  auto *pixels = reinterpret_cast<Rgb *>(wire);
  if (!this->dithers_) {
    this->write({&color, 1}, wire);
    fill_pixels(pixels, count, *pixels);
    return;
  }
  std::array<Rgb, 32> colors;
  fill_pixels(colors.data(), colors.size(), color);
  for (size_t done = 0; done < count; done += colors.size())
    this->write({colors.data(), std::min(colors.size(), count - done)}, pixels[done].data());
}

void Levels::write_picture(std::span<const Rgb> colors, uint8_t *wire) {
  const uint32_t gain = this->gain_;
  if (this->dithers_ || gain == 0 || gain >= HIGHEST_PIXEL_LIFT) {
    this->write(colors, wire);
    return;
  }
  for (const Rgb &color : colors) {
    const uint32_t lowest = this->lowest_gain(color);
    this->set_gain_(lowest <= HIGHEST_PIXEL_LIFT ? std::max(gain, lowest) : gain);
    this->write({&color, 1}, wire);
    wire += BYTES_PER_PIXEL;
  }
  this->set_gain_(gain);
}

void Levels::write_raw(Rgb raw, uint8_t *wire) const {
  const uint8_t single = brightest(raw);
  for (size_t i = 0; i < BYTES_PER_PIXEL; i++)
    wire[i] = this->wiring_.tied ? single : raw[this->wiring_.colors[i]];
  wire[0] = std::min(wire[0], this->first_byte_max_);
}

}  // namespace esphome::tm_leds
