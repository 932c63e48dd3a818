#include "engine_output.h"

namespace esphome::tm_leds {

// Up to this much of the budget may go unused so that equal pixels stay equal.
static constexpr uint32_t SLACK_PERCENT = 4;

void Output::attach(std::span<uint8_t> buffer) {
  this->loaded_.bytes = this->next_.bytes = buffer;
  this->driver_->set_frame(buffer);
}

void Output::start(const PerOutput<uint32_t> &current_ua, uint32_t now_us) {
  this->loaded_.current_ua = current_ua;
  this->driver_->load(current_ua);
  this->driver_->start(now_us);
}

std::span<uint8_t> Output::next_frame(bool lights_any_chip) {
  // The two may share one buffer.
  if (this->next_.lights_any_chip || this->loaded_.lights_any_chip)
    std::ranges::fill(this->next_.bytes, 0);
  this->next_.lights_any_chip = lights_any_chip;
  return this->next_.bytes;
}

void Output::commit(const PerOutput<uint32_t> &current_ua, bool shows_command) {
  Frame &frame = this->next_;
  frame.current_ua = current_ua;
  frame.shows_command = shows_command;
  frame.leds_ua = this->load_.demand_ua = this->model_.leds_ua(frame.bytes, current_ua);
  this->allowed_ua_ = this->supply_->allowance_ua(this->load_);
  if (this->is_limiting()) {
    const uint32_t slack_ua = (this->idle_ua_ + this->allowed_ua_) / 100 * SLACK_PERCENT;
    frame.leds_ua = this->model_.limit(frame.bytes, current_ua, this->load_.demand_ua, this->allowed_ua_, slack_ua);
  }
  this->load_.held_ua = std::max(this->load_.held_ua, frame.leds_ua);
  this->is_waiting_ = true;
}

void Output::poll(uint32_t now_us) {
  this->driver_->poll(now_us);
  // The loaded frame has latched, so all before it have let go.
  if (this->driver_->can_load() && !this->driver_->pending())
    this->load_.held_ua = std::max(this->loaded_.leds_ua, this->newest_().leds_ua);
}

bool Output::hand_over() {
  if (!this->is_waiting_ || !(this->next_.shows_command ? this->driver_->can_interrupt() : this->driver_->can_load()))
    return false;
  std::swap(this->loaded_, this->next_);
  this->is_waiting_ = false;
  this->driver_->set_frame(this->loaded_.bytes);
  this->driver_->load(this->loaded_.current_ua);
  if (this->loaded_.shows_command)
    this->driver_->hurry();
  return true;
}

}  // namespace esphome::tm_leds
