#include "engine_look.h"

namespace esphome::tm_leds {

/// Gives a look that runs a built-in effect its settings, and its clock.
static void restyle(Look &look, const BuiltInEffect &effect, const Command &command, bool starts, Time now) {
  const Style before = style_of(look.style, effect);
  const Play play = command.play.value_or(Play{});
  Style style = command.effect.has_value() ? Style::defaults_of(effect) : before;
  if (command.color.has_value())
    style.colors = {};
  play.adjust(style, effect);
  const uint16_t offset = play.join.has_value() ? play.join->offset : style.length == 0 ? 0 : look.offset;

  starts |= command.play.has_value() &&
            (command.effect.has_value() || offset != look.offset || style.length != before.length);
  const Time pivot = play.epoch.value_or(int64_t{now});
  if (starts) {
    look.epoch = style.epoch_for(0, pivot);
    look.keeps_step = play.epoch.has_value();
  } else if (style.speed != before.speed) {
    look.epoch = style.epoch_for(before.read_clock(look.epoch, pivot), pivot);
  }
  look.offset = offset;
  look.style = style == Style::defaults_of(effect) ? StyleRef() : StyleRef(style);
}

Look applied(Look look, const Command &command, const Effects &effects, Time now) {
  const Look before = look;
  look.on = command.on.value_or(bool{look.on});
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
  look.picture = look.picture && !command.sets_content();

  const bool resumes = look.on && !before.on && command.resumes_effect && look.effect == 0;
  if (resumes)
    look.effect = look.last_effect;
  if (!look.on && command.on.has_value() && !command.keeps_effect) {
    if (before.on)
      look.last_effect = before.effect;
    look.effect = 0;
  }

  // A light that is off keeps its settings for when the effect resumes, in step with the others.
  const bool starts = look.effect != before.effect && !(resumes && look.keeps_step);
  if (const BuiltInEffect *built_in = effects[look.effect].built_in) {
    restyle(look, *built_in, command, starts, now);
  } else if (look.on) {
    look.epoch = starts ? now : look.epoch;
    look.style = {};
    look.offset = 0;
    look.keeps_step = false;
  }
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
         a.effect == b.effect && (a.effect == 0 || a.style == b.style) && a.picture == b.picture;
}

}  // namespace esphome::tm_leds
