#pragma once

#include "engine_stream.h"

namespace esphome::tm_leds {

/// Hands each datagram to the strings that listen to its protocol.
class StreamRouter {
 public:
  void add(Stream *stream) { this->streams_.push_back(stream); }
  std::span<Stream *const> streams() const { return this->streams_; }

  /// Returns the packet, whose kind is OTHER if it was late or its sender is not allowed.
  Packet take(Protocol protocol, std::span<const uint8_t> datagram, Peer from, uint32_t now_ms);
  /// The lowest universe from `first` that a string listens to.
  std::optional<uint16_t> next_universe(Protocol protocol, uint32_t first) const;

 protected:
  bool is_late_ddp_(const Packet &packet, Peer from, uint32_t now_ms);

  std::vector<Stream *> streams_;
  /// DDP numbers a sender's packets, whichever string they are for.
  Peer ddp_peer_;
  uint32_t ddp_ms_{0};
  uint8_t ddp_sequence_{0};
};

}  // namespace esphome::tm_leds
