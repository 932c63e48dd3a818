#pragma once

#include <driver/rmt_tx.h>

#include <atomic>

#include "wire_line.h"

namespace esphome::tm_leds {

/// One RMT channel, as rmt.py shares them out.
struct RmtChannelConfig {
  int pin;
  bool invert;
  uint16_t symbols;
  bool dma;
  /// 0 leaves it to the driver.
  uint8_t interrupt_priority;
  /// Whether a stop symbol ends the frame when a refill is late. Otherwise the clock is read at each one.
  bool stops_itself;
  /// Called in the interrupt, so that a spoiled frame is sent again at once.
  void (*wake_loop)();
};

class RmtChannel {
 public:
  explicit RmtChannel(RmtChannelConfig config) : config_(config) {}

  bool start(const PulseTiming &timing);
  bool send(const PulseFrame &frame);
  bool busy() const;
  bool was_late() const { return this->state_.load() == CUT_SHORT; }
  void restart();

 protected:
  friend struct RmtInterrupt;

  static constexpr uint32_t IDLE = 0, SENDING = 1, CUT_SHORT = 2;

  PulseEncoder encoder_;
  RmtChannelConfig config_;
  rmt_channel_handle_t channel_{nullptr};
  rmt_encoder_handle_t encoder_handle_{nullptr};
  uint32_t period_ns_{0};
  uint32_t reset_us_{0};
  // Not an atomic bool or enum, whose store() is not always inlined and could end up in flash.
  std::atomic<uint32_t> state_{IDLE};

  /// The frame that is being sent, as the interrupt sees it.
  struct Progress {
    size_t data_symbols{0};
    /// The refills from `first_untimed` on need no clock.
    size_t first_untimed{0};
    size_t untimed_symbols{0};
    volatile uint32_t *memory{nullptr};
    /// The ends of the memory's halves, once stop symbols may be written.
    volatile uint32_t *middle{nullptr};
    volatile uint32_t *end{nullptr};
    bool has_refilled{false};
    bool has_reset{false};
    uint32_t started_us{0};
    /// When the reset was written, and then when the channel stopped.
    uint32_t ended_us{0};
  } progress_;
};

class RmtLine : public PulseLine {
 public:
  explicit RmtLine(RmtChannel *data, RmtChannel *backup = nullptr) : data_(data), backup_(backup) {}

  bool start(const PulseTiming &timing) override {
    return this->data_->start(timing) && (this->backup_ == nullptr || this->backup_->start(timing));
  }
  bool send(const PulseFrame &data, const PulseFrame &backup) override {
    return (this->backup_ == nullptr || this->backup_->send(backup)) && this->data_->send(data);
  }
  bool busy() override { return this->data_->busy() || (this->backup_ != nullptr && this->backup_->busy()); }
  bool was_late() const override {
    return this->data_->was_late() || (this->backup_ != nullptr && this->backup_->was_late());
  }
  void restart() override {
    this->data_->restart();
    if (this->backup_ != nullptr)
      this->backup_->restart();
  }

 protected:
  RmtChannel *data_;
  RmtChannel *backup_;
};

}  // namespace esphome::tm_leds
