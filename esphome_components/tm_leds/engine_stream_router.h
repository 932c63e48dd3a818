#pragma once

#include "engine_stream.h"

namespace esphome::tm_leds {

/// Hands each datagram to the strings that listen to its protocol.
class StreamRouter {
 public:
  void add(Stream *stream) { this->streams_.push_back(stream); }
  std::span<Stream *const> streams() const { return this->streams_; }

  /// Returns the packet, whose kind is OTHER if no string can use it or its sender is not allowed.
  Packet take(Protocol protocol, std::span<const uint8_t> datagram, Peer from, uint32_t now_ms);
  /// The lowest universe from `first` that a string listens to.
  std::optional<uint16_t> next_universe(Protocol protocol, uint32_t first) const;

 protected:
  std::vector<Stream *> streams_;
};

}  // namespace esphome::tm_leds
