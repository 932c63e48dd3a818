#pragma once

#include <algorithm>

#include "engine_stream_packet.h"

namespace esphome::tm_leds {

/// A string's share of a packet.
struct StreamPiece {
  /// The string's channel, from 0.
  uint32_t first{0};
  /// How many channels it stands for, though a short universe has fewer bytes. 0 if it has none of the string's.
  uint32_t count{0};
  std::span<const uint8_t> bytes{};
};

/// Where a string's channels are in one protocol.
struct StreamInput {
  /// 0 if the string does not listen.
  uint32_t timeout_ms{0};
  /// From 0: in DDP's one run of channels, or in the first universe.
  uint32_t first_channel{0};
  uint16_t first_universe{0};
  uint16_t universe_count{0};
  uint16_t channels_per_universe{0};

  bool listens() const { return this->timeout_ms != 0; }
  bool has_universe(uint16_t universe) const {
    return static_cast<uint16_t>(universe - this->first_universe) < this->universe_count;
  }

  /// `channels` is how many the string has.
  StreamPiece piece_of(const Packet &packet, uint32_t channels) const {
    uint32_t start = packet.offset;
    uint32_t end = start + packet.data.size();
    if (packet.protocol != Protocol::DDP) {
      if (!this->has_universe(packet.universe))
        return {};
      start = (packet.universe - this->first_universe) * this->channels_per_universe;
      end = start + this->channels_per_universe;
    }
    const uint32_t first = std::max(start, this->first_channel);
    end = std::min(end, this->first_channel + channels);
    if (first >= end)
      return {};
    const auto bytes = packet.data.subspan(std::min<size_t>(first - start, packet.data.size()));
    return {first - this->first_channel, end - first, bytes.first(std::min<size_t>(end - first, bytes.size()))};
  }
};

}  // namespace esphome::tm_leds
