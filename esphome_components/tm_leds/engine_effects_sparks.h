#pragma once

#include "engine_effects.h"

// Effects in which each pixel, or small group of them, has a life of its own.

namespace esphome::tm_leds::effects {

void twinkle(const Stroke &stroke, std::span<Rgb> pixels);
void random_twinkle(const Stroke &stroke, std::span<Rgb> pixels);
void flicker(const Stroke &stroke, std::span<Rgb> pixels);
void fairy_lights(const Stroke &stroke, std::span<Rgb> pixels);
void sparkle(const Stroke &stroke, std::span<Rgb> pixels);
void confetti(const Stroke &stroke, std::span<Rgb> pixels);

}  // namespace esphome::tm_leds::effects
