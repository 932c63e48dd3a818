#pragma once

#include <cstdint>

namespace esphome::tm_leds {

/// Says when a still picture is to be sent again.
class RefreshTimer {
 public:
  explicit RefreshTimer(uint32_t interval_us) : interval_us_(interval_us) {}

  bool is_due(uint32_t now_us) const { return now_us - this->since_us_ >= this->interval_us_; }

  /// The picture has gone out, new or again.
  void sent(uint32_t now_us) {
    // A sleeping loop is late for most refreshes. Counting on from when this one was due keeps the mean rate.
    const bool keeps_pace = this->is_due(now_us) && now_us - this->since_us_ < 2 * this->interval_us_;
    this->since_us_ = keeps_pace ? this->since_us_ + this->interval_us_ : now_us;
    this->sent_us_ = now_us;
  }

  /// The picture has gone out on a schedule of its own, and the next refresh counts from here.
  void restart(uint32_t now_us) { this->since_us_ = now_us; }

  /// Whether the rate would suffer if the loop slept now. A frame keeps the line busy for `frame_us`.
  bool needs_fast_loop(uint32_t now_us, uint32_t sleep_us, uint32_t frame_us) const {
    // Whole sleeps cannot make up an interval this short.
    if (this->interval_us_ < sleep_us + sleep_us / 2)
      return this->is_due(now_us + sleep_us);
    // A frame that only just outlasts the interval is waited for: one more sleep would cost a third of the rate.
    const uint32_t longest_us = this->interval_us_ + this->interval_us_ / 3;
    return frame_us > this->interval_us_ && frame_us <= longest_us && now_us - this->sent_us_ + sleep_us > longest_us;
  }

 protected:
  uint32_t interval_us_;
  uint32_t since_us_{0};
  uint32_t sent_us_{0};
};

}  // namespace esphome::tm_leds
