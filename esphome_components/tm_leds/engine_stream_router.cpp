#include "engine_stream_router.h"

namespace esphome::tm_leds {

using Kind = Packet::Kind;

Packet StreamRouter::take(Protocol protocol, std::span<const uint8_t> datagram, Peer from, uint32_t now_ms) {
  Packet packet = read_packet(protocol, datagram);
  const auto each_listener = [&](auto visit) {
    for (Stream *stream : this->streams_) {
      if (stream->input(protocol).listens())
        visit(*stream);
    }
  };

  bool is_allowed = false;
  bool is_taken = false;
  each_listener([&](Stream &stream) {
    is_allowed |= stream.allows(from.address);
    if (packet.kind == Kind::DATA || packet.kind == Kind::SYNC || packet.kind == Kind::END)
      is_taken |= stream.take(packet, from, now_ms);
  });
  if (packet.kind == Kind::MALFORMED) {
    each_listener([](Stream &stream) { stream.count_malformed(); });
  } else if (packet.kind == Kind::UNUSABLE || (packet.kind == Kind::DATA && !is_taken)) {
    each_listener([](Stream &stream) { stream.count_dropped(); });
    packet.kind = Kind::OTHER;
  }
  if (!is_allowed)
    packet.kind = Kind::OTHER;
  return packet;
}

std::optional<uint16_t> StreamRouter::next_universe(Protocol protocol, uint32_t first) const {
  std::optional<uint16_t> lowest;
  for (const Stream *stream : this->streams_) {
    const StreamInput &input = stream->input(protocol);
    const uint32_t next = std::max<uint32_t>(first, input.first_universe);
    if (next < uint32_t{input.first_universe} + input.universe_count && next < lowest.value_or(UINT16_MAX))
      lowest = next;
  }
  return lowest;
}

}  // namespace esphome::tm_leds
