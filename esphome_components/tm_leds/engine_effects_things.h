#pragma once

#include "engine_effects.h"

// Effects that draw things, each in a plot of its own: bursts, balls, rings, flames, drops and flakes.

namespace esphome::tm_leds::effects {

void fireworks(const Stroke &stroke, std::span<Rgb> pixels);
void bounce(const Stroke &stroke, std::span<Rgb> pixels);
void ripple(const Stroke &stroke, std::span<Rgb> pixels);
void candle(const Stroke &stroke, std::span<Rgb> pixels);
void rain(const Stroke &stroke, std::span<Rgb> pixels);
void snow(const Stroke &stroke, std::span<Rgb> pixels);

}  // namespace esphome::tm_leds::effects
