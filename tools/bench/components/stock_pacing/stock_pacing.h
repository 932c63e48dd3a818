#pragma once

#include <cstdio>
#include <vector>

#include "esphome/components/light/addressable_light.h"

namespace esphome::stock_pacing {

/// Runs in ESPHome's ordinary loop, and waits there for the last frame to end before it sends the next.
class StockPacing : public light::AddressableLight {
 public:
  StockPacing(size_t pixels, uint32_t frame_us) : bytes_(4 * pixels), frame_us_(frame_us) {}

  int32_t size() const override { return this->bytes_.size() / 4; }
  void clear_effect_data() override {}
  light::LightTraits get_traits() override {
    light::LightTraits traits;
    traits.set_supported_color_modes({light::ColorMode::RGB});
    return traits;
  }

  void write_state(light::LightState *state) override {
    if (const uint32_t elapsed_us = micros() - this->sent_us_; elapsed_us < this->frame_us_)
      delayMicroseconds(this->frame_us_ - elapsed_us);
    this->sent_us_ = micros();
    printf("%s sent at %u\n", state->get_name().c_str(), this->sent_us_);
    fflush(stdout);
  }

 protected:
  light::ESPColorView get_view_internal(int32_t index) const override {
    uint8_t *pixel = &this->bytes_[4 * index];
    return {pixel, pixel + 1, pixel + 2, nullptr, pixel + 3, &this->correction_};
  }

  mutable std::vector<uint8_t> bytes_;
  uint32_t frame_us_;
  uint32_t sent_us_{0};
};

}  // namespace esphome::stock_pacing
