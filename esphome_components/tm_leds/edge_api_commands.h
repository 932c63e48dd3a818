#pragma once

#include "edge_api_reply.h"
#include "edge_api_request.h"
#include "edge_api_wire.h"
#include "edge_string.h"

namespace esphome::tm_leds {

/// Carries out a request for one string and writes its answer, or refuses it and changes nothing.
/// It calls `send_frames` before it writes a status, for which the pixels need not wait.
void run_command(std::span<LedString *const> strings, WirePages &wire_pages, Request &request, Reply &reply,
                 const std::function<void()> &send_frames, bool with_status);
void run_clock(Request &request, std::span<LedString *const> strings, Reply &reply);

}  // namespace esphome::tm_leds
