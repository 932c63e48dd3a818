#pragma once

#include "edge_api_reply.h"
#include "edge_api_request.h"
#include "edge_string.h"

// The protocol's answers; see docs/protocol.md.

namespace esphome::tm_leds {

void write_facts(const LedString &string, Reply &reply);
/// From pixel `start`, as many as fit.
void write_gaps(const Layout &layout, uint32_t start, Reply &reply);
/// The keys of a status, in an object that the caller opens and closes.
void write_status(const LedString &string, size_t index, bool has_snapshots, Reply &reply);
/// The strings that changed after `revision`, oldest change first, as many as fit.
void write_changes(std::span<LedString *const> strings, uint32_t revision, bool has_snapshots, Reply &reply);
void write_pixels(const View &view, const Part &light, uint32_t start, Reply &reply);
void write_picture(const View &view, const ZonePlace &line, uint32_t start, Reply &reply);
/// Its keys, as with a status.
void write_refusal(const Refusal &refusal, Reply &reply);

}  // namespace esphome::tm_leds
