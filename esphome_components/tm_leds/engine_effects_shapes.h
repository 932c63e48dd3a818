#pragma once

#include "engine_effects_math.h"

// For effects that draw things at places, rather than ask each pixel for its colour.

namespace esphome::tm_leds::effects {

/// A colour at a level, in 16 bits a part.
struct Light {
  [[gnu::always_inline]] Light(const Rgb &color, uint32_t level)
      : red(color[0] * level), green(color[1] * level), blue(color[2] * level) {}

  /// `dimmed` is how far the pixel is from the light's centre, from 0 to WHOLE at its edge.
  [[gnu::always_inline]] void shine_on(Rgb &pixel, uint32_t dimmed) const {
    const uint32_t share = WHOLE * WHOLE - dimmed * dimmed;
    raise(pixel[0], this->red * share >> 24);
    raise(pixel[1], this->green * share >> 24);
    raise(pixel[2], this->blue * share >> 24);
  }

  [[gnu::always_inline]] static void raise(uint8_t &part, uint32_t least) {
    if (part < least)
      part = least;
  }

  uint32_t red, green, blue;
};

/// The pixels of one call. What is drawn outside them is left out.
struct Window {
  std::span<Rgb> pixels;
  uint32_t first;

  /// Adds a light that is at `level` at the place `centre`, and fades out over `behind` and `ahead`,
  /// each a pixel or more.
  [[gnu::always_inline]] void glow(int32_t centre, int32_t behind, int32_t ahead, const Rgb &color,
                                   uint32_t level) const {
    centre -= static_cast<int32_t>(this->first) * PIXEL;
    if (behind + ahead != 2 * PIXEL) {
      spread(this->pixels, centre, behind, ahead, color, level);
      return;
    }
    // The smallest things are the most numerous, and lie on two pixels.
    const Light light(color, level);
    const uint32_t left = centre >> 8, past = centre & 255;
    if (left < this->pixels.size())
      light.shine_on(this->pixels[left], past);
    if (left + 1 < this->pixels.size())
      light.shine_on(this->pixels[left + 1], PIXEL - past);
  }

 private:
  /// `centre` counts from the first of `pixels`. It is not given the window, which can then stay in registers.
  static void spread(std::span<Rgb> pixels, int32_t centre, int32_t behind, int32_t ahead, const Rgb &color,
                     uint32_t level);
};

/// Cuts a light into equal plots of about `wanted` pixels, each the home of one thing. A short light is one plot.
struct Plots {
  [[gnu::always_inline]] Plots(const Stroke &stroke, size_t pixels, uint32_t wanted) {
    const int32_t count = at_least((stroke.length + wanted / 2) / wanted, 1);
    this->width = stroke.length * PIXEL / count;
    this->size = at_most(stroke.size * PIXEL, this->width);
    this->begin = at_least(stroke.first * PIXEL / this->width - 1, 0);
    this->end = at_most(((stroke.first + pixels) * PIXEL - 1) / this->width + 2, count);
  }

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
