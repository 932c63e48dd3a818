#pragma once

#include <bitset>
#include <functional>
#include <vector>

#include "engine.h"
#include "engine_stream_packet.h"

namespace esphome::tm_leds {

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
};

/// One string's stream: chooses the sender, and puts its packets together into whole frames.
class Stream {
 public:
  /// streams.py has the same number.
  static constexpr size_t MAX_UNIVERSES = 128;

  struct Sender {
    Protocol protocol;
    uint32_t address;
    uint32_t id;

    bool operator==(const Sender &) const = default;
  };

  Stream(Engine &engine, const uint16_t *gamma) : engine_(engine), feed_{.pixels = {}, .gamma = gamma} {}

  void set_input(Protocol protocol, const StreamInput &input) { this->inputs_[index_of(protocol)] = input; }
  /// With none, any sender is allowed.
  void allow_network(uint32_t address, uint32_t mask) { this->networks_.push_back({address, mask}); }
  /// `pixels` is room for the whole string. `show` has a frame read from there, if the line has room for it.
  void start(std::span<Rgb> pixels, std::function<void()> show);
  void set_allowed(bool allowed);

  /// Takes data, a sync or an end, and returns false if none of it is for this string.
  bool take(const Packet &packet, Peer from, uint32_t now_ms);
  void count_dropped() { this->feed_.dropped++; }
  void count_malformed() { this->malformed_++; }
  /// Ends the frame or the stream that has been waited for too long.
  void advance(uint32_t now_ms);

  const StreamInput &input(Protocol protocol) const { return this->inputs_[index_of(protocol)]; }
  bool allows(uint32_t address) const;
  bool is_allowed() const { return this->is_allowed_; }
  /// Whose pixels cover the string.
  std::optional<Sender> shown_sender() const { return this->feed_.covers ? this->sender_ : std::nullopt; }
  const Feed &feed() const { return this->feed_; }
  uint32_t malformed() const { return this->malformed_; }

 protected:
  struct Network {
    uint32_t address;
    uint32_t mask;
  };

  /// The string's share of a packet.
  struct Piece {
    uint32_t first{0};
    /// How many channels it stands for, though a short universe has fewer bytes.
    uint32_t count{0};
    std::span<const uint8_t> bytes{};
  };

  /// What has come of the frame that is arriving.
  struct Progress {
    uint32_t channels{0};
    uint32_t first_piece{0};
    uint32_t last_piece{0};
    std::optional<uint8_t> sequence{};
  };

  struct Sync {
    Sender sender;
    uint32_t at_ms;
    uint16_t universe;
    /// The sender's data had asked for it.
    bool was_named;

    bool is_lost(uint32_t now_ms) const;
  };

  Piece piece_of_(const Packet &packet) const;
  /// Whether the sender has the string, or gets it now.
  bool admit_(const Sender &sender, const Packet &packet, uint32_t now_ms);
  bool is_in_order_(const Packet &packet, uint32_t now_ms);
  void add_(const Piece &piece, const Packet &packet, uint32_t now_ms);
  bool begins_frame_(const Piece &piece, const Packet &packet, uint32_t now_ms) const;
  void take_sync_(const Sender &sender, const Packet &packet, uint32_t now_ms);
  bool awaits_sync_(uint32_t now_ms) const;
  /// E1.31 has a source's output stand still when the sync that it names stops, unless it sets force sync.
  bool insists_on_sync_() const;
  void lose_sync_(uint32_t now_ms);
  void finish_frame_();
  void lose_sender_(uint32_t now_ms);
  void uncover_();

  Engine &engine_;
  PerProtocol<StreamInput> inputs_{};
  std::vector<Network> networks_;
  std::function<void()> show_;
  Feed feed_;
  uint32_t malformed_{0};
  bool is_allowed_{true};

  /// Who has the string, and what its last packet said.
  std::optional<Sender> sender_;
  uint32_t heard_ms_{0};
  int16_t priority_{0};
  uint16_t port_{0};
  uint16_t sync_universe_{0};
  bool forces_sync_{false};
  std::array<uint8_t, MAX_UNIVERSES> sequences_{};
  std::bitset<MAX_UNIVERSES> has_sequence_;
  /// When another was last turned away.
  std::optional<uint32_t> rival_ms_;
  std::optional<Sync> sync_;
  Progress progress_;
  /// The sender left a part of the string out of its last frame.
  bool sends_parts_{false};
};

}  // namespace esphome::tm_leds
