#pragma once

#include <cmath>

#include "edge_string.h"
#include "esphome/core/automation.h"
#include "esphome/core/log.h"

namespace esphome::tm_leds {

template <typename... Ts>
class SetCurrentAction : public Action<Ts...> {
 public:
  explicit SetCurrentAction(LedString *string) : string_(string) {}

  TEMPLATABLE_VALUE(float, red)
  TEMPLATABLE_VALUE(float, green)
  TEMPLATABLE_VALUE(float, blue)
  TEMPLATABLE_VALUE(float, total)

  void play(const Ts &...x) override {
    const auto read = [&](auto &value) -> std::optional<uint32_t> {
      if (!value.has_value())
        return std::nullopt;
      // Anything wild, NAN included, becomes 0, which no string takes.
      const float ma = value.value(x...);
      return ma > 0.0f && ma < 1000.0f ? std::lround(ma) : 0;
    };
    LedString &string = *this->string_;
    const auto total = read(this->total_);
    if (string.set_current(total.has_value() ? Currents::split(*total)
                                             : PerOutput<std::optional<uint32_t>>{read(this->red_), read(this->green_),
                                                                                  read(this->blue_)}))
      return;
    esph_log_w("tm_leds", "'%s': current refused; each output takes from %u mA up to its max_current",
               string.get_name().c_str(), static_cast<unsigned>(string.pipeline().currents().min_ma()));
  }

 protected:
  LedString *string_;
};

}  // namespace esphome::tm_leds
