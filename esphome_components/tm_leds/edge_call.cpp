#include "edge_call.h"

#include <cmath>

#include "edge_wrap.h"
#include "engine_color.h"
#include "esphome/components/light/addressable_light.h"

namespace esphome::tm_leds {

using light::LightColorValues;

namespace {

/// A copy of a call, whose fields only a subclass may read.
class OpenCall : public light::LightCall {
 public:
  explicit OpenCall(const LightCall &call) : LightCall(call) {}

  light::LightState *light() const { return this->parent_; }

  Call read() {
    // What the caller named. ESPHome's check drops an effect that runs already, and adds values of its own.
    const bool is_off = this->has_state() && !this->state_;
    const bool is_plain = (this->flags_ & ~STATE_ONLY_FLAGS_MASK) == 0;
    const bool names_brightness = this->has_brightness();
    const bool names_color = this->has_red() || this->has_green() || this->has_blue() || this->has_color_brightness();
    const bool names_effect = this->has_effect_() && this->effect_ <= this->parent_->get_effect_count();
    const uint32_t effect = names_effect ? this->effect_ : 0;

    const LightColorValues values = this->validate_();
    Command command{.transition_ms = this->has_transition_() ? this->transition_length_ : 0,
                    .resumes_effect = is_plain,
                    .keeps_effect = !is_off};
    if (this->has_state())
      command.on = this->state_;
    if (names_brightness)
      command.brightness = brightness_of(values);
    if (names_color && values.get_color_mode() == light::ColorMode::RGB)
      command.color = color_of(values);
    if (names_effect && values.is_on() && !this->has_flash_())
      command.effect = effect;
    return {values, command, this->has_flash_() ? this->flash_length_ : 0, this->get_publish_(), this->get_save_()};
  }
};

float snapped(float value, float steps, float drift) {
  const float nearest = std::round(value * steps) / steps;
  return std::abs(std::abs(value - nearest) - drift) < 3e-7f ? nearest : value;
}

}  // namespace

light::LightState *light_of(const light::LightCall &call) { return OpenCall(call).light(); }
Call read_call(const light::LightCall &call) { return OpenCall(call).read(); }

uint16_t brightness_of(const LightColorValues &values) {
  const float brightness = values.get_brightness();
  return std::max<uint16_t>(brightness > 0.0f, std::lround(brightness * FULL_LEVEL));
}

Rgb color_of(const LightColorValues &values) {
  const Color color = light::color_from_light_color_values(values);
  return {color.r, color.g, color.b};
}

LightColorValues with_look(LightColorValues values, const Look &look) {
  values.set_state(look.on);
  if (brightness_of(values) != look.brightness)
    values.set_brightness(static_cast<float>(look.brightness) / FULL_LEVEL);
  if (color_of(values) != look.color) {
    values.set_color_brightness(brightest(look.color) / 255.0f);
    values.set_red(look.color[0] / 255.0f);
    values.set_green(look.color[1] / 255.0f);
    values.set_blue(look.color[2] / 255.0f);
    values.normalize_color();
  }
  return values;
}

bool shows_look(const LightColorValues &values, const Look &look) {
  return values.is_on() == look.on && brightness_of(values) == look.brightness && color_of(values) == look.color;
}

LightColorValues without_drift(LightColorValues values) {
  static constexpr float BRIGHTNESS_DRIFT = 0.000001f;
  static constexpr float COLOR_DRIFT = 0.001f;
  values.set_brightness(snapped(snapped(values.get_brightness(), 100, BRIGHTNESS_DRIFT), 255, BRIGHTNESS_DRIFT));
  values.set_red(snapped(values.get_red(), 255, COLOR_DRIFT));
  values.set_blue(snapped(values.get_blue(), 255, COLOR_DRIFT));
  return values;
}

}  // namespace esphome::tm_leds
