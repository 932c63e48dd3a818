#pragma once

#include <cstdint>

namespace esphome::tm_leds {

/// Counts a string's frames and energy.
class Meter {
 public:
  void start(uint32_t now_ms) { this->updated_ms_ = this->window_start_ms_ = now_ms; }
  void count_frame() { this->frames_++; }

  /// `draw_ua` has flowed since the last call.
  void update(uint32_t now_ms, uint32_t draw_ua, uint32_t voltage_mv) {
    this->charge_ua_ms_ += uint64_t{draw_ua} * (now_ms - this->updated_ms_);
    this->updated_ms_ = now_ms;
    const uint32_t window_ms = now_ms - this->window_start_ms_;
    if (window_ms < WINDOW_MS)
      return;
    this->fps_tenths_ = (uint64_t{this->frames_ - this->window_start_frames_} * 10000 + window_ms / 2) / window_ms;
    this->window_start_ms_ = now_ms;
    this->window_start_frames_ = this->frames_;
    this->energy_rest_ += this->charge_ua_ms_ * voltage_mv;
    this->charge_ua_ms_ = 0;
    this->energy_uwh_ += this->energy_rest_ / UA_MS_MV_PER_UWH;
    this->energy_rest_ %= UA_MS_MV_PER_UWH;
  }

  uint32_t frames() const { return this->frames_; }
  uint32_t fps_tenths() const { return this->fps_tenths_; }
  uint64_t energy_uwh() const { return this->energy_uwh_; }

 protected:
  static constexpr uint32_t WINDOW_MS = 1000;
  static constexpr uint64_t UA_MS_MV_PER_UWH = 3600000000;

  uint64_t charge_ua_ms_{0};
  uint64_t energy_rest_{0};
  uint64_t energy_uwh_{0};
  uint32_t updated_ms_{0};
  uint32_t window_start_ms_{0};
  uint32_t window_start_frames_{0};
  uint32_t frames_{0};
  uint32_t fps_tenths_{0};
};

}  // namespace esphome::tm_leds
