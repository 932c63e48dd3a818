#pragma once

#include "engine_effects.h"

// Effects that do one thing after another: a pass, a breath, a change of colour.

namespace esphome::tm_leds::effects {

void scan(const Stroke &stroke, std::span<Rgb> pixels);
void pulse(const Stroke &stroke, std::span<Rgb> pixels);
void heartbeat(const Stroke &stroke, std::span<Rgb> pixels);
void fade(const Stroke &stroke, std::span<Rgb> pixels);
void alternate(const Stroke &stroke, std::span<Rgb> pixels);
void dissolve(const Stroke &stroke, std::span<Rgb> pixels);
void curtain(const Stroke &stroke, std::span<Rgb> pixels);
void stack(const Stroke &stroke, std::span<Rgb> pixels);

}  // namespace esphome::tm_leds::effects
