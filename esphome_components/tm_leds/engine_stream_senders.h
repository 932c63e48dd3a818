#pragma once

#include <vector>

#include "engine_stream_input.h"
#include "engine_stream_numbering.h"

namespace esphome::tm_leds {

/// Who may write a string's channels.
///
/// One sender has the whole string, except that E1.31's sources have it universe by universe. One of those
/// leads: it is the one that is reported, and it wins a universe from any other of its priority.
class StreamSenders {
 public:
  enum class Verdict : uint8_t {
    /// Another sender has those channels.
    REFUSED,
    /// The sender is right, but a newer packet has come before this one.
    LATE,
    ADMITTED,
    /// Admitted, as the first packet of a stream that replaces whatever was there.
    BEGINS,
  };

  void make_room(Protocol protocol, const StreamInput &input);

  /// `lane` counts the string's universes from 0. For DDP, it is lane_at() the packet's first channel.
  Verdict admit(const Sender &sender, const Packet &packet, size_t lane, uint32_t now_ms);
  static size_t lane_at(uint32_t channel) { return channel / DDP_PACKET_CHANNELS % DDP_LANES; }
  /// The source has finished with a universe. Returns true if that was the last one that any source had.
  bool end(const Sender &sender, size_t lane);
  /// Frees a universe, and returns true, if its source has ended or been silent and no rival is about to take it.
  bool expire(size_t lane, uint32_t timeout_ms, uint32_t now_ms);
  /// Gives up on those who have the string. Returns whether a rival is there to take it.
  bool hand_on(uint32_t now_ms);
  void clear() { this->lead_.reset(); }

  const std::optional<Sender> &lead() const { return this->lead_; }
  /// Whether it has the string, or any universe of it.
  bool has(const Sender &sender) const;
  /// Whether another that wants the string, or had it, has been heard lately.
  bool has_rival(uint32_t now_ms) const;
  uint32_t silence_ms(uint32_t now_ms) const { return now_ms - this->heard_ms_; }

 protected:
  static constexpr uint32_t DDP_PACKET_CHANNELS = 1440;
  static constexpr size_t DDP_LANES = 16;

  /// One universe, or one DDP offset.
  struct Lane {
    /// These are no priorities, which end at 200.
    static constexpr uint8_t FREE = 255, ENDED = 254;

    /// Whose packets these are: the key of an E1.31 source, or a DDP offset.
    uint32_t owner{0};
    uint32_t heard_ms{0};
    uint8_t priority{FREE};
    Numbering numbering{};

    bool is_held() const { return this->priority < ENDED; }
    bool is_held_by(uint32_t key) const { return this->owner == key && this->is_held(); }
  };

  bool shares_string_with_(const Sender &sender, uint32_t now_ms) const;
  bool yields_string_(uint8_t priority, uint32_t now_ms) const;
  void begin_(const Sender &sender);
  bool claim_(Lane &lane, const Sender &sender, uint8_t priority, uint32_t now_ms);
  /// On any universe, since a source may leave out those that have not changed.
  bool was_heard_(const Lane &lane, uint32_t within_ms, uint32_t now_ms) const;
  void look_for_shared_counter_(size_t lane, uint8_t number);

  std::vector<Lane> lanes_;
  std::optional<Sender> lead_;
  uint32_t heard_ms_{0};
  std::optional<uint32_t> rival_ms_;
  /// The lead has gone, and is kept only until a rival takes over.
  bool is_vacant_{false};
  bool shares_counter_{false};
  size_t last_lane_{0};
  uint8_t last_number_{0};
};

}  // namespace esphome::tm_leds
