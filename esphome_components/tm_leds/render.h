#pragma once

#include "wire_pixel.h"

namespace esphome::tm_leds {

/// Turns colours into wire bytes.
///
/// Gamma is a power law, so gamma(colour x brightness) is gamma(colour) x gamma(brightness). The first
/// factor comes from a 16-bit table and the second is a 16-bit gain; their product is rounded once.
class Renderer {
 public:
  Renderer(const Chip &chip, Wiring wiring, const uint16_t *gamma_table)
      : gamma_table_(gamma_table), wiring_(wiring), first_byte_max_(chip.first_byte_max) {}

  /// Sets the duty, 0 to 1, that full red, green and blue get. One above 0 is never dark.
  void set_duty(const PerOutput<float> &duty);

  void render(const Rgb *colors, size_t count, uint8_t *wire) const;

  /// For colours that already have brightness and gamma in them.
  void copy(Rgb color, uint8_t *wire) const;

 protected:
  template <bool TIED>
  void render_(const Rgb *colors, size_t count, uint8_t *wire) const;

  const uint16_t *gamma_table_;
  Wiring wiring_;
  uint8_t first_byte_max_;
  /// In wire order.
  PerOutput<uint32_t> gain_{};
};

}  // namespace esphome::tm_leds
