// Effects that draw things, each in a plot of its own: bursts, balls, rings, flames, drops and flakes.

#include "engine_effects_colors.h"
#include "engine_effects_painters.h"
#include "engine_effects_shapes.h"
#include "engine_effects_walks.h"

namespace esphome::tm_leds::effects {

namespace {

/// In fewer pixels a burst or a ring has no room to spread, and one for each pixel would be dear.
uint32_t room_to_spread(const Stroke &stroke) { return at_least(stroke.size + stroke.spacing, 4); }

struct Flame {
  [[gnu::always_inline]] Flame(uint32_t number, uint64_t time_ms)
      : draught(ease(drift(~number, time_ms + number * 389, 10))),
        level(WHOLE - (drift(number, time_ms + number * 97, 8) * above(48, this->draught) * 5 >> 11)) {}

  uint32_t draught, level;
};

constexpr uint32_t WATER = 80;

// Every drop falls on the centre, and its ring fades as it spreads.
[[gnu::noinline]] void rings_from_start(const Stroke &stroke, std::span<Rgb> pixels) {
  const auto accents = accents_of(stroke);
  const int32_t size = stroke.size + 1;
  const uint32_t width = size + at_most(stroke.spacing, stroke.length) / 2, turn = round_in(size * PIXEL);
  const uint32_t fall = (WHOLE / 2 << 16) / stroke.length;
  uint32_t level = (WHOLE << 16) - stroke.first * fall;
  Train rings(accents, width, stroke.first, travelled(stroke, width, accents.size(), 2));
  for (Rgb &pixel : pixels) {
    const uint32_t share = rings.offset < size * PIXEL ? arch(rings.offset * turn) * (level >> 16) >> 8 : 0;
    set_brighter(pixel, stroke.colors[0], WATER, *rings.color, share);
    rings.step();
    level -= fall;
  }
}

}  // namespace

// A burst swells quickly and fades. Two sparks fly on from it.
void fireworks(const Stroke &stroke, std::span<Rgb> pixels) {
  const Window window{pixels, stroke.first};
  const Plots plots(stroke, pixels.size(), room_to_spread(stroke));
  fill_pixels(pixels.data(), pixels.size(), BLACK);
  for (uint32_t plot = plots.begin; plot < plots.end; plot++) {
    const Life life = life_at(plot, stroke.time_ms, 11);
    const Rgb &color = stroke.colors[pick(life.luck, stroke.colors.size())];
    const int32_t centre = plots.place(plot, 32 + (life.luck >> 24) * 3 / 4);
    const uint32_t left = ~life.phase >> 16;
    const uint32_t flown = ~((left * left >> 16) * left);
    const int32_t reach = uint64_t{flown} * (plots.size / 2) >> 32;
    const int32_t radius = at_least(reach, PIXEL);
    const uint32_t level = flare(life.phase);
    window.glow(centre, radius, radius, color, lift(level * level * level >> 16));
    window.glow(centre - reach, PIXEL, PIXEL, color, lift(level));
    window.glow(centre + reach, PIXEL, PIXEL, color, lift(level));
  }
}

// Three balls share a plot, each with a pace and a height of its own. A ball changes colour as it leaves the floor.
void bounce(const Stroke &stroke, std::span<Rgb> pixels) {
  constexpr uint32_t BALLS = 3;
  const Window window{pixels, stroke.first};
  const Plots plots(stroke, pixels.size(), BALLS * (stroke.size + stroke.spacing));
  const auto colors = stroke.colors;
  const int32_t radius = at_least((at_most(plots.size, plots.width / 4) + PIXEL) / 2, PIXEL);
  const uint32_t balls = plots.width < 8 * PIXEL ? 1 : BALLS;
  fill_pixels(pixels.data(), pixels.size(), BLACK);
  for (uint32_t plot = plots.begin; plot < plots.end; plot++) {
    for (uint32_t ball = 0; ball < balls; ball++) {
      const uint32_t name = plot * BALLS + ball;
      const uint32_t luck = noise(~name, 0);
      const uint64_t flown = luck + stroke.time_ms * (round_in(4500) + ball * 250000 + (luck & 0x3FFFF));
      const uint32_t flight = flown >> 32, phase = flown;
      Rgb color;
      set_blended(color, colors[pick(noise(name, flight - 1), colors.size())],
                  colors[pick(noise(name, flight), colors.size())], to_share(phase >> 20), WHOLE);
      // arch() has too few steps for a tall plot.
      const uint32_t height = (phase >> 16) * (~phase >> 16) * (4 - ball);
      const int32_t place = plots.place(plot, 0) + (uint64_t{height} * (plots.width - PIXEL) >> 32);
      window.glow(place, radius, radius, color, WHOLE);
    }
  }
}

// A ring spreads from where a drop fell, and a fainter one follows.
void ripple(const Stroke &stroke, std::span<Rgb> pixels) {
  if (stroke.is_radius) {
    rings_from_start(stroke, pixels);
    return;
  }
  const Window window{pixels, stroke.first};
  const Plots plots(stroke, pixels.size(), room_to_spread(stroke));
  const auto accents = accents_of(stroke);
  const int32_t radius = at_least((at_most(plots.size, plots.width / 3) + PIXEL) / 2, PIXEL);
  fill_scaled(pixels, stroke.colors[0], WATER);
  for (uint32_t plot = plots.begin; plot < plots.end; plot++) {
    const Life life = life_at(plot, stroke.time_ms, 12);
    const Rgb &color = accents[pick(life.luck, accents.size())];
    const int32_t centre = plots.place(plot, life.luck >> 24);
    const int32_t reach = uint64_t{life.phase} * (plots.width - radius) >> 32;
    const uint32_t level = lift(flare(life.phase));
    for (const int32_t side : {-reach, reach}) {
      window.glow(centre + side, radius, radius, color, level);
      window.glow(centre + side / 2, radius, radius, color, level * 3 / 4);
    }
  }
}

// A flame leans and trembles, the more so while a draught passes it. The first colour glows between the flames.
void candle(const Stroke &stroke, std::span<Rgb> pixels) {
  constexpr uint32_t HALO = 64;
  const uint64_t time_ms = stroke.time_ms;
  // With no room to lean, each pixel is a flame.
  if (stroke.size + stroke.spacing == 1) {
    Train bulbs(stroke.colors, 1, stroke.first, 0);
    uint32_t number = stroke.first;
    for (Rgb &pixel : pixels) {
      set_scaled(pixel, *bulbs.color, Flame(number++, time_ms).level);
      bulbs.step();
    }
    return;
  }
  const Window window{pixels, stroke.first};
  const Plots plots(stroke, pixels.size(), stroke.size + stroke.spacing);
  const uint32_t fullest = plots.size / 2 + PIXEL;
  fill_scaled(pixels, stroke.colors[0], HALO);
  for (uint32_t plot = plots.begin; plot < plots.end; plot++) {
    const Flame flame(plot, time_ms);
    const int32_t radius = at_least(fullest * above(96, flame.level) >> 8, PIXEL);
    const int32_t centre = plots.place(plot, 80 + flame.draught * 3 / 8);
    window.glow(centre, radius, radius, stroke.colors[plot % stroke.colors.size()], flame.level);
  }
}

// A drop gathers at a random place, and then runs off, faster and faster.
void rain(const Stroke &stroke, std::span<Rgb> pixels) {
  constexpr uint32_t WET = 72, DROPS = 2;
  const Window window{pixels, stroke.first};
  const Plots plots(stroke, pixels.size(), DROPS * (stroke.size + stroke.spacing));
  const auto colors = stroke.colors;
  const uint32_t time_ms = stroke.time_ms;
  fill_scaled(pixels, colors[0], WET);
  for (uint32_t drop = plots.begin * DROPS; drop < plots.end * DROPS; drop++) {
    const Life life = life_at(drop, time_ms, 11);
    const uint32_t run = (life.phase >> 16) * (life.phase >> 16);
    const int32_t start = plots.place(drop / DROPS, life.luck >> 24);
    const int32_t place = start + (uint64_t{run} * (plots.width - PIXEL) >> 32);
    const int32_t tail = PIXEL + ((plots.size - PIXEL) * lift(life.phase >> 24) >> 8);
    window.glow(place, tail, PIXEL, colors[pick(life.luck, colors.size())], lift(lift(arch(life.phase))));
  }
}

// A flake appears, sways as it drifts on at a pace of its own, and melts.
void snow(const Stroke &stroke, std::span<Rgb> pixels) {
  constexpr uint32_t FLAKES = 4;
  const Window window{pixels, stroke.first};
  const uint32_t width = stroke.size + stroke.spacing;
  const Plots plots(stroke, pixels.size(), FLAKES * width);
  const auto colors = stroke.colors;
  const uint32_t time_ms = stroke.time_ms;
  const uint32_t flakes = at_most(plots.width / (width * PIXEL) + 1, FLAKES);
  const int32_t radius = at_least((at_most(plots.size, plots.width / 3) + PIXEL) / 2, PIXEL);
  const int32_t room = plots.width - radius;
  fill_pixels(pixels.data(), pixels.size(), BLACK);
  for (uint32_t flake = plots.begin * flakes; flake < plots.end * flakes; flake++) {
    const Life life = life_at(flake, time_ms, 13);
    const uint32_t way = (life.phase >> 8) * (96 + (life.luck >> 8 & 127)) + (swell(life.phase * 3 + life.luck) << 20);
    const int32_t place = plots.place(flake / flakes, life.luck >> 24) - room / 3 + (uint64_t{way} * room >> 32);
    window.glow(place, radius, radius, colors[pick(life.luck, colors.size())], lift(lift(arch(life.phase))));
  }
}

}  // namespace esphome::tm_leds::effects
