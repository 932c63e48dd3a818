#pragma once

#include "esphome/components/light/addressable_light_effect.h"

namespace esphome::bare_strip {

/// Like other components' network effects, it lets go of the light as it starts. The tests play its data.
class NetworkEffect : public light::AddressableLightEffect {
 public:
  using AddressableLightEffect::AddressableLightEffect;

  void start() override { this->get_addressable_()->set_effect_active(false); }
  void apply(light::AddressableLight & /*it*/, const Color & /*current_color*/) override {}
};

}  // namespace esphome::bare_strip
