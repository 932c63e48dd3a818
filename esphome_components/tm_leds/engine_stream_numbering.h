#pragma once

#include <algorithm>

#include "engine_stream_packet.h"

namespace esphome::tm_leds {

/// Tells a late packet by its number, among those for one universe or one DDP offset.
///
/// Some senders never count, and others have one counter for all their outputs, so that a new packet can
/// seem to be behind. So the numbers are believed only for as long as they go up in an orderly way.
class Numbering {
 public:
  explicit Numbering(uint8_t first = 0) : last_(first) {}

  /// `since_ms` is the time since the packet before. `is_shared` says that other outputs use the counter too.
  bool is_late(Protocol protocol, uint8_t number, uint32_t since_ms, bool is_shared) {
    const Rules &rules = RULES[index_of(protocol)];
    const int step = number - this->last_ + (number < this->last_ ? rules.numbers : 0);
    if (step == 0 && !rules.drops_repeats)
      return false;
    const bool has_counted = this->step_ != 0;
    const bool is_behind = step == 0 || step >= rules.numbers - rules.window;
    const bool is_believed =
        is_shared ? has_counted && this->doubt_ == 0 : (has_counted || step != 0) && this->doubt_ < DISBELIEF;

    if (!is_behind && (step <= rules.window || step == this->step_)) {
      this->doubt_ -= this->doubt_ != 0;
    } else if (since_ms >= STREAM_BURST_MS) {
      // What a network repeats or swaps comes at once. What comes at the pace of frames is the sender's doing.
      this->doubt_ = std::min(this->doubt_ + SURPRISE, MOST_DOUBT);
    }
    if (is_behind && is_believed && since_ms < rules.overtaken_ms)
      return true;
    this->last_ = number;
    this->step_ = is_behind ? 0 : step;
    return false;
  }

 protected:
  struct Rules {
    /// How many numbers there are, and how many before the last one count as behind it.
    int numbers;
    int window;
    /// No packet comes later than this after one that overtook it. DDP's few numbers come round too soon for long.
    uint32_t overtaken_ms;
    bool drops_repeats;
  };

  static constexpr PerProtocol<Rules> RULES{{{15, 3, 20, false}, {256, 19, 250, true}, {255, 19, 250, false}}};
  /// Doubt rises by a surprise at each odd step, and falls by 1 at each orderly one.
  static constexpr int SURPRISE = 4, DISBELIEF = 2 * SURPRISE, MOST_DOUBT = 8 * SURPRISE;

  uint8_t last_;
  /// The step that led to `last_`, or 0 if that was not forwards.
  uint8_t step_{0};
  uint8_t doubt_{0};
};

}  // namespace esphome::tm_leds
