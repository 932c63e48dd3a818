// Effects in which an endless row of bands or colours travels along the light.

#include "engine_effects_colors.h"
#include "engine_effects_painters.h"
#include "engine_effects_shapes.h"
#include "engine_effects_walks.h"

namespace esphome::tm_leds::effects {

namespace {

/// A wider gap would only keep the light dark for longer.
uint32_t gap_of(const Stroke &stroke) { return at_most(stroke.spacing, stroke.length); }

}  // namespace

void rainbow(const Stroke &stroke, std::span<Rgb> pixels) {
  const TwoOrMore list(stroke.colors);
  const auto colors = list.colors();
  const uint32_t turn = round_in(stroke.size * colors.size());
  uint32_t phase = stroke.first * turn - phase_at(stroke, 2200 * colors.size());
  for (Rgb &pixel : pixels) {
    set_from_wheel(pixel, colors, phase);
    phase += turn;
  }
}

// Bands differ in brightness too, or one colour and tied outputs would show nothing.
void color_wipe(const Stroke &stroke, std::span<Rgb> pixels) {
  constexpr uint32_t STEP_MS = 100;
  const auto colors = stroke.colors;
  const uint32_t floor = colors.size() > 1 ? 176 : 72;
  const auto set_band = [&](Rgb &color, uint32_t number) __attribute__((always_inline)) {
    const uint32_t luck = noise(number, 0);
    set_scaled(color, colors[pick(luck, colors.size())], above(floor, luck >> 24));
  };
  const uint64_t entered = stroke.time_ms / (STEP_MS * stroke.size);
  const uint32_t age_ms = stroke.time_ms - entered * (STEP_MS * stroke.size);
  const int32_t glide = stroke.is_slow ? age_ms % STEP_MS * WHOLE / STEP_MS : 0;
  Groups bands(stroke.first + stroke.size - age_ms / STEP_MS, stroke.size);
  bands.number -= entered;
  Rgb before, color;
  set_band(before, bands.number - 1);
  set_band(color, bands.number);
  for (Rgb &pixel : pixels) {
    if (glide != 0 && bands.offset == 0)
      set_blended(pixel, color, before, glide, WHOLE);
    else
      set_scaled(pixel, color, WHOLE);
    if (bands.step()) {
      set_scaled(before, color, WHOLE);
      set_band(color, bands.number);
    }
  }
}

void chase(const Stroke &stroke, std::span<Rgb> pixels) {
  const TwoOrMore list(stroke.colors);
  const auto colors = stroke.spacing == 0 ? list.colors() : stroke.colors;
  const uint32_t gap = gap_of(stroke);
  paint_bands({pixels, stroke.first}, colors, stroke.size, gap, travelled(stroke, stroke.size + gap, colors.size(), 2));
}

// As on a theatre's sign, each bulb keeps its colour, and the light hops from one to the next.
void marquee(const Stroke &stroke, std::span<Rgb> pixels) {
  constexpr uint32_t STEP_MS = 360, EMBER = 64;
  const uint32_t width = stroke.size + at_least(gap_of(stroke), 1);
  const Turn turn(stroke.time_ms, STEP_MS, width);
  const int32_t origin = turn.number * PIXEL + to_share((turn.phase >> 22) - 3 * WHOLE);
  const int32_t band = stroke.size * PIXEL;
  Train bulbs(stroke.colors, 1, stroke.first, 0);
  Train lit(stroke.colors.first(1), width, stroke.first, origin);
  for (Rgb &pixel : pixels) {
    const uint32_t cover = to_share(at_least(band - lit.offset, lit.offset + PIXEL - lit.period));
    set_scaled(pixel, *bulbs.color, above(EMBER, lift(cover)));
    bulbs.step();
    lit.step();
  }
}

// A car holds a tail, its head, and the gap in front. The first head enters at pixel 0.
void comet(const Stroke &stroke, std::span<Rgb> pixels) {
  const uint32_t width = stroke.size + 1 + at_least(gap_of(stroke) - 1, 0);
  const int32_t head = stroke.size * PIXEL;
  const uint32_t slope = (1U << 30) / head + 1;
  Train train(stroke.colors, width, stroke.first, travelled(stroke, width, stroke.colors.size(), 4) - head);
  for (Rgb &pixel : pixels) {
    const int32_t ahead = train.offset - head;
    uint32_t share = lift(to_share(PIXEL - (ahead < 0 ? -ahead : ahead)));
    if (ahead < 0)
      share = at_least(share, train.offset * slope >> 22);
    set_scaled(pixel, *train.color, share);
    train.step();
  }
}

void wave(const Stroke &stroke, std::span<Rgb> pixels) {
  const uint32_t width = at_least(stroke.size, 2);
  const uint32_t turn = round_in(width * PIXEL);
  Train train(stroke.colors, width, stroke.first, travelled(stroke, width, stroke.colors.size(), 1));
  for (Rgb &pixel : pixels) {
    set_scaled(pixel, *train.color, arch(train.offset * turn));
    train.step();
  }
}

// A current that runs the other way stretches and squeezes the colours.
void flow(const Stroke &stroke, std::span<Rgb> pixels) {
  const TwoOrMore list(stroke.colors);
  const auto colors = list.colors();
  const uint32_t turn = round_in(stroke.size * colors.size());
  const uint32_t eddy_turn = round_in(stroke.size * 5);
  const uint32_t pull = round_in(colors.size() * WHOLE) * 3 / 2;
  uint32_t phase = stroke.first * turn - phase_at(stroke, 1500 * colors.size());
  uint32_t eddy = stroke.first * eddy_turn + phase_at(stroke, 5300);
  for (Rgb &pixel : pixels) {
    set_from_wheel(pixel, colors, phase + swell(eddy) * pull);
    phase += turn;
    eddy += eddy_turn;
  }
}

void crossing(const Stroke &stroke, std::span<Rgb> pixels) {
  const int32_t size = at_most(stroke.size, (stroke.length + 1) / 2) + 1;
  const uint32_t width = size + at_least(gap_of(stroke) - 1, 0);
  const uint32_t turn = round_in(size * PIXEL);
  // At the full pace, a short light would only seem to blink.
  const int32_t origin = travelled(stroke, width, stroke.colors.size(), stroke.length < 16 ? 1 : 2);
  Train out(stroke.colors, width, stroke.first, origin);
  Train back(stroke.colors, width, stroke.first, -origin);
  for (Rgb &pixel : pixels) {
    set_brighter(pixel, *out.color, out.offset < size * PIXEL ? arch(out.offset * turn) : 0, *back.color,
                 back.offset < size * PIXEL ? arch(back.offset * turn) : 0);
    out.step();
    back.step();
  }
}

}  // namespace esphome::tm_leds::effects
