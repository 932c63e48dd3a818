// Effects that stand still, at once or after running once.

#include "engine_effects_colors.h"
#include "engine_effects_painters.h"
#include "engine_effects_shapes.h"
#include "engine_effects_walks.h"

namespace esphome::tm_leds::effects {

namespace {

/// What a ramp's height, times 16384, gains from one pixel to the next to be at its top on the last.
uint32_t climb_over(uint32_t length) { return (1U << 30) / at_least(length - 1, 1); }

[[gnu::always_inline]] inline uint32_t height_of(uint32_t climbed) { return (climbed + 0x3FFF) >> 14; }

}  // namespace

void pattern(const Stroke &stroke, std::span<Rgb> pixels) {
  paint_bands({pixels, stroke.first}, stroke.colors, stroke.size, stroke.spacing, 0);
}

void blend(const Stroke &stroke, std::span<Rgb> pixels) {
  const TwoOrMore list(stroke.colors);
  const auto colors = list.colors();
  const uint32_t climb = climb_over(stroke.length);
  uint32_t climbed = stroke.first * climb;
  for (Rgb &pixel : pixels) {
    set_from_ramp(pixel, colors, height_of(climbed), WHOLE);
    climbed += climb;
  }
}

void spotlights(const Stroke &stroke, std::span<Rgb> pixels) {
  const int32_t size = at_most(stroke.size, stroke.length);
  const uint32_t turn = round_in((size + 1) * PIXEL);
  Train train(stroke.colors, size + stroke.spacing, stroke.first, 0);
  for (Rgb &pixel : pixels) {
    set_scaled(pixel, *train.color, train.offset < size * PIXEL ? arch((train.offset + PIXEL) * turn) : 0);
    train.step();
  }
}

// About 16 pixels a second, but a short light takes a second and a long one no more than eight.
void fill(const Stroke &stroke, std::span<Rgb> pixels) {
  const auto colors = stroke.colors;
  const int32_t edge = at_most(stroke.size, stroke.length);
  const int32_t way = stroke.length + edge;
  const uint32_t duration_ms = at_most(at_least(way * 64, 1000), 8000);
  const int32_t front = std::min<uint64_t>(stroke.time_ms, duration_ms) * way * PIXEL / duration_ms;
  const int32_t slope = (1 << 22) / edge + 1;
  const uint32_t climb = climb_over(stroke.length);
  uint32_t climbed = stroke.first * climb;
  int32_t depth = front - static_cast<int32_t>(stroke.first) * PIXEL;
  for (Rgb &pixel : pixels) {
    const uint32_t level = lift(at_most(at_least(depth, 0), edge * PIXEL) * slope >> 22);
    set_from_ramp(pixel, colors, height_of(climbed), level);
    climbed += climb;
    depth -= PIXEL;
  }
}

// The middle of the light is some seconds ahead of its ends. The first colour stays until it is bright enough to see.
void sunrise(const Stroke &stroke, std::span<Rgb> pixels) {
  constexpr uint32_t DURATION_MS = 30000;
  constexpr int32_t TOP = 65536, LEAD = TOP / 3;
  const auto colors = stroke.colors;
  const int32_t middle = std::min<uint64_t>(stroke.time_ms, DURATION_MS) * 3 + LEAD / 8;
  const int32_t lag = (LEAD << 14) / stroke.length;
  int32_t away = 2 * stroke.first + 1 - stroke.length;
  for (Rgb &pixel : pixels) {
    const uint32_t height = at_most(at_least(middle - ((away < 0 ? -away : away) * lag >> 14), 0), TOP);
    set_from_ramp(pixel, colors, at_least(height + height / 8 - TOP / 8, 0), lift(lift(height >> 8)));
    away += 2;
  }
}

}  // namespace esphome::tm_leds::effects
