#pragma once

#include "wire_line.h"
#include "wire_trace.h"

namespace esphome::tm_leds {

/// What the host lines share: a frame keeps the wire busy for as long as it would keep a real one.
class HostWire {
 public:
  void add_light(const char *id) { this->light_ids_.emplace_back(id); }

 protected:
  bool open_(std::span<const bool> idle_levels);
  /// When something sent now begins.
  uint64_t next_start_ns_() const;
  void end_frame_(uint64_t end_ns);
  bool busy_() const;
  void restart_();
  /// Whether TM_LEDS_FAULT lists `<light's id>:<fault>`: start, stall, stall_once, late or late_once.
  bool has_fault_(const char *fault) const;

  std::vector<std::string> light_ids_;
  Trace trace_;
  uint64_t end_ns_{0};
  uint32_t frames_{0};
  bool stalls_{false};
};

/// Replays the symbols that an RMT channel would get.
class HostPulseLine : public PulseLine, public HostWire {
 public:
  explicit HostPulseLine(bool invert) : invert_{invert, false} {}
  HostPulseLine(bool invert, bool invert_backup) : invert_{invert, invert_backup}, signals_(2) {}

  bool start(const PulseTiming &timing) override;
  bool send(const PulseFrame &data, const PulseFrame &backup) override;
  bool busy() override { return this->busy_(); }
  bool was_late() const override;
  void restart() override { this->restart_(); }

 protected:
  bool invert_[2];
  bool is_often_late_{false};
  bool is_late_once_{false};
  size_t signals_{1};
  PulseEncoder encoders_[2];
};

/// Replays the slots and breaks that a UART would get.
class HostSerialLine : public SerialLine, public HostWire {
 public:
  explicit HostSerialLine(uint32_t baud_rate) : baud_rate_(baud_rate) {}

  bool start(uint16_t mark_bits) override;
  bool send(std::span<const uint8_t> slots, uint8_t break_bits) override;
  bool busy() override { return this->busy_(); }
  void restart() override { this->restart_(); }

 protected:
  uint32_t baud_rate_;
  uint16_t mark_bits_{0};
};

}  // namespace esphome::tm_leds
