#pragma once

#include <span>

#include "engine_color.h"

// The function of each row in engine_effects.cpp, by the file that holds it.

namespace esphome::tm_leds {

// Including engine_effects.h would make a cycle, because its source includes this.
struct Stroke;

namespace effects {

using Painter = void(const Stroke &stroke, std::span<Rgb> pixels);

// engine_effects_still.cpp
Painter pattern, blend, spotlights, fill, sunrise;
// engine_effects_moving.cpp
Painter rainbow, color_wipe, chase, marquee, comet, wave, flow, crossing;
// engine_effects_turns.cpp
Painter scan, pulse, blink, heartbeat, fade, alternate, dissolve, curtain, stack;
// engine_effects_sparks.cpp
Painter twinkle, random_twinkle, flicker, fairy_lights, sparkle, confetti;
// engine_effects_things.cpp
Painter fireworks, bounce, ripple, candle, rain, snow;
// engine_effects_nature.cpp
Painter fire, aurora, ocean, lightning;

}  // namespace effects

}  // namespace esphome::tm_leds
