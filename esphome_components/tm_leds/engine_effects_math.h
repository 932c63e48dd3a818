#pragma once

#include "engine_color.h"
#include "engine_effects.h"

// Curves, chance and time. Phases are 32 bits for one round, so that they overflow without a jump.

namespace esphome::tm_leds::effects {

/// Places along a light are counted in 256ths of a pixel, so that things can glide.
inline constexpr int32_t PIXEL = 256;

[[gnu::always_inline]] inline int32_t at_most(int32_t value, int32_t limit) { return value < limit ? value : limit; }
[[gnu::always_inline]] inline int32_t at_least(int32_t value, int32_t limit) { return value > limit ? value : limit; }
[[gnu::always_inline]] inline uint32_t to_share(int32_t value) { return at_most(at_least(value, 0), WHOLE); }

/// Roughly undoes gamma: two pixels at lift(share) and lift(WHOLE - share) give the light of one.
[[gnu::always_inline]] inline uint32_t lift(uint32_t share) { return share * (2 * WHOLE - share) >> 8; }

/// Starts and ends gently.
[[gnu::always_inline]] inline uint32_t ease(uint32_t share) { return share * share * (3 * WHOLE - 2 * share) >> 16; }

/// From `floor` to WHOLE, as `share` goes from 0 to WHOLE.
[[gnu::always_inline]] inline uint32_t above(uint32_t floor, uint32_t share) {
  return floor + ((WHOLE - floor) * share >> 8);
}

/// From 0 up to WHOLE and back, like a thrown ball.
[[gnu::always_inline]] inline uint32_t arch(uint32_t phase) {
  const uint32_t part = phase >> 20;
  return part * (4096 - part) >> 14;
}

/// From 0 up to WHOLE and back, much like a sine.
[[gnu::always_inline]] inline uint32_t swell(uint32_t phase) {
  const uint32_t height = arch(phase);
  return height * height >> 8;
}

/// Up to WHOLE in the first sixteenth of a round, and down through the rest.
[[gnu::always_inline]] inline uint32_t flare(uint32_t phase) {
  return at_most(phase >> 20, at_most((~phase >> 24) * 35 >> 5, WHOLE));
}

/// What a phase gains in each of `steps` pixels or milliseconds to go round once.
[[gnu::always_inline]] constexpr uint32_t round_in(uint32_t steps) { return UINT32_MAX / steps; }

[[gnu::always_inline]] inline uint32_t phase_at(const Stroke &stroke, uint32_t period_ms) {
  return static_cast<uint32_t>(stroke.time_ms) * round_in(period_ms);
}

/// Bits that look random, and are the same for the same two numbers.
[[gnu::always_inline]] inline uint32_t noise(uint32_t place, uint32_t moment) {
  uint32_t bits = place * 0x9E3779B1U + moment * 0x7FEB352DU + 0x3C6EF372U;
  bits = (bits ^ bits >> 15) * 0x846CA68BU;
  return bits ^ bits >> 16;
}

/// A number below `count`, from the low byte of `luck`.
[[gnu::always_inline]] inline uint32_t pick(uint32_t luck, uint32_t count) { return (luck & 255) * count >> 8; }

/// Noise is below this at `size` pixels out of every `size + spacing`.
inline uint32_t odds_of(const Stroke &stroke) { return round_in(stroke.size + stroke.spacing) * stroke.size; }

/// One of an endless row of lifetimes of 2 ^ `bits` ms. Each place starts them at a moment of its own.
struct Life {
  uint32_t luck;
  uint32_t phase;
};

[[gnu::always_inline]] inline Life life_at(uint32_t place, uint32_t time_ms, uint32_t bits) {
  const uint32_t own_ms = time_ms + noise(place, 0);
  return {noise(place, own_ms >> bits), own_ms << (32 - bits)};
}

/// Drifts from one random level, 0 to 255, to the next in 2 ^ `bits` ms.
[[gnu::always_inline]] inline uint32_t drift(uint32_t place, uint64_t time_ms, uint32_t bits) {
  const uint32_t moment = time_ms >> bits;
  const uint32_t past = static_cast<uint32_t>(time_ms) << (32 - bits) >> 24;
  return ((noise(place, moment) >> 24) * (WHOLE - past) + (noise(place, moment + 1) >> 24) * past) >> 8;
}

/// Time as turns of one length, counted round and round. It takes both 64-bit divisions that a call can afford.
struct Turn {
  Turn(uint64_t time_ms, uint32_t period_ms, uint32_t count) {
    const uint64_t passed = time_ms / period_ms;
    this->number = passed % count;
    this->next = this->number + 1 == count ? 0 : this->number + 1;
    this->age_ms = time_ms - passed * period_ms;
    this->phase = this->age_ms * round_in(period_ms);
  }

  uint32_t number;
  uint32_t next;
  uint32_t age_ms;
  uint32_t phase;
};

}  // namespace esphome::tm_leds::effects
