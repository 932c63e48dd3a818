#pragma once

#include "engine_look.h"

// A look as the protocol carries it and the preferences keep it; see Snapshots in docs/protocol.md.

namespace esphome::tm_leds {

struct LookBytes {
  /// It is the size of a stored record too, and leaves room for later settings.
  static constexpr size_t CAPACITY = 109;

  std::array<uint8_t, CAPACITY> room{};
  uint8_t size{0};

  std::span<const uint8_t> all() const { return std::span(this->room).first(std::min<size_t>(this->size, CAPACITY)); }
};

LookBytes pack(const Look &look, const Effects &effects);
/// Nothing, if the bytes are not a look with these effects. `effect` stands in for the number that they hold.
std::optional<Look> unpack(std::span<const uint8_t> bytes, const Effects &effects,
                           std::optional<uint16_t> effect = std::nullopt);

}  // namespace esphome::tm_leds
