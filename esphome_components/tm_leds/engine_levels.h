#pragma once

#include <span>

#include "engine_color.h"

namespace esphome::tm_leds {

/// How much light a colour and a brightness ask for.
struct Curve {
  /// ESPHome's table: the duty of each byte, up to 65535.
  const uint16_t *gamma{nullptr};
  /// `color_correct`, as a level for red, green and blue.
  PerOutput<uint16_t> correction{65535, 65535, 65535};

  /// Up to 1 << 24. It reads between the table's entries, since a power takes 8,000 instructions with no FPU.
  uint32_t duty_of(uint16_t level) const;
  /// As ESPHome's 8-bit correction would give it, and back.
  Rgb to_raw(Rgb color, uint16_t level) const;
  Rgb from_raw(Rgb raw, uint16_t level) const;
};

/// Turns one frame's colours into wire bytes.
///
/// Gamma is a power law, so gamma(colour x brightness) is gamma(colour) x gamma(brightness). The first
/// factor comes from a 16-bit table and the second is a 16-bit gain; their product is rounded once.
class Levels {
 public:
  /// The frame makes up for `current_ua` being lower than `set_ua`.
  Levels(const Curve &curve, Wiring wiring, uint8_t first_byte_max, const PerOutput<uint32_t> &set_ua,
         const PerOutput<uint32_t> &current_ua);

  /// Hands each pixel's remainder on to the next, from a start that differs with each frame.
  void dither(uint32_t frame_number);

  /// The lowest gain at which the colour's two strongest outputs are lit; 0 if that is far from dim.
  uint32_t lowest_gain(const Rgb &color) const;
  /// A level above 0 is never dark, nor below `lowest_gain`.
  void set_level(uint16_t level, uint32_t lowest_gain);

  void write(std::span<const Rgb> colors, uint8_t *wire);
  /// With another gamma, and never dithered. The colour correction keeps the light's white.
  void write_exact(const uint16_t *gamma, std::span<const Rgb> colors, uint8_t *wire) const;
  void write_color(Rgb color, size_t count, uint8_t *wire);
  /// Lifts each pixel to its own lowest gain, where that is too little to stand out from its neighbours.
  void write_picture(std::span<const Rgb> colors, uint8_t *wire);
  /// For a pixel that already has brightness and gamma in it.
  void write_raw(Rgb raw, uint8_t *wire) const;

 protected:
  void set_gain_(uint32_t gain);
  template <bool TIED>
  void write_rounded_(const uint16_t *table, std::span<const Rgb> colors, uint8_t *wire) const;
  void write_dithered_(std::span<const Rgb> colors, uint8_t *wire);

  const Curve &curve_;
  Wiring wiring_;
  uint8_t first_byte_max_;
  bool dithers_{false};
  /// The strongest output's gain: at full brightness, and now.
  uint32_t full_gain_;
  uint32_t gain_{0};
  /// These are in wire order. An output's balance is its share of the strongest's gain, in 65536ths.
  PerOutput<uint32_t> balance_{};
  PerOutput<uint32_t> gains_{};
  PerOutput<uint32_t> remainders_{};
};

}  // namespace esphome::tm_leds
