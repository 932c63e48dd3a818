#pragma once

#include <cstring>
#include <functional>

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

/// Reads a value from the front of `bytes`, and moves past it. False if they are too few.
template <typename Byte, typename T>
bool take_bytes(std::span<Byte> &bytes, T &value) {
  if (bytes.size() < sizeof(T))
    return false;
  memcpy(&value, bytes.data(), sizeof(T));
  bytes = bytes.subspan(sizeof(T));
  return true;
}

LookBytes pack(const Look &look, const Effects &effects);
/// Nothing, if the bytes are not a look with these effects. `effect` stands in for the number that they hold.
std::optional<Look> unpack(std::span<const uint8_t> bytes, const Effects &effects,
                           std::optional<uint16_t> effect = std::nullopt);
void change_effect(std::span<uint8_t> look, const std::function<void(uint16_t &)> &change);

}  // namespace esphome::tm_leds
