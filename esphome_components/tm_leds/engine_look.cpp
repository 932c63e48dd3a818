#include "engine_look.h"

namespace esphome::tm_leds {

Look applied(Look look, const Command &command, const Effects &effects, uint32_t now_ms) {
  const Look before = look;
  look.on = command.on.value_or(look.on);
  if (command.brightness.has_value()) {
    look.brightness = *command.brightness;
  } else if (command.on.value_or(false) && look.brightness == 0) {
    look.brightness = FULL_LEVEL;
  }

  if (command.color.has_value()) {
    look.color = *command.color;
    look.kelvin = command.kelvin;
    if (!effects[look.effect].takes_color())
      look.effect = 0;
  }
  look.effect = command.effect.value_or(look.effect);
  look.picture &= !command.sets_content();

  if (look.on && !before.on && command.resumes_effect && look.effect == 0)
    look.effect = look.last_effect;
  if (!look.on && command.on.has_value() && !command.keeps_effect) {
    if (before.on)
      look.last_effect = before.effect;
    look.effect = 0;
  }
  if (look.effect != before.effect)
    look.effect_started_ms = now_ms;
  return look;
}

Command merged(const Command &earlier, Command later) {
  if (!later.on.has_value())
    later.on = earlier.on;
  if (!later.brightness.has_value())
    later.brightness = earlier.brightness;
  if (!later.color.has_value())
    later.color = earlier.color;
  return later;
}

bool is_alike(const Look &a, const Look &b) {
  return a.on == b.on && level_to_byte(a.brightness) == level_to_byte(b.brightness) && a.color == b.color &&
         a.effect == b.effect && a.picture == b.picture;
}

}  // namespace esphome::tm_leds
