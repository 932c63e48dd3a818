#include "engine_effects.h"

#include "engine_color.h"

namespace esphome::tm_leds {

namespace {

constexpr uint32_t STEP_MS = 100;

/// Bits that look random, and are the same for the same two numbers.
[[gnu::always_inline]] inline uint32_t noise(uint32_t place, uint32_t moment) {
  uint32_t bits = place * 0x9E3779B1U + moment * 0x7FEB352DU;
  bits = (bits ^ bits >> 15) * 0x846CA68BU;
  return bits ^ bits >> 16;
}

/// From 0 up to WHOLE and back, as the low byte of `phase` goes round.
[[gnu::always_inline]] inline uint32_t arch(uint32_t phase) {
  phase &= 255;
  return phase * (256 - phase) >> 6;
}

/// Red, green, blue and red again, as the low 16 bits of `angle` go round.
[[gnu::always_inline]] inline void set_hue(Rgb &pixel, uint32_t angle) {
  const uint32_t thirds = (angle & 0xFFFF) * 3;
  const uint32_t past = thirds >> 8 & 255;
  const uint8_t falling = 255 - (past * (past + 1) >> 8);
  const uint8_t rising = 255 - ((255 - past) * (256 - past) >> 8);
  const uint32_t third = thirds >> 16;
  pixel[0] = third == 0 ? falling : third == 2 ? rising : 0;
  pixel[1] = third == 1 ? falling : third == 0 ? rising : 0;
  pixel[2] = third == 2 ? falling : third == 1 ? rising : 0;
}

void rainbow(const Stroke &stroke, std::span<Rgb> pixels) {
  constexpr uint32_t ANGLE_PER_PIXEL = 65536 / 50;
  uint32_t angle = stroke.time_ms * 10 + stroke.first * ANGLE_PER_PIXEL;
  for (Rgb &pixel : pixels) {
    set_hue(pixel, angle);
    angle += ANGLE_PER_PIXEL;
  }
}

void color_wipe(const Stroke &stroke, std::span<Rgb> pixels) {
  uint32_t entered = stroke.time_ms / STEP_MS - stroke.first;
  for (Rgb &pixel : pixels)
    set_hue(pixel, noise(entered--, 0));
}

void scan(const Stroke &stroke, std::span<Rgb> pixels) {
  const uint32_t round_trip = std::max<uint32_t>(2 * (stroke.size - 1), 1);
  const uint32_t step = stroke.time_ms / STEP_MS % round_trip;
  const uint32_t lit = std::min(step, round_trip - step) - stroke.first;
  fill_pixels(pixels.data(), pixels.size(), BLACK);
  if (lit < pixels.size())
    pixels[lit] = stroke.color;
}

// Each pixel counts seconds from an offset of its own, and glows through one in five of them.
template <bool RANDOM_COLORS>
void twinkle(const Stroke &stroke, std::span<Rgb> pixels) {
  const uint32_t time_ms = stroke.time_ms;
  Rgb color = stroke.color;
  uint32_t place = stroke.first;
  for (Rgb &pixel : pixels) {
    const uint32_t own_ms = time_ms + noise(place, 0);
    const uint32_t luck = noise(place++, own_ms >> 10);
    const bool glows = luck < UINT32_MAX / 5;
    if (RANDOM_COLORS && glows)
      set_hue(color, luck);
    set_scaled(pixel, color, glows ? arch(own_ms >> 2) : 0);
  }
}

// Each stretch of 16 pixels has a burst every two seconds, which spreads as it fades.
void fireworks(const Stroke &stroke, std::span<Rgb> pixels) {
  constexpr uint32_t STRETCH = 16;
  constexpr int32_t LIFE_MS = 1024;
  const Rgb color = stroke.color;
  for (uint32_t done = 0; done < pixels.size();) {
    const uint32_t start = (stroke.first + done) / STRETCH * STRETCH;
    const uint32_t length = std::min(STRETCH, stroke.size - start);
    const uint32_t own_ms = stroke.time_ms + noise(start, 0);
    const int32_t age_ms = own_ms % (2 * LIFE_MS);
    const int32_t centre = start + length / 4 + noise(start, own_ms / (2 * LIFE_MS)) % (length / 2 + 1);
    const int32_t peak = std::max<int32_t>(0, WHOLE - age_ms * age_ms / (LIFE_MS * LIFE_MS / WHOLE));
    const int32_t slope = peak * 256 / (256 + age_ms);
    for (const uint32_t end = std::min<uint32_t>(pixels.size(), start + length - stroke.first); done < end; done++) {
      const int32_t share = peak - slope * std::abs(static_cast<int32_t>(stroke.first + done) - centre);
      set_scaled(pixels[done], color, share > 0 ? share : 0);
    }
  }
}

// Each pixel drifts from one random level near the top to the next.
void flicker(const Stroke &stroke, std::span<Rgb> pixels) {
  const uint32_t moment = stroke.time_ms >> 7;
  const uint32_t past = stroke.time_ms & 127;
  const Rgb color = stroke.color;
  uint32_t place = stroke.first;
  for (Rgb &pixel : pixels) {
    const uint32_t dip = (noise(place, moment) >> 26) * (128 - past) + (noise(place, moment + 1) >> 26) * past;
    set_scaled(pixel, color, WHOLE - (dip >> 7));
    place++;
  }
}

void pulse(const Stroke &stroke, std::span<Rgb> pixels) {
  Rgb color;
  set_scaled(color, stroke.color, arch(stroke.time_ms >> 3));
  fill_pixels(pixels.data(), pixels.size(), color);
}

constexpr BuiltInEffect EFFECTS[] = {
    {"Rainbow", rainbow, false},
    {"Color Wipe", color_wipe, false},
    {"Scan", scan, true},
    {"Twinkle", twinkle<false>, true},
    {"Random Twinkle", twinkle<true>, false},
    {"Fireworks", fireworks, true},
    {"Flicker", flicker, true},
    {"Pulse", pulse, true},
};

}  // namespace

std::span<const BuiltInEffect> built_in_effects() { return EFFECTS; }

}  // namespace esphome::tm_leds
