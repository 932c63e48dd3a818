#pragma once

#include "engine_power.h"
#include "engine_supply.h"
#include "wire_driver.h"

namespace esphome::tm_leds {

/// A string's frame buffer. Fits each frame into the supply's budget, then hands it to the driver.
class Output {
 public:
  Output(const Chip &chip, uint16_t pixels, Driver *driver, Supply *supply)
      : model_(chip), driver_(driver), supply_(supply), idle_ua_(chip.idle_ua * pixels) {
    supply->add(this->load_, this->idle_ua_);
  }

  /// `frame` is dark, and has Driver::LEAD_BYTES zeros before it.
  void attach(std::span<uint8_t> frame);

  void poll(uint32_t now_us);
  /// Whether frame() may be written and committed.
  bool is_free() const { return this->driver_->can_load(); }
  /// Whether another string on the supply has changed what this one may draw.
  bool allowance_changed() const { return this->supply_->allowance_ua(this->load_) != this->allowed_ua_; }

  std::span<uint8_t> frame() const { return this->frame_; }
  /// Currents are in wire order.
  void commit(const PerOutput<uint32_t> &current_ua);
  /// Works out the committed frame's draw. With no budget, this can wait until the frame is on its way.
  void measure();

  bool is_lit() const { return this->leds_ua_ != 0; }
  bool is_limiting() const { return this->allowed_ua_ < this->load_.demand_ua; }
  uint32_t draw_ua() const { return this->idle_ua_ + this->leds_ua_; }
  /// What the committed frame is meant for, in wire order.
  const PerOutput<uint32_t> &current_ua() const { return this->current_ua_; }
  Driver &driver() const { return *this->driver_; }
  const Supply &supply() const { return *this->supply_; }

 protected:
  DrawModel model_;
  Driver *driver_;
  Supply *supply_;
  Supply::Load load_;
  std::span<uint8_t> frame_;
  PerOutput<uint32_t> current_ua_{};
  uint32_t idle_ua_;
  uint32_t leds_ua_{0};
  uint32_t allowed_ua_{0};
  bool measured_{true};
};

}  // namespace esphome::tm_leds
