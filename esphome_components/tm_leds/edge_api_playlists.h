#pragma once

#include "edge_api_reply.h"
#include "edge_api_request.h"
#include "edge_string.h"

// The requests `playlist`, `playlists` and `next_look`.

namespace esphome::tm_leds {

void set_playlist(Request &request, LedString &string, const Part &light);
void write_playlists(const View &view, Reply &reply);
void next_look(Request &request, LedString &string, Part &light);

}  // namespace esphome::tm_leds
