#pragma once

#include <cstdio>
#include <vector>

#include "esphome/components/light/addressable_light.h"

namespace esphome::bare_strip {

class BareStrip : public light::AddressableLight {
 public:
  explicit BareStrip(size_t pixels) : bytes_(3 * pixels), effect_data_(pixels) {}

  int32_t size() const override { return this->effect_data_.size(); }
  void clear_effect_data() override { std::ranges::fill(this->effect_data_, 0); }
  light::LightTraits get_traits() override {
    light::LightTraits traits;
    traits.set_supported_color_modes({light::ColorMode::RGB});
    return traits;
  }

  void write_state(light::LightState *state) override {
    printf("\n%s shows ", state->get_name().c_str());
    for (const uint8_t byte : this->bytes_)
      printf("%02x", byte);
    printf(";\n");
    fflush(stdout);
  }

 protected:
  light::ESPColorView get_view_internal(int32_t index) const override {
    uint8_t *pixel = &this->bytes_[3 * index];
    return {pixel, pixel + 1, pixel + 2, nullptr, &this->effect_data_[index], &this->correction_};
  }

  mutable std::vector<uint8_t> bytes_;
  mutable std::vector<uint8_t> effect_data_;
};

}  // namespace esphome::bare_strip
