#include "engine_stream_packet.h"

#include <algorithm>

namespace esphome::tm_leds {

namespace {

using Bytes = std::span<const uint8_t>;
using Kind = Packet::Kind;

constexpr size_t UNIVERSE_CHANNELS = 512;

constexpr size_t DDP_HEADER_BYTES = 10;
constexpr uint8_t DDP_VERSION_1 = 0x40, DDP_TIMECODE = 0x10, DDP_STORAGE = 0x08, DDP_REPLY = 0x04, DDP_QUERY = 0x02,
                  DDP_PUSH = 0x01;
constexpr uint8_t DDP_ID_DISPLAY = 1, DDP_ID_STATUS = 251, DDP_ID_ALL = 255;

constexpr std::string_view E131_ID{"ASC-E1.17\0\0\0", 12};
constexpr std::string_view ARTNET_ID{"Art-Net\0", 8};
constexpr uint16_t ART_POLL = 0x2000, ART_POLL_REPLY = 0x2100, ART_DMX = 0x5000, ART_SYNC = 0x5200;

uint16_t big16(Bytes bytes, size_t at) { return bytes[at] << 8 | bytes[at + 1]; }
uint32_t big32(Bytes bytes, size_t at) { return uint32_t{big16(bytes, at)} << 16 | big16(bytes, at + 2); }
uint16_t little16(Bytes bytes, size_t at) { return bytes[at] | bytes[at + 1] << 8; }

bool has_text(Bytes bytes, size_t at, std::string_view text) {
  return std::equal(text.begin(), text.end(), bytes.begin() + at);
}

Kind read_ddp(Bytes bytes, Packet &packet) {
  if (bytes.size() < DDP_HEADER_BYTES || (bytes[0] & 0xC0) != DDP_VERSION_1)
    return Kind::MALFORMED;
  const uint8_t flags = bytes[0];
  const uint8_t id = bytes[3];
  if ((flags & (DDP_REPLY | DDP_QUERY)) != 0)
    return (flags & DDP_REPLY) == 0 && id == DDP_ID_STATUS ? Kind::QUERY : Kind::OTHER;
  const size_t header = DDP_HEADER_BYTES + ((flags & DDP_TIMECODE) != 0 ? 4 : 0);
  const size_t length = big16(bytes, 8);
  packet.offset = big32(bytes, 4);
  if (bytes.size() < header + length || packet.offset > UINT32_MAX - length)
    return Kind::MALFORMED;
  // Senders fill the type as they like, so only one that says RGBW is refused.
  const bool is_rgbw = (bytes[2] & 0x38) == 0x18;
  if (is_rgbw || (flags & DDP_STORAGE) != 0 || (id > DDP_ID_DISPLAY && id != DDP_ID_ALL))
    return Kind::UNUSABLE;
  packet.pushes = (flags & DDP_PUSH) != 0;
  if ((bytes[1] & 15) != 0)
    packet.sequence = bytes[1] & 15;
  packet.data = bytes.subspan(header, length);
  return length != 0 ? Kind::DATA : packet.pushes ? Kind::SYNC : Kind::OTHER;
}

Kind read_e131(Bytes bytes, Packet &packet) {
  static constexpr size_t SYNC_BYTES = 49, HEADER_BYTES = 126;
  static constexpr uint32_t ROOT_DATA = 4, ROOT_EXTENDED = 8, FRAMING_SYNC = 1, FRAMING_DATA = 2;
  static constexpr uint8_t PREVIEW = 0x80, TERMINATED = 0x40, FORCE_SYNC = 0x20;
  if (bytes.size() < SYNC_BYTES || !has_text(bytes, 4, E131_ID))
    return Kind::MALFORMED;
  for (const uint8_t byte : bytes.subspan(22, 16))
    packet.source_id = packet.source_id * 16777619 ^ byte;
  if (big32(bytes, 18) == ROOT_EXTENDED) {
    packet.sync_universe = big16(bytes, 45);
    return big32(bytes, 40) == FRAMING_SYNC ? Kind::SYNC : Kind::OTHER;
  }
  if (big32(bytes, 18) != ROOT_DATA || big32(bytes, 40) != FRAMING_DATA || bytes.size() < HEADER_BYTES)
    return Kind::MALFORMED;
  // The packet's count includes the start code.
  const size_t length = size_t{big16(bytes, 123)} - 1;
  packet.priority = bytes[108];
  packet.sync_universe = big16(bytes, 109);
  packet.sequence = bytes[111];
  packet.forces_sync = (bytes[112] & FORCE_SYNC) != 0;
  packet.universe = big16(bytes, 113);
  if (bytes[117] != 2 || length > UNIVERSE_CHANNELS || bytes.size() < HEADER_BYTES + length || packet.priority > 200 ||
      packet.universe == 0 || packet.universe > 63999)
    return Kind::MALFORMED;
  if ((bytes[112] & PREVIEW) != 0)
    return Kind::UNUSABLE;
  if ((bytes[112] & TERMINATED) != 0)
    return Kind::END;
  packet.data = bytes.subspan(HEADER_BYTES, length);
  return bytes[125] == 0 ? Kind::DATA : Kind::UNUSABLE;
}

Kind read_artnet(Bytes bytes, Packet &packet) {
  static constexpr size_t SHORTEST_BYTES = 12, HEADER_BYTES = 18;
  if (bytes.size() < SHORTEST_BYTES || !has_text(bytes, 0, ARTNET_ID))
    return Kind::MALFORMED;
  const uint16_t opcode = little16(bytes, 8);
  if (opcode != ART_DMX)
    return opcode == ART_SYNC ? Kind::SYNC : opcode == ART_POLL ? Kind::QUERY : Kind::OTHER;
  if (bytes.size() <= HEADER_BYTES)
    return Kind::MALFORMED;
  const size_t length = big16(bytes, 16);
  const Bytes data = bytes.subspan(HEADER_BYTES);
  packet.universe = little16(bytes, 14);
  // Hyperion rounds an odd length up, and does not send the extra byte.
  if (length == 0 || length > UNIVERSE_CHANNELS || length > data.size() + 1 || packet.universe > 32767)
    return Kind::MALFORMED;
  if (bytes[12] != 0)
    packet.sequence = bytes[12];
  packet.data = data.first(std::min(length, data.size()));
  return Kind::DATA;
}

/// Writes as much as fits in `room` bytes, and returns the end.
size_t put_text(NodeReply &reply, size_t at, std::string_view text, size_t room = 32) {
  return std::ranges::copy(text.substr(0, room), reply.begin() + at).out - reply.begin();
}

}  // namespace

Packet read_packet(Protocol protocol, std::span<const uint8_t> bytes) {
  static constexpr PerProtocol<Kind (*)(Bytes, Packet &)> READERS{read_ddp, read_e131, read_artnet};
  Packet packet{.protocol = protocol};
  packet.kind = READERS[index_of(protocol)](bytes, packet);
  return packet;
}

std::span<const uint8_t> write_ddp_status(const Node &node, NodeReply &room) {
  room = {DDP_VERSION_1 | DDP_REPLY | DDP_PUSH, 0, 0, DDP_ID_STATUS};
  size_t end = DDP_HEADER_BYTES;
  // ESPHome's names need no escaping.
  const std::array<std::string_view, 5> parts{R"({"status":{"man":"tm_leds","mod":")", node.name, R"(","ver":")",
                                              node.version, R"("}})"};
  for (const std::string_view part : parts)
    end = put_text(room, end, part, 40);
  room[9] = end - DDP_HEADER_BYTES;
  return std::span(room).first(end);
}

std::span<const uint8_t> write_art_poll_reply(const Node &node, uint16_t universe, uint8_t number, NodeReply &room) {
  static constexpr uint16_t PORT = PROTOCOL_PORTS[index_of(Protocol::ARTNET)];
  room = {};
  put_text(room, 0, ARTNET_ID);
  room[9] = ART_POLL_REPLY >> 8;
  for (size_t i = 0; i < 4; i++)
    room[10 + i] = room[207 + i] = node.address >> (24 - 8 * i);
  room[14] = PORT & 0xFF;
  room[15] = PORT >> 8;
  room[18] = universe >> 8;
  room[19] = universe >> 4 & 15;
  room[21] = 0xFF;  // The code for a maker that has none.
  put_text(room, 26, node.name, 17);
  put_text(room, put_text(room, 44, "tm_leds "), node.name, 55);
  room[173] = 1;     // One port,
  room[174] = 0x80;  // which is an output.
  room[190] = universe & 15;
  std::ranges::copy(node.mac, room.begin() + 201);
  room[211] = number;
  room[212] = 0x08;  // Universes have 15 bits.
  return room;
}

}  // namespace esphome::tm_leds
