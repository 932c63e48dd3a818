#include "wire_driver_pulse.h"

#include <algorithm>
#include <utility>

namespace esphome::tm_leds {

uint32_t PulseDriver::frame_us() const {
  // In 32 bits, which hold 143,000 pixels at the slowest speed: a small board divides 64 in software.
  const uint32_t bits = this->frame_.size() * PulseEncoder::SYMBOLS_PER_BYTE;
  return (bits * this->timing_.period_ns + this->timing_.reset_ns) / 1000;
}

void PulseDriver::poll(uint32_t now_us) {
  if (this->watch_.poll(*this->line_, now_us))
    this->make_good_();
}

void PulseDriver::transmit(uint32_t now_us) {
  if (!this->watch_.busy() && (this->pending() || this->refresh_.is_due(now_us)))
    this->send_pixels_(now_us);
}

bool PulseDriver::refresh_needs_fast_loop(uint32_t now_us, uint32_t sleep_us) const {
  return this->watch_.problem() == Problem::NONE && this->refresh_.needs_fast_loop(now_us, sleep_us, this->frame_us());
}

bool PulseDriver::send_(const PulseFrame &data, const PulseFrame &backup, uint32_t now_us) {
  const bool ok = this->line_->send(data, backup);
  this->watch_.sent(ok, now_us, this->frame_us());
  return ok;
}

bool PulseDriver::send_pixels_(uint32_t now_us) {
  const uint8_t *bytes = this->frame_.data();
  const size_t size = this->frame_.size();
  if (!this->send_({bytes, size, size}, {bytes - LEAD_BYTES, size + LEAD_BYTES, size + LEAD_BYTES}, now_us))
    return false;
  this->fresh_ = this->spoiled_ = false;
  this->refresh_.sent(now_us);
  return true;
}

// A string that lost power needs its current again, whatever the refresh interval.
static constexpr uint32_t STILL_CURRENT_GAP_US = 500000;
// While frames are streaming, each current frame costs one of them, so it waits as long as it may.
static constexpr uint32_t LONGEST_CURRENT_GAP_US = 950000;
// A command's frame goes first if that still keeps the gap under a second.
static constexpr uint32_t HURRIED_CURRENT_GAP_US = 990000;
// A sender that is slower than the wire leaves rests between its frames. A longer one is a still picture.
static constexpr uint32_t LONGEST_REST_US = 100000;
// However often refills are late, the other kind of frame gets its turn after this many tries.
static constexpr uint8_t MOST_TRIES = 3;

bool Tm1829Driver::can_load() const {
  // A current frame does not use the buffer.
  return !this->fresh_ && this->wanted_ma_ == this->sent_ma_ && (!this->watch_.busy() || this->sending_current_);
}

bool Tm1829Driver::can_interrupt() const {
  // Not the dark frame and the first current, which come before anything lit.
  return this->sent_ma_[0] != 0 && (!this->watch_.busy() || this->sending_current_);
}

void Tm1829Driver::load(const PerOutput<uint32_t> &current_ua) {
  this->hurried_ = false;
  PulseDriver::load(current_ua);
  std::ranges::transform(current_ua, this->wanted_ma_.begin(), [](uint32_t ua) { return ua / 1000; });
}

// Stale symbols in either kind of frame can read as a current, so both are sent again.
void Tm1829Driver::make_good_() {
  this->spoiled_ = this->pixels_due_ = this->current_spoiled_ = true;
  this->failed_tries_++;
}

bool Tm1829Driver::current_due_(uint32_t now_us) const {
  if (this->current_lost_)
    return true;
  // After spoiled pixels, a higher current that is about to follow them will do.
  if (this->current_spoiled_ &&
      (this->sending_current_ ? this->failed_tries_ < MOST_TRIES : this->wanted_ma_ == this->sent_ma_))
    return true;
  if (this->pixels_due_)
    return false;
  const uint32_t age_us = now_us - this->current_sent_us_;
  const uint32_t longest_us = this->hurried_ ? HURRIED_CURRENT_GAP_US : LONGEST_CURRENT_GAP_US;
  const bool is_moving = this->fresh_ || now_us - this->new_frame_us_ < LONGEST_REST_US;
  return is_moving ? age_us + this->frame_us() >= longest_us : age_us >= STILL_CURRENT_GAP_US;
}

// Current and PWM latch apart. Lowering currents before the new PWM and raising them after it keeps
// each state in between no brighter than the old one or the new. At start that means dark pixels
// first, whatever the chips still show, and then the current.
void Tm1829Driver::transmit(uint32_t now_us) {
  if (this->watch_.busy())
    return;
  PerOutput<uint8_t> lower_ma;
  std::ranges::transform(this->wanted_ma_, this->sent_ma_, lower_ma.begin(),
                         [](uint8_t wanted, uint8_t sent) { return std::min(wanted, sent); });
  const bool has_current = this->sent_ma_[0] != 0;
  const bool gives_way = !this->sending_current_ && this->failed_tries_ >= MOST_TRIES;
  const bool has_pixels = this->fresh_ || (this->pixels_due_ && !gives_way);

  if (!has_pixels && this->wanted_ma_ != this->sent_ma_) {
    this->send_current_(this->wanted_ma_, now_us);
  } else if (has_current && (lower_ma != this->sent_ma_ || this->current_due_(now_us))) {
    this->send_current_(lower_ma, now_us);
  } else if (has_pixels || this->refresh_.is_due(now_us)) {
    if (this->fresh_)
      this->new_frame_us_ = now_us;
    if (std::exchange(this->sending_current_, false))
      this->failed_tries_ = 0;
    this->pixels_due_ = !this->send_pixels_(now_us);
    if (has_pixels)
      this->refresh_.restart(now_us);
  }
}

PulseFrame Tm1829Driver::current_frame_for_(const PerOutput<uint8_t> &current_ma) {
  const auto fill = [&](uint8_t *frame, const Batch &batch) {
    // 0xFF, five bits for each output, then the test bit, which stays 0.
    uint32_t packet = 0xFF;
    for (size_t output = 0; output < BYTES_PER_PIXEL; output++)
      packet = packet << 5 | ((current_ma[batch.reordering[output]] - this->min_ma_) & 31);
    for (uint32_t at = batch.chips.start * BYTES_PER_PIXEL; at < batch.chips.end() * BYTES_PER_PIXEL;) {
      frame[at++] = packet >> 15;
      frame[at++] = packet >> 7;
      frame[at++] = packet << 1;
    }
  };
  if (this->batches_.empty()) {
    fill(this->current_packets_.data(), {{0, REPEATED_PACKETS}});
    return {this->current_packets_.data(), this->current_packets_.size(), this->frame_.size()};
  }
  for (const Batch &batch : this->batches_)
    fill(this->current_frame_, batch);
  return {this->current_frame_, this->frame_.size(), this->frame_.size()};
}

void Tm1829Driver::send_current_(const PerOutput<uint8_t> &current_ma, uint32_t now_us) {
  if (!std::exchange(this->sending_current_, true))
    this->failed_tries_ = 0;
  if (!this->send_(this->current_frame_for_(current_ma), {}, now_us))
    return;
  this->sent_ma_ = current_ma;
  this->current_sent_us_ = now_us;
  this->current_lost_ = this->current_spoiled_ = false;
  this->pixels_due_ = true;
}

}  // namespace esphome::tm_leds
