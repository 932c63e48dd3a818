#pragma once

#include "edge_api_reply.h"
#include "edge_api_request.h"
#include "edge_string.h"

// What only clients of protocols 1 and 2 are sent.

namespace esphome::tm_leds {

/// The keys of a status that tell of the string and its parts.
void write_old_lights(const View &view, Reply &reply);
void describe_style(Request &request, std::span<LedString *const> strings, Reply &reply);

}  // namespace esphome::tm_leds
