#pragma once

#include "edge_api_reply.h"
#include "edge_api_request.h"

// The requests that list what the firmware has: effects, their settings, and palettes.

namespace esphome::tm_leds {

void list_effects(Request &request, const Effects &effects, Reply &reply);
void list_settings(Request &request, Reply &reply);
void list_palettes(Request &request, Reply &reply);

}  // namespace esphome::tm_leds
