#pragma once

#include "led_string.h"
#include "reply.h"

namespace esphome::tm_leds {

/// Carries out a request for one string and writes its answer, or refuses it and changes nothing.
void run_command(std::span<LedString *const> strings, Request &request, Reply &reply);

}  // namespace esphome::tm_leds
