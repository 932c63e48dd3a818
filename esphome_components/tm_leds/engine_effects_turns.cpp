// Effects that do one thing after another: a pass, a breath, a change of colour.

#include "engine_effects_colors.h"
#include "engine_effects_painters.h"
#include "engine_effects_shapes.h"
#include "engine_effects_walks.h"

namespace esphome::tm_leds::effects {

// Each pass has the next colour.
void scan(const Stroke &stroke, std::span<Rgb> pixels) {
  constexpr uint32_t STEP_MS = 100;
  const int32_t size = at_most(stroke.size, at_least(stroke.length - 1, 1));
  const uint32_t way = stroke.length - size;
  const uint32_t count = stroke.colors.size();
  const Turn pass(stroke.time_ms, at_least(way, 1) * STEP_MS, 2 * count);
  const uint32_t glide = stroke.is_slow ? pass.age_ms % STEP_MS * PIXEL / STEP_MS : 0;
  const int32_t gone = at_most(pass.age_ms / STEP_MS * PIXEL + glide, way * PIXEL);
  const int32_t start = pass.number % 2 == 0 ? gone : way * PIXEL - gone;
  const bool is_last_step = pass.age_ms / STEP_MS + 1 >= way;
  Rgb color;
  set_blended(color, stroke.colors[pass.number % count], stroke.colors[pass.next % count], is_last_step ? glide : 0,
              WHOLE);
  int32_t depth = (stroke.first + 1) * PIXEL - start;
  for (Rgb &pixel : pixels) {
    set_scaled(pixel, color, lift(to_share(at_most(depth, (size + 1) * PIXEL - depth))));
    depth += PIXEL;
  }
}

void pulse(const Stroke &stroke, std::span<Rgb> pixels) {
  const Turn breath(stroke.time_ms, 2048, stroke.colors.size());
  fill_scaled(pixels, stroke.colors[breath.number], arch(breath.phase));
}

// Its edges take a moment, so that they are soft when it is slow. It begins with the first edge behind it.
void blink(const Stroke &stroke, std::span<Rgb> pixels) {
  constexpr int32_t LIT_MS = 500, EDGE_MS = 16;
  const Turn turn(stroke.time_ms + EDGE_MS, 2 * LIT_MS, stroke.colors.size());
  const int32_t age_ms = turn.age_ms;
  fill_scaled(pixels, stroke.colors[turn.number],
              to_share(at_most(age_ms, LIT_MS - age_ms) * (int32_t{WHOLE} / EDGE_MS)));
}

// The colour changes in the rest between two double beats.
void heartbeat(const Stroke &stroke, std::span<Rgb> pixels) {
  constexpr uint32_t REST = 96, FIRST_MS = 340, SECOND_MS = 560;
  const Turn beat(stroke.time_ms, 1500, stroke.colors.size());
  uint32_t strength = 0;
  if (beat.age_ms < FIRST_MS)
    strength = swell(beat.age_ms * round_in(FIRST_MS));
  else if (beat.age_ms < FIRST_MS + SECOND_MS)
    strength = flare((beat.age_ms - FIRST_MS) * round_in(SECOND_MS)) * 7 / 8;
  Rgb color;
  set_blended(color, stroke.colors[beat.number], stroke.colors[beat.next], to_share((beat.phase >> 22) - 3 * WHOLE),
              above(REST, strength));
  fill_pixels(pixels.data(), pixels.size(), color);
}

void fade(const Stroke &stroke, std::span<Rgb> pixels) {
  const TwoOrMore list(stroke.colors);
  const auto colors = list.colors();
  const Turn turn(stroke.time_ms, 3000, colors.size());
  Rgb color;
  set_crossed(color, colors[turn.number], colors[turn.next], ease(turn.phase >> 24));
  fill_pixels(pixels.data(), pixels.size(), color);
}

// The bands that rest keep an ember of the colour that they had.
void alternate(const Stroke &stroke, std::span<Rgb> pixels) {
  constexpr uint32_t EMBER = 72;
  const uint32_t count = stroke.colors.size();
  const Turn turn(stroke.time_ms, 1000, 2 * count);
  const uint32_t swap = to_share((turn.phase >> 22) - 3 * WHOLE);
  Rgb shown[2];
  set_scaled(shown[turn.number % 2], stroke.colors[turn.number % count], above(EMBER, lift(WHOLE - swap)));
  set_blended(shown[turn.next % 2], stroke.colors[(turn.number + count - 1) % count], stroke.colors[turn.next % count],
              swap, above(EMBER, lift(swap)));
  Groups bands(stroke.first, at_most(stroke.size, (stroke.length + 1) / 2));
  for (Rgb &pixel : pixels) {
    set_scaled(pixel, shown[bands.number % 2], WHOLE);
    bands.step();
  }
}

// Each band changes in an eighth of the turn, at a moment of its own.
void dissolve(const Stroke &stroke, std::span<Rgb> pixels) {
  const TwoOrMore list(stroke.colors);
  const auto colors = list.colors();
  const Turn turn(stroke.time_ms, 3500, colors.size());
  const Rgb &from = colors[turn.number], &to = colors[turn.next];
  const int32_t progress = turn.phase >> 21;
  Groups bands(stroke.first, stroke.size);
  for (Rgb &pixel : pixels) {
    set_crossed(pixel, from, to, to_share(progress - (noise(bands.number, turn.number) >> 24) * 6));
    bands.step();
  }
}

void curtain(const Stroke &stroke, std::span<Rgb> pixels) {
  const TwoOrMore list(stroke.colors);
  const auto colors = list.colors();
  const Turn turn(stroke.time_ms, at_most(2000 + stroke.length * 10, 8000), colors.size());
  const Rgb &from = colors[turn.number], &to = colors[turn.next];
  const int32_t edge = at_most(stroke.size, stroke.length) * PIXEL;
  const int32_t slope = (1 << 30) / edge + 1;
  const int32_t opened = uint64_t{turn.phase} * (stroke.length * PIXEL / 2 + edge) >> 32;
  int32_t away = static_cast<int32_t>(2 * stroke.first + 1 - stroke.length) * (PIXEL / 2);
  for (Rgb &pixel : pixels) {
    set_crossed(pixel, from, to, at_most(at_least(opened - (away < 0 ? -away : away), 0), edge) * slope >> 22);
    away += PIXEL;
  }
}

// A block lands in each turn. Many are on their way at once, or a long light would be dark for minutes.
// The first turn fades in, and the last fades the full stack out.
void stack(const Stroke &stroke, std::span<Rgb> pixels) {
  constexpr int32_t PACE = 4, TURNS_WHEN_FULL = 3;
  const int32_t size = at_most(stroke.size, (stroke.length + 3) / 4);
  const int32_t gap = at_most(at_least(stroke.spacing, 1), stroke.length);
  const int32_t blocks = (stroke.length + size - 1) / size;
  const Turn turn(stroke.time_ms, gap * PIXEL / PACE, blocks + TURNS_WHEN_FULL);
  const int32_t missing = at_least(blocks - turn.number, 0);
  const uint32_t open = at_most(at_least(missing * size - stroke.first, 0), pixels.size());
  const int32_t falling = at_least(missing - 1, 0);
  const int32_t lead = falling % stroke.colors.size() * (size + gap);
  const int32_t origin = (falling * size - gap - lead) * PIXEL + turn.age_ms * PACE;
  paint_bands({pixels.first(open), stroke.first}, stroke.colors, size, gap, origin);
  paint_bands({pixels.subspan(open), stroke.first + open}, stroke.colors, size, 0, 0);
  if (turn.number != 0 && turn.next != 0)
    return;
  const uint32_t level = lift((turn.number == 0 ? turn.phase : ~turn.phase) >> 24);
  for (Rgb &pixel : pixels)
    set_scaled(pixel, pixel, level);
}

}  // namespace esphome::tm_leds::effects
