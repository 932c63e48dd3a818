#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "wire_pulse_encoder.h"

namespace esphome::tm_leds {

/// How bytes leave a pin. No call blocks.
class Line {
 public:
  virtual ~Line() = default;
  virtual bool busy() = 0;
  /// Whether a late refill has cut the last frame short. The line stays busy for the reset that follows.
  virtual bool was_late() const { return false; }
  /// Drops whatever it is sending, and is then as it was when it had just started.
  virtual void restart() = 0;
};

/// A single wire, and perhaps a backup beside it.
class PulseLine : public Line {
 public:
  virtual bool start(const PulseTiming &timing) = 0;
  /// Sends a frame and its reset on each wire; `backup` is ignored where there is none.
  /// The bytes are not copied: leave them alone until the line is no longer busy.
  virtual bool send(const PulseFrame &data, const PulseFrame &backup) = 0;
};

/// A UART set to 8N2.
class SerialLine : public Line {
 public:
  /// The line itself stays high for `mark_bits` after each break, however soon more is queued.
  virtual bool start(uint16_t mark_bits) = 0;
  /// Queues a copy of `slots`, then a break unless `break_bits` is 0.
  virtual bool send(std::span<const uint8_t> slots, uint8_t break_bits) = 0;
};

enum class Problem : uint8_t { NONE, MEMORY, START, SEND, STALLED, CALLS };

/// Follows a line from frame to frame, notices when it fails, and restarts it when it hangs.
class LineWatch {
 public:
  void started(bool ok, uint32_t now_us) {
    this->problem_ = ok ? Problem::NONE : Problem::START;
    // The line rests for a reset before its first frame.
    this->wait_(now_us, START_REST_US, false);
    this->is_new_ = true;
  }

  void sent(bool ok, uint32_t now_us, uint32_t duration_us) {
    if (this->problem_ != Problem::STALLED)
      this->problem_ = ok ? Problem::NONE : Problem::SEND;
    this->wait_(now_us, ok ? duration_us : RETRY_US, ok);
  }

  /// Returns true, once, if the last frame has not reached the chips whole.
  [[nodiscard]] bool poll(Line &line, uint32_t now_us) {
    if (!this->busy_ || this->problem_ == Problem::START)
      return false;
    // Starting the line may itself have taken longer than its rest.
    if (std::exchange(this->is_new_, false))
      this->since_us_ = now_us;
    const bool is_due = now_us - this->since_us_ >= this->duration_us_;
    // Asked first: a line that is idle has had its last chance to be late.
    this->busy_ = !is_due || line.busy();
    if (this->has_frame_ && line.was_late()) {
      this->late_frames_++;
      this->wait_(now_us, 0, false);
      return true;
    }
    if (this->has_frame_ && !this->busy_)
      this->problem_ = Problem::NONE;
    return is_due && this->busy_ && this->restart_if_stalled_(line, now_us);
  }

  /// As of the last poll, so that all who share a line see the same.
  bool busy() const { return this->busy_; }
  /// Of the frame that keeps it busy.
  uint32_t remaining_us(uint32_t now_us) const {
    return this->duration_us_ - std::min(this->duration_us_, now_us - this->since_us_);
  }
  /// A refused frame stays one until another is taken, and a stall until a frame has gone out whole.
  Problem problem() const { return this->problem_; }
  /// The frames that a late refill has cut short since the start.
  uint32_t late_frames() const { return this->late_frames_; }

 protected:
  static constexpr uint32_t START_REST_US = 1000;
  static constexpr uint32_t RETRY_US = 1000000;
  /// Short enough that a DMX bus is back within the second that its chips allow.
  static constexpr uint32_t STALL_US = 200000;

  void wait_(uint32_t now_us, uint32_t duration_us, bool for_frame) {
    this->busy_ = true;
    this->has_frame_ = for_frame;
    this->since_us_ = now_us;
    this->duration_us_ = duration_us;
    this->overdue_us_.reset();
  }

  bool restart_if_stalled_(Line &line, uint32_t now_us) {
    // Counted from when it was first seen: what has held the loop up may have held the line up too.
    this->overdue_us_ = this->overdue_us_.value_or(now_us);
    if (now_us - *this->overdue_us_ < STALL_US)
      return false;
    line.restart();
    this->wait_(now_us, this->problem_ == Problem::STALLED ? RETRY_US : START_REST_US, false);
    this->problem_ = Problem::STALLED;
    return true;
  }

  uint32_t since_us_{0};
  bool is_new_{false};
  uint32_t duration_us_{0};
  std::optional<uint32_t> overdue_us_;
  uint32_t late_frames_{0};
  bool busy_{true};
  /// What it waits for is a frame, and not a rest.
  bool has_frame_{false};
  Problem problem_{Problem::NONE};
};

}  // namespace esphome::tm_leds
