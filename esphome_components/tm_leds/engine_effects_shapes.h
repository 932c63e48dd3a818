#pragma once

#include "engine_effects_math.h"

// For effects that draw things at places, rather than ask each pixel for its colour.

namespace esphome::tm_leds::effects {

/// The pixels of one call. What is drawn outside them is left out.
struct Window {
  std::span<Rgb> pixels;
  uint32_t first;

  /// Adds a light that is at `level` at the place `centre`, and fades out over `behind` and `ahead`.
  void glow(int32_t centre, int32_t behind, int32_t ahead, const Rgb &color, uint32_t level) const;
};

/// Cuts a light into equal plots of about `wanted` pixels, each the home of one thing. A short light is one plot.
struct Plots {
  Plots(const Stroke &stroke, size_t pixels, uint32_t wanted);

  /// The place that is `share` of the way through a plot.
  [[gnu::always_inline]] int32_t place(uint32_t plot, uint32_t share) const {
    return plot * this->width + ((this->width - PIXEL) * share >> 8);
  }

  /// In 256ths of a pixel. `size` is the stroke's, cut down to fit in a plot.
  int32_t width, size;
  /// The plots under the pixels asked for, and one more at each side: a thing may reach that far from home.
  uint32_t begin, end;
};

/// Fills in `size` pixels of a colour, `spacing` dark ones, then the next colour, from the place `origin`.
void paint_bands(const Window &window, std::span<const Rgb> colors, uint32_t size, uint32_t spacing, int32_t origin);

}  // namespace esphome::tm_leds::effects
