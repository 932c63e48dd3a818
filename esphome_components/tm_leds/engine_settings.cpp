#include "engine_settings.h"

namespace esphome::tm_leds {

// In 256ths. Each 50 steps of speed make three doublings.
static uint32_t rate_of(uint32_t speed) {
  const uint32_t doublings = speed * 3 * 256 / DEFAULT_SPEED;
  return (256 + doublings % 256) << doublings / 256 >> 3;
}

Settings Settings::defaults_of(const BuiltInEffect &effect) {
  Settings settings;
  for (size_t row = 0; row < SETTING_COUNT; row++) {
    const uint16_t value = SETTINGS[row].default_of(effect);
    settings.values[row] = value == BuiltInEffect::UNUSED ? SETTINGS[row].plain : value;
  }
  return settings;
}

uint64_t Settings::read_clock(Time epoch, Time now) const {
  return this->speed() == 0 ? epoch : now > epoch ? uint64_t(now - epoch) * rate_of(this->speed()) >> 8 : 0;
}

Time Settings::epoch_for(uint64_t reading, Time now) const {
  return this->speed() == 0 ? reading : now - (reading << 8) / rate_of(this->speed());
}

void Play::adjust(Settings &settings, const BuiltInEffect &effect) const {
  if (this->colors.count != 0)
    settings.colors = this->colors;
  for (size_t row = 0; row < SETTING_COUNT; row++) {
    if (SETTINGS[row].is_used_by(effect))
      settings.values[row] = this->values[row].value_or(settings[row]);
  }
}

}  // namespace esphome::tm_leds
