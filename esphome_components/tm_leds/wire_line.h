#pragma once

#include <algorithm>
#include <span>

#include "wire_pulse_encoder.h"

namespace esphome::tm_leds {

/// How bytes leave a pin. No call blocks.
class Line {
 public:
  virtual ~Line() = default;
  virtual bool busy() = 0;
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

enum class Problem : uint8_t { NONE, MEMORY, START, SEND, STALLED };

/// Follows a line from frame to frame, and notices when it fails.
class LineWatch {
 public:
  void started(bool ok, uint32_t now_us) {
    this->problem_ = ok ? Problem::NONE : Problem::START;
    // The line rests for a reset before its first frame.
    this->wait_(now_us, START_REST_US);
  }

  void sent(bool ok, uint32_t now_us, uint32_t duration_us) {
    this->problem_ = ok ? Problem::NONE : Problem::SEND;
    this->wait_(now_us, ok ? duration_us : RETRY_US);
  }

  void poll(Line &line, uint32_t now_us) {
    if (!this->busy_ || this->problem_ == Problem::START)
      return;
    const uint32_t elapsed_us = now_us - this->since_us_;
    if (elapsed_us < this->duration_us_)
      return;
    if (!line.busy()) {
      this->busy_ = false;
    } else if (elapsed_us - this->duration_us_ > STALL_US) {
      this->problem_ = Problem::STALLED;
    }
  }

  /// As of the last poll, so that all who share a line see the same.
  bool busy() const { return this->busy_; }
  /// Of the frame that keeps it busy.
  uint32_t remaining_us(uint32_t now_us) const {
    return this->duration_us_ - std::min(this->duration_us_, now_us - this->since_us_);
  }
  /// Stays until a send succeeds.
  Problem problem() const { return this->problem_; }

 protected:
  static constexpr uint32_t START_REST_US = 1000;
  static constexpr uint32_t RETRY_US = 1000000;
  static constexpr uint32_t STALL_US = 1000000;

  void wait_(uint32_t now_us, uint32_t duration_us) {
    this->busy_ = true;
    this->since_us_ = now_us;
    this->duration_us_ = duration_us;
  }

  uint32_t since_us_{0};
  uint32_t duration_us_{0};
  bool busy_{true};
  Problem problem_{Problem::NONE};
};

}  // namespace esphome::tm_leds
