#pragma once

#include "engine_effects_math.h"

// Lists of colours, and ways from one colour to the next that do not sag after gamma.

namespace esphome::tm_leds::effects {

/// Each part comes from whichever of two scaled colours has more of it.
[[gnu::always_inline]] inline void set_brighter(Rgb &pixel, const Rgb &one, uint32_t one_share, const Rgb &other,
                                                uint32_t other_share) {
  const uint8_t *const a = one.data(), *const b = other.data();
  pixel[0] = at_least(a[0] * one_share, b[0] * other_share) >> 8;
  pixel[1] = at_least(a[1] * one_share, b[1] * other_share) >> 8;
  pixel[2] = at_least(a[2] * one_share, b[2] * other_share) >> 8;
}

/// A cross-fade that dips to three quarters halfway, so that it shows on tied outputs too.
[[gnu::always_inline]] inline void set_crossed(Rgb &pixel, const Rgb &from, const Rgb &to, uint32_t share) {
  set_brighter(pixel, from, WHOLE - (share * share >> 8), to, lift(share));
}

[[gnu::always_inline]] inline uint32_t blended(int32_t from, int32_t to, int32_t rise, int32_t fall) {
  return (from << 8) + (to - from) * (to > from ? rise : fall);
}

/// A cross-fade of even brightness, scaled to `level`.
[[gnu::always_inline]] inline void set_blended(Rgb &pixel, const Rgb &from, const Rgb &to, uint32_t share,
                                               uint32_t level) {
  const uint32_t fall = share * share >> 8;
  const uint32_t rise = 2 * share - fall;
  pixel[0] = blended(from[0], to[0], rise, fall) * level >> 16;
  pixel[1] = blended(from[1], to[1], rise, fall) * level >> 16;
  pixel[2] = blended(from[2], to[2], rise, fall) * level >> 16;
}

/// The first colour at a `height` of 0, and the last at 65536.
[[gnu::always_inline]] inline void set_from_ramp(Rgb &pixel, std::span<const Rgb> colors, uint32_t height,
                                                 uint32_t level) {
  const uint32_t place = height * (colors.size() - 1);
  const Rgb *const from = colors.data() + (place >> 16);
  const uint32_t share = place >> 8 & 255;
  set_blended(pixel, *from, share == 0 ? *from : from[1], share, level);
}

/// Through all the colours and back to the first, as `phase` goes round.
[[gnu::always_inline]] inline void set_from_wheel(Rgb &pixel, std::span<const Rgb> colors, uint32_t phase) {
  const uint32_t place = (phase >> 8) * colors.size();
  const uint32_t index = place >> 24;
  const Rgb *const from = colors.data() + index;
  set_crossed(pixel, *from, index + 1 == colors.size() ? *colors.data() : from[1], place >> 16 & 255);
}

/// For effects that live on a change of colour: a lone colour gets a dim shade of itself for a partner.
class TwoOrMore {
 public:
  explicit TwoOrMore(std::span<const Rgb> given) : given_(given) {
    set_scaled(this->pair_[0], given[0], WHOLE);
    set_scaled(this->pair_[1], given[0], SHADE);
  }

  std::span<const Rgb> colors() const { return this->given_.size() > 1 ? this->given_ : this->pair_; }

 private:
  static constexpr uint32_t SHADE = 104;

  std::span<const Rgb> given_;
  Rgb pair_[2];
};

/// For effects with a background in the first colour: the colours of what stands out from it.
inline std::span<const Rgb> accents_of(const Stroke &stroke) {
  return stroke.colors.subspan(stroke.colors.size() > 1 ? 1 : 0);
}

inline void fill_scaled(std::span<Rgb> pixels, const Rgb &color, uint32_t level) {
  Rgb scaled;
  set_scaled(scaled, color, level);
  fill_pixels(pixels.data(), pixels.size(), scaled);
}

}  // namespace esphome::tm_leds::effects
