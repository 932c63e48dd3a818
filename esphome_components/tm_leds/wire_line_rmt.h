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
};

class RmtChannel {
 public:
  explicit RmtChannel(RmtChannelConfig config) : config_(config) {}

  bool start(const PulseTiming &timing);
  bool send(const PulseFrame &frame);
  bool busy() const { return this->busy_.load() != 0; }

 protected:
  friend struct RmtInterrupt;

  RmtChannelConfig config_;
  PulseEncoder encoder_;
  rmt_channel_handle_t channel_{nullptr};
  rmt_encoder_handle_t encoder_handle_{nullptr};
  // Not atomic<bool>, whose store() is not always inlined and could end up in flash.
  std::atomic<uint32_t> busy_{0};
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

 protected:
  RmtChannel *data_;
  RmtChannel *backup_;
};

}  // namespace esphome::tm_leds
