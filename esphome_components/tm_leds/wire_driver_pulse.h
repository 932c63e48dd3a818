#pragma once

#include "wire_driver.h"
#include "wire_refresh.h"

namespace esphome::tm_leds {

/// A single-wire chip that needs nothing but its pixels and a reset: the TM1934.
class PulseDriver : public Driver {
 public:
  PulseDriver(PulseLine *line, PulseTiming timing) : line_(line), timing_(timing) {}

  void set_refresh_interval_us(uint32_t interval_us) { this->refresh_ = RefreshTimer(interval_us); }

  void start(uint32_t now_us) override { this->watch_.started(this->line_->start(this->timing_), now_us); }
  void poll(uint32_t now_us) override;
  void transmit(uint32_t now_us) override;
  bool can_load() const override { return !this->watch_.busy() && !this->fresh_; }
  bool pending() const override { return this->fresh_ || this->spoiled_; }
  bool refresh_needs_fast_loop(uint32_t now_us, uint32_t sleep_us) const override;
  const LineWatch &watch() const override { return this->watch_; }
  uint32_t frame_us() const override;

 protected:
  /// A still string is sent again, in case it lost power.
  static constexpr uint32_t DEFAULT_REFRESH_US = 500000;

  /// The last frame has not reached the chips whole.
  virtual void make_good_() { this->spoiled_ = true; }
  bool send_(const PulseFrame &data, const PulseFrame &backup, uint32_t now_us);
  bool send_pixels_(uint32_t now_us);

  PulseLine *line_;
  PulseTiming timing_;
  LineWatch watch_;
  RefreshTimer refresh_{DEFAULT_REFRESH_US};
  /// The chips may show something wrong. The same frame mends that, and so does a newer one.
  bool spoiled_{false};
};

/// The TM1829 also takes its current from the wire, in frames of their own.
class Tm1829Driver : public PulseDriver {
 public:
  Tm1829Driver(PulseLine *line, PulseTiming timing, uint8_t min_ma) : PulseDriver(line, timing), min_ma_(min_ma) {}

  /// For chips of several colour orders, whose current packets differ. `room` has a frame's size, in internal RAM.
  void set_batches(std::span<const Batch> batches, uint8_t *room) {
    this->batches_ = batches;
    this->current_frame_ = room;
  }

  void transmit(uint32_t now_us) override;
  bool can_load() const override;
  void load(const PerOutput<uint32_t> &current_ua) override;
  bool can_interrupt() const override;
  void hurry() override { this->hurried_ = true; }
  bool pending() const override { return PulseDriver::pending() || this->wanted_ma_ != this->sent_ma_; }
  void powered_up() override { this->current_lost_ = true; }

 protected:
  /// Enough to fill a refill in few calls.
  static constexpr uint16_t REPEATED_PACKETS = 16;

  void make_good_() override;
  bool current_due_(uint32_t now_us) const;
  PulseFrame current_frame_for_(const PerOutput<uint8_t> &current_ma);
  void send_current_(const PerOutput<uint8_t> &current_ma, uint32_t now_us);

  uint8_t min_ma_;
  PerOutput<uint8_t> wanted_ma_{};
  /// All 0 until the first current frame.
  PerOutput<uint8_t> sent_ma_{};
  uint32_t current_sent_us_{0};
  uint32_t new_frame_us_{0};
  /// Frames that have been spoiled since one of the other kind was sent.
  uint8_t failed_tries_{0};
  bool sending_current_{false};
  /// A current frame is always followed by the pixels, which a string that lost power needs too.
  bool pixels_due_{false};
  bool current_lost_{false};
  bool current_spoiled_{false};
  bool hurried_{false};
  /// Repeated to the string's length, unless it has batches.
  std::array<uint8_t, REPEATED_PACKETS * BYTES_PER_PIXEL> current_packets_{};
  std::span<const Batch> batches_;
  uint8_t *current_frame_{nullptr};
};

}  // namespace esphome::tm_leds
