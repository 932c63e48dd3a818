#pragma once

#include "engine_effects.h"

// Effects that cover the light with a shifting field of flame, sky or water.

namespace esphome::tm_leds::effects {

void fire(const Stroke &stroke, std::span<Rgb> pixels);
void aurora(const Stroke &stroke, std::span<Rgb> pixels);
void ocean(const Stroke &stroke, std::span<Rgb> pixels);
void lightning(const Stroke &stroke, std::span<Rgb> pixels);

}  // namespace esphome::tm_leds::effects
