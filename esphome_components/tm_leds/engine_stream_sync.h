#pragma once

#include "engine_stream_packet.h"

namespace esphome::tm_leds {

/// Says whether a sender's frames wait for its sync, which in DDP is the push.
///
/// An access point holds a broadcast or multicast until its next beacon, so a sync can come many frames
/// after its data. Such syncs are ignored until they are prompt again. This goes by the order and the time
/// of the packets alone, since the same address is prompt on one network and late on the next.
class StreamSync {
 public:
  /// Forgets what it knows, unless that is of this sender.
  void follow(const Sender &sender);
  void note_data(const Packet &packet, uint32_t now_ms);
  /// The last data was the first of a frame, and came this long after the data before it.
  void note_frame(uint32_t pause_ms);
  /// Returns whether the sync is for the data that has come, and should show it.
  bool take(const Packet &packet, uint32_t now_ms);
  /// Forgets a sync that has stopped, unless frames must go on waiting for it.
  void advance(uint32_t now_ms);

  /// Whether a frame must wait.
  bool holds(uint32_t now_ms) const;
  bool is_lost(uint32_t now_ms) const;
  /// The sync that was just taken came with data, and no more of its frame is to be expected.
  bool ends_data() const { return this->comes_with_data_ && !this->pushes_each_row_; }
  /// The sync that was just taken followed its own frame, as those before it did.
  bool is_in_step() const { return this->timing_ != Timing::UNKNOWN && this->frames_at_sync_ == 1; }

 protected:
  enum class Timing : uint8_t { UNKNOWN, PROMPT, LATE, PROMPT_AGAIN };

  /// E1.31 has a source's output stand still when the sync that it names stops, unless it sets force sync.
  bool insists_() const { return this->named_universe_ != 0 && !this->is_forced_; }
  void judge_(uint32_t now_ms);

  Sender sender_{};
  /// What the last data said, and when it came.
  uint16_t named_universe_{0};
  bool is_forced_{false};
  uint32_t data_ms_{0};

  /// The last sync.
  std::optional<uint32_t> heard_ms_;
  uint16_t universe_{0};
  bool was_named_{false};
  bool comes_with_data_{false};
  /// FPP pushes after each row of its table, and a string may lie across several.
  bool pushes_each_row_{false};

  Timing timing_{Timing::UNKNOWN};
  /// How many frames have begun since the last sync, and between that and the one before. Both stop at 2.
  uint8_t frames_{0};
  uint8_t frames_at_sync_{0};
  /// How many syncs in a row have each followed one frame, and how long after it the first of them came.
  uint8_t streak_{0};
  uint32_t first_delay_ms_{0};
};

}  // namespace esphome::tm_leds
