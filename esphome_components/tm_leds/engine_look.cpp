#include "engine_look.h"

namespace esphome::tm_leds {

/// Gives a look that runs a built-in effect its settings, and its clock.
static void tune(Look &look, const BuiltInEffect &effect, const Command &command, bool starts, Time now) {
  const Settings before = settings_of(look.settings, effect);
  const Play play = command.play.value_or(Play{});
  Settings settings = command.effect.has_value() ? Settings::defaults_of(effect) : before;
  if (command.color.has_value())
    settings.colors = {};
  play.adjust(settings, effect);
  const Join join = play.join.value_or(command.effect.has_value() ? Join{} : look.join);

  starts |= join != look.join || (command.play.has_value() && command.effect.has_value());
  const Time pivot = play.epoch.value_or(int64_t{now});
  if (starts) {
    look.epoch = settings.epoch_for(0, pivot);
    look.keeps_step = play.epoch.has_value();
  } else if (settings.speed() != before.speed()) {
    look.epoch = settings.epoch_for(before.read_clock(look.epoch, pivot), pivot);
  }
  if (settings != before || join != look.join)
    look.set_saved_look(0);
  look.join = join;
  look.set_settings(settings, effect);
}

uint16_t shared_level(uint16_t brightness, uint16_t share, uint16_t top_share) {
  const uint32_t level = (uint32_t{brightness} * std::min(share, top_share) + top_share / 2) / top_share;
  return std::max<uint32_t>(level, brightness != 0);
}

/// What is left of a command for one part of a saved look: it keeps its proportion, or stays dark.
static void share_out(Command &command, const Look &look) {
  command.resumes_effect = true;
  if (command.top_share == 0)
    return;
  if (look.share == 0 && command.on.value_or(false))
    command.on.reset();
  if (look.share != 0 && command.brightness.has_value())
    command.brightness = shared_level(*command.brightness, look.share, command.top_share);
}

Look applied(Look look, Command command, const Effects &effects, Time now) {
  const Look before = look;
  if (look.has_share && !command.sets_content())
    share_out(command, look);
  command.resumes_effect |= look.in_playlist && !command.sets_content();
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
  if (command.sets_content()) {
    look.picture = 0;
    look.wants_picture = false;
  }

  const bool resumes = look.on && !before.on && command.resumes_effect && look.effect == 0;
  if (resumes)
    look.effect = look.last_effect;
  if (!look.on && command.on.has_value() && !command.keeps_effect) {
    if (before.on)
      look.last_effect = before.effect;
    look.effect = 0;
  }

  const bool has_left = look.on && (look.effect != before.next_effect() || (look.has_share && look.share == 0));
  if (command.sets_content() || has_left)
    look.set_saved_look(0);

  // A light that is off keeps its settings for when the effect resumes, in step with the others.
  const bool starts = look.effect != before.effect && !(resumes && (look.keeps_step || look.stands_still()));
  if (const BuiltInEffect *built_in = effects[look.effect].built_in) {
    tune(look, *built_in, command, starts, now);
  } else if (look.on) {
    look.epoch = starts ? now : look.epoch;
    look.settings.reset();
    look.join = {};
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
         a.effect == b.effect && (a.effect == 0 || (a.settings == b.settings && a.join.length == b.join.length)) &&
         (a.picture != 0) == (b.picture != 0);
}

}  // namespace esphome::tm_leds
