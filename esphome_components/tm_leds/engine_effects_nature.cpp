// Effects that cover the light with a shifting field of flame, sky or water.

#include "engine_effects_colors.h"
#include "engine_effects_painters.h"
#include "engine_effects_shapes.h"
#include "engine_effects_walks.h"

namespace esphome::tm_leds::effects {

// The hotter a pixel, the brighter it is and the later its colour in the list.
void fire(const Stroke &stroke, std::span<Rgb> pixels) {
  const auto colors = stroke.colors;
  const uint32_t floor = colors.size() > 1 ? 120 : 64;
  Clouds<8> flames(stroke, stroke.size, 1500);
  for (Rgb &pixel : pixels) {
    const uint32_t heat = to_share(flames.next() * 5 / 4 - 32);
    set_from_ramp(pixel, colors, heat * heat, above(floor, lift(heat)));
  }
}

// Curtains of light drift through broad, slow fields of colour.
void aurora(const Stroke &stroke, std::span<Rgb> pixels) {
  const auto colors = stroke.colors;
  const uint32_t turn = round_in(stroke.size * 3 * colors.size());
  uint32_t phase = stroke.first * turn + phase_at(stroke, 6000 * colors.size());
  Clouds<11> curtains(stroke, stroke.size, 300);
  for (Rgb &pixel : pixels) {
    set_from_ramp(pixel, colors, (phase >> 31 ? ~phase : phase) >> 15, above(80, ease(curtains.next())));
    phase += turn;
  }
}

// A steady swell rolls through choppy water. Troughs have the first colour, and crests the last.
void ocean(const Stroke &stroke, std::span<Rgb> pixels) {
  const auto colors = stroke.colors;
  const uint32_t turn = round_in(stroke.size + 1);
  uint32_t phase = stroke.first * turn - phase_at(stroke, 4700);
  Clouds<10> chop(stroke, stroke.size / 4 + 1, -500);
  for (Rgb &pixel : pixels) {
    const uint32_t height = at_most((swell(phase) + chop.next()) * 17 / 32, WHOLE);
    set_from_ramp(pixel, colors, height * height, above(112, height));
    phase += turn;
  }
}

// Over dim clouds, each plot has a bolt every four seconds or so: a flash, and a second one that lingers.
void lightning(const Stroke &stroke, std::span<Rgb> pixels) {
  constexpr uint32_t FIRST_MS = 256, SECOND_MS = 768;
  const Rgb &sky = stroke.colors[0];
  Clouds<11> clouds(stroke, 12, 400);
  for (Rgb &pixel : pixels)
    set_scaled(pixel, sky, 80 + clouds.next() * 3 / 8);
  const Window window{pixels, stroke.first};
  const Plots plots(stroke, pixels.size(), stroke.size + stroke.spacing);
  const auto accents = accents_of(stroke);
  const int32_t radius = at_least(plots.size * 5 / 8, PIXEL);
  for (uint32_t plot = plots.begin; plot < plots.end; plot++) {
    const Life life = life_at(plot, stroke.time_ms, 12);
    const uint32_t age_ms = (life.phase >> 20) - (life.luck >> 8 & 2047);
    if (age_ms >= FIRST_MS + SECOND_MS)
      continue;
    const uint32_t phase = age_ms < FIRST_MS ? age_ms * round_in(FIRST_MS) : (age_ms - FIRST_MS) * round_in(SECOND_MS);
    window.glow(plots.place(plot, life.luck >> 24), radius, radius, accents[pick(life.luck, accents.size())],
                flare(phase));
  }
}

}  // namespace esphome::tm_leds::effects
