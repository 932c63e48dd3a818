#pragma once

#include "edge_api_reply.h"
#include "edge_api_request.h"
#include "edge_string.h"

// What only clients of protocols 1 and 2 are sent.
//
// Their status has no `mixed`. A zone is {"id", "start", "count", "reversed", "light"}, and `rest` is null if no
// pixel is outside the zones (firmware 0.1 leaves it out). In place of each look stands an object:
//
//   {"on": true, "brightness": 255, "color": 16777215, "kelvin": 0, "effect": 0, "picture": false}
//
// `picture` says that the pixels are painted, or that the string's parts differ; `effect` is then 0. A light that
// is on, and whose built-in effect has other settings than its defaults, has their id as `style`. The request
// `style id` answers with `colors`, which is empty unless a list was given, `speed`, `size`, `spacing` and
// `reverse`. A joined light also has `join`, an object of `play`'s `offset`, `length`, `epoch` and `whole`.

namespace esphome::tm_leds {

/// The keys of a status that tell of the string and its parts.
void write_old_lights(const View &view, Reply &reply);
void describe_style(Request &request, std::span<LedString *const> strings, Reply &reply);

}  // namespace esphome::tm_leds
