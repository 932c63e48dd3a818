#pragma once

#include <concepts>

#include "esphome/components/light/light_call.h"

// Stops a build that would link, but in which `--wrap` would catch no call; see edge_effect_light.h.
// At least two sources must include this.

namespace esphome::tm_leds {

/// The linker knows perform() by a name that spells out its arguments, and would pass an overload by.
template <typename C>
concept HasOnePlainPerform =
    std::same_as<decltype(&C::perform), void (C::*)()> || std::same_as<decltype(&C::perform), void (C::*)() noexcept>;

static_assert(HasOnePlainPerform<light::LightCall>,
              "tm_leds: This ESPHome has changed LightCall::perform(), so the strings would ignore their light's "
              "commands. Update tm_leds, or go back to the ESPHome that you last built with.");

}  // namespace esphome::tm_leds

// The linker wraps only calls from one object file to another, and -flto merges them. No macro tells of
// that, but the assembler then meets these lines twice.
asm(".ifdef .Ltm_leds_seen\n"
    ".error \"tm_leds: With link-time optimisation, the strings would ignore their light's commands. "
    "Remove -flto from the build.\"\n"
    ".endif\n"
    ".set .Ltm_leds_seen, 1\n");
