// Effects in which each pixel, or small group of them, has a life of its own.

#include "engine_effects_colors.h"
#include "engine_effects_painters.h"
#include "engine_effects_walks.h"

namespace esphome::tm_leds::effects {

void twinkle(const Stroke &stroke, std::span<Rgb> pixels) {
  const auto colors = stroke.colors;
  const uint32_t time_ms = stroke.time_ms, odds = odds_of(stroke);
  Groups stars(stroke.first, stroke.size);
  for (Rgb &pixel : pixels) {
    const Life life = life_at(stars.number, time_ms, 10);
    if (life.luck < odds)
      set_scaled(pixel, colors[pick(life.luck, colors.size())], arch(life.phase));
    else
      set_scaled(pixel, BLACK, 0);
    stars.step();
  }
}

// Stars take the hues between the colours too, and every other one is slow.
void random_twinkle(const Stroke &stroke, std::span<Rgb> pixels) {
  const auto colors = stroke.colors;
  const uint32_t time_ms = stroke.time_ms, odds = odds_of(stroke);
  Groups stars(stroke.first, stroke.size);
  for (Rgb &pixel : pixels) {
    const Life life = life_at(~stars.number, time_ms, 10 + stars.number % 2);
    if (life.luck < odds) {
      set_from_wheel(pixel, colors, life.luck << 16);
      set_scaled(pixel, pixel, arch(life.phase));
    } else {
      set_scaled(pixel, BLACK, 0);
    }
    stars.step();
  }
}

void flicker(const Stroke &stroke, std::span<Rgb> pixels) {
  const uint64_t time_ms = stroke.time_ms;
  Train bulbs(stroke.colors, 1, stroke.first, 0);
  uint32_t place = stroke.first;
  for (Rgb &pixel : pixels) {
    set_scaled(pixel, *bulbs.color, WHOLE - drift(place++, time_ms, 7) / 4);
    bulbs.step();
  }
}

// Each bulb swells at a pace of its own, once in two to four seconds.
void fairy_lights(const Stroke &stroke, std::span<Rgb> pixels) {
  constexpr uint32_t FLOOR = 96;
  const uint32_t time_ms = stroke.time_ms, width = stroke.size + stroke.spacing;
  const int32_t lit = stroke.size * PIXEL;
  Train bulbs(stroke.colors, width, stroke.first, 0);
  uint32_t place = stroke.first;
  for (Rgb &pixel : pixels) {
    const uint32_t luck = noise(place++ - (bulbs.offset >> 8), 0);
    const uint32_t phase = luck + time_ms * (round_in(4096) + (luck & 0xFFFFF));
    set_scaled(pixel, *bulbs.color, bulbs.offset < lit ? above(FLOOR, swell(phase)) : 0);
    bulbs.step();
  }
}

void sparkle(const Stroke &stroke, std::span<Rgb> pixels) {
  constexpr uint32_t BACKGROUND = 128;
  const auto accents = accents_of(stroke);
  const uint32_t time_ms = stroke.time_ms, odds = odds_of(stroke);
  Rgb background;
  set_scaled(background, stroke.colors[0], BACKGROUND);
  Groups sparks(stroke.first, stroke.size);
  for (Rgb &pixel : pixels) {
    const Life life = life_at(sparks.number, time_ms, 8);
    if (life.luck < odds)
      set_blended(pixel, background, accents[pick(life.luck, accents.size())], swell(life.phase), WHOLE);
    else
      set_scaled(pixel, background, WHOLE);
    sparks.step();
  }
}

void confetti(const Stroke &stroke, std::span<Rgb> pixels) {
  const auto colors = stroke.colors;
  const uint32_t time_ms = stroke.time_ms, odds = odds_of(stroke);
  Groups scraps(stroke.first, stroke.size);
  for (Rgb &pixel : pixels) {
    const Life life = life_at(scraps.number, time_ms, 11);
    set_scaled(pixel, colors[pick(life.luck, colors.size())], life.luck < odds ? lift(flare(life.phase)) : 0);
    scraps.step();
  }
}

}  // namespace esphome::tm_leds::effects
