#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

// The three protocols' bytes, in and out; see docs/streams.md.

namespace esphome::tm_leds {

enum class Protocol : uint8_t { DDP, E131, ARTNET };

template <typename T>
using PerProtocol = std::array<T, 3>;

inline constexpr PerProtocol<Protocol> PROTOCOLS{Protocol::DDP, Protocol::E131, Protocol::ARTNET};
inline constexpr PerProtocol<std::string_view> PROTOCOL_NAMES{"ddp", "e131", "artnet"};
inline constexpr PerProtocol<uint16_t> PROTOCOL_PORTS{4048, 5568, 6454};

constexpr size_t index_of(Protocol protocol) { return static_cast<size_t>(protocol); }

/// An IPv4 address and a port, as plain numbers.
struct Peer {
  uint32_t address{0};
  uint16_t port{0};

  bool operator==(const Peer &) const = default;
};

struct Sender {
  Protocol protocol;
  uint32_t address;
  /// E1.31: a hash of the source's id.
  uint32_t id;

  bool operator==(const Sender &) const = default;
};

/// The packets that a sender sends together arrive less than this apart.
inline constexpr uint32_t STREAM_BURST_MS = 5;

struct Packet {
  enum class Kind : uint8_t {
    MALFORMED,
    /// Of no concern to a receiver of pixels, such as another node's reply.
    OTHER,
    /// Data that must not be shown: a preview, RGBW, or another start code.
    UNUSABLE,
    DATA,
    SYNC,
    /// The sender has finished with the universe.
    END,
    QUERY,
  };

  Kind kind{Kind::MALFORMED};
  Protocol protocol{Protocol::DDP};
  /// DDP: the frame ends with this packet.
  bool pushes{false};
  /// E1.31: the data may be shown without its sync, once that has stopped coming.
  bool forces_sync{false};
  uint8_t priority{100};
  std::optional<uint8_t> sequence{};
  uint16_t universe{0};
  /// E1.31: the universe of a sync packet, or the one that data names. 0 is none.
  uint16_t sync_universe{0};
  /// DDP: the first byte's channel, from 0.
  uint32_t offset{0};
  /// E1.31: a hash of the source's id.
  uint32_t source_id{0};
  std::span<const uint8_t> data{};
};

/// The most that one Ethernet frame holds. An ESP32 does not join fragments.
inline constexpr size_t MAX_DATAGRAM_BYTES = 1472;

Packet read_packet(Protocol protocol, std::span<const uint8_t> bytes);

/// What a device says of itself to a program that looks for it.
struct Node {
  std::string_view name;
  std::string_view version;
  uint32_t address;
  std::array<uint8_t, 6> mac;
};

using NodeReply = std::array<uint8_t, 239>;

/// Each fills the front of `room`, and returns that part.
std::span<const uint8_t> write_ddp_status(const Node &node, NodeReply &room);
/// `number` counts the device's universes, from 1.
std::span<const uint8_t> write_art_poll_reply(const Node &node, uint16_t universe, uint8_t number, NodeReply &room);

}  // namespace esphome::tm_leds
