#pragma once

#include "edge_api_reply.h"
#include "edge_api_request.h"
#include "edge_string.h"

// The requests for effects and their settings; see Looks in docs/protocol.md.

namespace esphome::tm_leds {

void run_play(Request &request, LedString &string, Part &light);
void list_effects(Request &request, const Effects &effects, Reply &reply);
void list_palettes(Request &request, Reply &reply);
/// What a status calls a look's settings. `with_join` adds its place among the lights that it is joined to.
uint32_t style_id(const Look &look, bool with_join);
void describe_style(Request &request, std::span<LedString *const> strings, Reply &reply);
void run_clock(Request &request, std::span<LedString *const> strings, Reply &reply);

}  // namespace esphome::tm_leds
