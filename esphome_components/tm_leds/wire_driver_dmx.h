#pragma once

#include <optional>
#include <vector>

#include "wire_driver.h"
#include "wire_refresh.h"

namespace esphome::tm_leds {

struct DmxTiming {
  uint32_t baud_rate;
  uint32_t break_us;
  uint32_t mark_after_break_us;
  uint32_t min_packet_us;
  uint32_t min_break_to_break_us;
  uint16_t max_channel;
};

/// Lights one channel after another, to find the addresses that fixtures have.
struct Probe {
  uint16_t first_channel{0};
  uint16_t last_channel{0};
  uint32_t period_ms{0};
  uint32_t duration_ms{0};
};

class DmxDriver;

/// One RS-485 bus: gathers its strings' frames and its single slots into packets, and paces them.
///
/// A UART can only send a break after its data, so each packet ends with the next one's break and mark.
class DmxBus {
 public:
  DmxBus(SerialLine *line, DmxTiming timing) : line_(line), timing_(timing) {}

  void add(DmxDriver *driver) { this->drivers_.push_back(driver); }
  /// For other gear on the bus. Returns its number for set_slot().
  size_t add_slot(uint16_t channel) {
    this->single_slots_.push_back({channel, 0});
    return this->single_slots_.size() - 1;
  }
  void set_slot(size_t number, uint8_t value) {
    this->has_fresh_slot_ |= std::exchange(this->single_slots_[number].value, value) != value;
  }
  void set_refresh_interval_us(uint32_t interval_us) { this->refresh_ = RefreshTimer(interval_us); }
  void start(uint32_t now_us);
  void poll(uint32_t now_us);
  void transmit(uint32_t now_us);
  bool refresh_needs_fast_loop(uint32_t now_us, uint32_t sleep_us) const;

  void set_probe(const Probe &probe);
  /// 0 when no probe runs.
  uint16_t probe_channel() const { return this->probe_channel_; }

  const LineWatch &watch() const { return this->watch_; }
  const DmxTiming &timing() const { return this->timing_; }
  /// From the start code to the end of the mark after the break.
  uint32_t packet_us() const { return this->packet_us_; }

 protected:
  /// A still bus keeps sending: chips that get power stay blue until they hear a packet, and wireless links
  /// and some fixtures want 25 a second. This is just under two of the main loop's sleeps.
  static constexpr uint32_t DEFAULT_REFRESH_US = 30000;

  struct Slot {
    uint16_t channel;
    uint8_t value;
  };

  uint32_t duration_us_(uint32_t slots) const;
  void advance_probe_();
  bool send_packet_(uint32_t slots);

  SerialLine *line_;
  DmxTiming timing_;
  LineWatch watch_;
  std::vector<DmxDriver *> drivers_;
  std::vector<Slot> single_slots_;
  bool has_fresh_slot_{true};
  /// The start code and padding included; 0 before start().
  uint32_t slots_{0};
  /// Those of the shortest packet that the chips take.
  uint32_t least_slots_{0};
  uint32_t packet_us_{0};
  uint8_t break_bits_{0};
  uint8_t mark_bits_{0};
  bool primed_{false};
  std::optional<uint32_t> idle_since_us_;
  RefreshTimer refresh_{DEFAULT_REFRESH_US};

  Probe probe_;
  uint64_t probe_elapsed_us_{0};
  uint32_t polled_us_{0};
  uint16_t probe_channel_{0};
  uint16_t sent_probe_channel_{0};
};

/// A chip on a bus, and its first channel.
struct Fixture {
  uint16_t channel;
  uint16_t chip;
};

/// One string's slots on a bus.
class DmxDriver : public Driver {
 public:
  DmxDriver(DmxBus *bus, uint16_t start_channel, uint16_t channel_step)
      : bus_(bus), start_channel_(start_channel), channel_step_(channel_step) {
    bus->add(this);
  }

  /// For addresses that do not go by the step: every chip, by rising channel.
  void set_fixtures(const Fixture *fixtures) { this->fixtures_ = fixtures; }

  void start(uint32_t now_us) override { this->bus_->start(now_us); }
  void poll(uint32_t now_us) override { this->bus_->poll(now_us); }
  void transmit(uint32_t now_us) override { this->bus_->transmit(now_us); }
  bool can_load() const override { return !this->watch().busy() && !this->fresh_; }
  bool refresh_needs_fast_loop(uint32_t now_us, uint32_t sleep_us) const override {
    return this->bus_->refresh_needs_fast_loop(now_us, sleep_us);
  }
  const LineWatch &watch() const override { return this->bus_->watch(); }
  uint32_t frame_us() const override { return this->bus_->packet_us(); }

  DmxBus &bus() const { return *this->bus_; }
  uint16_t start_channel() const { return this->start_channel_; }
  uint16_t channel_step() const { return this->channel_step_; }
  /// Where in the frame a channel's byte is, if the channel is this string's.
  std::optional<size_t> byte_of(uint32_t channel) const;

 protected:
  friend DmxBus;

  size_t chips_() const { return this->frame_.size() / BYTES_PER_PIXEL; }
  /// They count by rising channel.
  [[gnu::always_inline]] Fixture fixture_(size_t number) const {
    const auto channel = static_cast<uint16_t>(this->start_channel_ + number * this->channel_step_);
    return this->fixtures_ != nullptr ? this->fixtures_[number] : Fixture{channel, static_cast<uint16_t>(number)};
  }
  /// The number of the first fixture that has this channel or a higher one.
  size_t first_reaching_(uint32_t channel) const;
  uint32_t last_channel_() const;
  /// Copies this string's part of the channels from `first_channel` on.
  void fill_(uint32_t first_channel, std::span<uint8_t> slots) const;

  DmxBus *bus_;
  uint16_t start_channel_;
  uint16_t channel_step_;
  const Fixture *fixtures_{nullptr};
};

}  // namespace esphome::tm_leds
