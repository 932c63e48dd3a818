#pragma once

#include "engine_stream_input.h"

namespace esphome::tm_leds {

/// Follows the pieces of a string's frames as they arrive, and says where one frame ends and the next begins.
///
/// A frame may lack pieces because the network has stalled, or because the sender leaves out what has not
/// changed. The first must be waited for and the second must not, so it learns what this sender does.
class FrameAssembly {
 public:
  /// The longest that Wi-Fi is waited for.
  static constexpr uint32_t STALL_MS = 250;

  explicit FrameAssembly(uint32_t channels = 0) : channels_(channels) {}

  /// Whether it has the same channels as the piece before, and came right behind it.
  bool is_echo(const StreamPiece &piece, uint32_t now_ms) const;
  /// Whether the piece belongs to a later frame than the pieces that are there. A `number` of 0 is none.
  bool begins_frame(const StreamPiece &piece, uint8_t number, uint32_t now_ms) const;
  void add(const StreamPiece &piece, uint8_t number, uint32_t now_ms);
  /// The pieces that are there have been shown, or given up.
  void end_frame();

  bool is_empty() const { return this->frame_.channels == 0; }
  bool is_whole() const { return this->frame_.channels == this->channels_; }
  /// Whether the pieces that are missing may still come after a pause.
  bool may_be_stalled() const;
  bool sender_skips() const { return this->skips_ >= SKIP; }
  uint32_t silence_ms(uint32_t now_ms) const { return now_ms - this->added_ms_; }

 protected:
  /// What a frame with missing pieces adds to `skips_`, where a whole one takes 1 away. If a long silence
  /// follows it, it is unlikely to be a loss, and waiting would have cost more.
  static constexpr int SKIP = 16, SKIP_BEFORE_SILENCE = 128;

  struct Frame {
    uint32_t channels{0};
    uint32_t first_piece{0};
    /// It began at the string's first channel, and each piece went on from the one before.
    bool is_in_order{true};
    bool has_pause{false};
  };

  void learn_(const StreamPiece &piece, uint32_t pause_ms);

  uint32_t channels_;
  Frame frame_;
  /// The last piece.
  uint32_t first_{0};
  uint32_t count_{0};
  uint8_t number_{0};
  uint32_t added_ms_{0};

  /// How far the pieces have come in order from the string's start, even if they were shown on the way.
  uint32_t run_{0};
  uint32_t pause_ms_{0};
  /// How many pauses in a row have come inside a run, and were as long as those between frames.
  uint8_t beats_{0};
  uint8_t skips_{0};
  bool ended_short_{false};
  bool is_shuffled_{false};
};

}  // namespace esphome::tm_leds
