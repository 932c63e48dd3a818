#pragma once

#include "engine_effects.h"

// Effects in which an endless row of bands or colours travels along the light.

namespace esphome::tm_leds::effects {

void rainbow(const Stroke &stroke, std::span<Rgb> pixels);
void color_wipe(const Stroke &stroke, std::span<Rgb> pixels);
void chase(const Stroke &stroke, std::span<Rgb> pixels);
void marquee(const Stroke &stroke, std::span<Rgb> pixels);
void comet(const Stroke &stroke, std::span<Rgb> pixels);
void wave(const Stroke &stroke, std::span<Rgb> pixels);
void flow(const Stroke &stroke, std::span<Rgb> pixels);
void crossing(const Stroke &stroke, std::span<Rgb> pixels);

}  // namespace esphome::tm_leds::effects
