#pragma once

#include "engine_effects.h"

// Effects that stand still, at once or after running once.

namespace esphome::tm_leds::effects {

void pattern(const Stroke &stroke, std::span<Rgb> pixels);
void blend(const Stroke &stroke, std::span<Rgb> pixels);
void spotlights(const Stroke &stroke, std::span<Rgb> pixels);
void fill(const Stroke &stroke, std::span<Rgb> pixels);
void sunrise(const Stroke &stroke, std::span<Rgb> pixels);

}  // namespace esphome::tm_leds::effects
