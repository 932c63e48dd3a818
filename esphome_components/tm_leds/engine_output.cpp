#include "engine_output.h"

namespace esphome::tm_leds {

// Up to this much of the budget may go unused so that equal pixels stay equal.
static constexpr uint32_t SLACK_PERCENT = 4;

void Output::attach(std::span<uint8_t> frame) {
  this->frame_ = frame;
  this->driver_->set_frame(frame);
}

void Output::poll(uint32_t now_us) {
  this->driver_->poll(now_us);
  if (this->is_free())
    this->load_.held_ua = this->leds_ua_;
}

void Output::commit(const PerOutput<uint32_t> &current_ua) {
  this->current_ua_ = current_ua;
  this->measured_ = false;
  if (this->supply_->budget_ua() != 0)
    this->measure();
  this->driver_->load(current_ua);
}

void Output::measure() {
  if (this->measured_)
    return;
  this->measured_ = true;
  this->leds_ua_ = this->load_.demand_ua = this->model_.leds_ua(this->frame_, this->current_ua_);
  this->allowed_ua_ = this->supply_->allowance_ua(this->load_);
  if (this->is_limiting()) {
    const uint32_t slack_ua = (this->idle_ua_ + this->allowed_ua_) / 100 * SLACK_PERCENT;
    this->leds_ua_ =
        this->model_.limit(this->frame_, this->current_ua_, this->load_.demand_ua, this->allowed_ua_, slack_ua);
  }
  this->load_.held_ua = std::max(this->load_.held_ua, this->leds_ua_);
}

}  // namespace esphome::tm_leds
