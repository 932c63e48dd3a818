#pragma once

#include "engine_layout.h"
#include "engine_power.h"
#include "engine_supply.h"
#include "wire_driver.h"

namespace esphome::tm_leds {

/// A string's frame buffers. Fits each frame into the supply's budget, then hands it to the driver.
///
/// With two buffers the next frame is written while the last is sent, so the line never waits.
class Output {
 public:
  Output(const Chip &chip, const Layout &layout, Driver *driver, Supply *supply)
      : model_(chip, layout.batches), driver_(driver), supply_(supply), idle_ua_(chip.idle_ua * layout.chips) {
    supply->add(this->load_, this->idle_ua_);
  }

  /// A buffer is dark, and has Driver::LEAD_BYTES zeros before it.
  void attach(std::span<uint8_t> buffer);
  void attach_second(std::span<uint8_t> buffer) { this->next_.bytes = buffer; }
  /// The first frame is dark.
  void start(const PerOutput<uint32_t> &current_ua, uint32_t now_us);
  bool has_second_buffer() const { return this->next_.bytes.data() != this->loaded_.bytes.data(); }

  /// Whether next_frame() may be written and committed, perhaps over a frame that still waits.
  bool can_write() const { return this->has_second_buffer() || this->driver_->can_load(); }
  bool has_waiting_frame() const { return this->is_waiting_; }
  /// Whether another string on the supply has changed what this one may draw.
  bool allowance_changed() const { return this->supply_->allowance_ua(this->load_) != this->allowed_ua_; }
  /// Chips that the layout leaves out are dark in it. With `lights_any_chip`, they may be written too.
  std::span<uint8_t> next_frame(bool lights_any_chip);
  /// Currents are in wire order. A frame that shows a command goes out as soon as the driver allows.
  void commit(const PerOutput<uint32_t> &current_ua, bool shows_command);

  void poll(uint32_t now_us);
  /// Gives the driver the waiting frame, and returns true, if it can take one.
  bool hand_over();

  /// These tell of the newest frame.
  bool is_lit() const { return this->newest_().leds_ua != 0; }
  bool is_limiting() const { return this->allowed_ua_ < this->load_.demand_ua; }
  uint32_t draw_ua() const { return this->idle_ua_ + this->newest_().leds_ua; }

  /// The frame that the driver has, and the currents that it is meant for, in wire order.
  std::span<const uint8_t> frame() const { return this->loaded_.bytes; }
  const PerOutput<uint32_t> &current_ua() const { return this->loaded_.current_ua; }
  Driver &driver() const { return *this->driver_; }
  const Supply &supply() const { return *this->supply_; }

 protected:
  struct Frame {
    std::span<uint8_t> bytes;
    PerOutput<uint32_t> current_ua{};
    uint32_t leds_ua{0};
    bool shows_command{false};
    bool lights_any_chip{false};
  };

  const Frame &newest_() const { return this->is_waiting_ ? this->next_ : this->loaded_; }

  PowerModel model_;
  Driver *driver_;
  Supply *supply_;
  Supply::Load load_;
  Frame loaded_;
  Frame next_;
  uint32_t idle_ua_;
  uint32_t allowed_ua_{0};
  bool is_waiting_{false};
};

}  // namespace esphome::tm_leds
