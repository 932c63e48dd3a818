// The rules: what a command, a picture or a new table of zones does to the parts' looks.

#include "engine.h"

namespace esphome::tm_leds {

void Engine::apply(Part &light, const Command &command, uint32_t now_ms) {
  if (light.is_zone()) {
    this->apply_to_zone_(light, command, now_ms);
  } else {
    this->apply_to_string_(command, now_ms);
  }
  this->settle_rest_();
  this->end_overlays_(light);
  if (command.on.has_value() && (*command.on || !light.is_zone()))
    this->mute_feed_(!*command.on);
  this->note_change(Change::COMMAND);
}

void Engine::apply_to_string_(Command command, uint32_t now_ms) {
  if (const std::optional<Command> flash = this->flash_) {
    // An effect starts on the flash's pixels, which a fade keeps in view until the command replaces it below.
    this->end_flash(std::max<uint32_t>(command.transition_ms, command.effect.has_value()), now_ms);
    // As in ESPHome, a command builds on a flash. That must not cost the parts their own looks.
    if (!this->summary().mixed)
      command = merged(*flash, command);
  }
  // A colour or an effect makes the string one again.
  Look whole = this->summary().look;
  if (!whole.spans_string && this->effects_[whole.effect].is_yaml())
    whole.epoch = this->time_at(now_ms);
  whole.spans_string = true;
  for (Part &part : this->parts_)
    this->set_look_(part,
                    applied(command.sets_content() ? whole : part.look, command, this->effects_, this->time_at(now_ms)),
                    command, now_ms);
}

// A string has one effect along it.
bool Engine::may_span_(const Part &zone, const Look &look) const {
  for (const Part &part : this->parts_) {
    const Look &other = part.look;
    if (&part != &zone && this->parts_.has_pixels(part) && other.effect != 0 && other.spans_string &&
        (other.effect != look.effect || other.offset != look.offset))
      return false;
  }
  return true;
}

void Engine::apply_to_zone_(Part &zone, const Command &command, uint32_t now_ms) {
  this->end_flash(0, now_ms);
  Look look = applied(zone.look, command, this->effects_, this->time_at(now_ms));
  const Effect &effect = this->effects_[look.effect];
  const bool starts_effect = command.effect.value_or(zone.look.effect) != zone.look.effect ||
                             (command.play.has_value() && command.sets_content());
  // The string's YAML effect has one colour and brightness, so a zone with others needs its own copy.
  const bool parts_from_string =
      look.spans_string && effect.is_yaml() &&
      (look.color != zone.look.color || level_to_byte(look.brightness) != level_to_byte(zone.look.brightness));
  if (command.joins_string() && this->may_span_(zone, look)) {
    look.spans_string = true;
  } else if (starts_effect || parts_from_string) {
    look.spans_string = false;
    if (effect.is_yaml())
      look.epoch = this->time_at(now_ms);
    if (!effect.for_zones)
      look.effect = 0;
  }
  this->set_look_(zone, look, command, now_ms);
}

void Engine::apply_for_effect(const Part &light, const Command &command, uint32_t now_ms) {
  this->end_flash(command.transition_ms, now_ms);
  for (Part &part : this->parts_) {
    if (this->shows_effect_of(light, part))
      this->set_look_(part, applied(part.look, command, this->effects_, this->time_at(now_ms)), command, now_ms);
  }
}

void Engine::set_look_(Part &part, Look look, const Command &command, uint32_t now_ms) {
  // A part that comes back to the string's effect falls in step with it.
  const Part *spanning = this->spanning_part();
  const bool joins = look.spans_string && spanning != nullptr && spanning->look.effect == look.effect;
  if (joins && !command.sets_values() && spanning->look.style == look.style)
    look.epoch = spanning->look.epoch;
  // Switching on what is on leaves its effect undisturbed.
  if (look.effect != 0 && !command.sets_values() && is_alike(look, part.look))
    return;
  const Blend was = this->blend_of(part, now_ms);
  if (joins) {
    part.hold = spanning->hold;
  } else if (look.effect != part.look.effect) {
    part.hold = Hold::HELD;
  }
  const Look had = std::exchange(part.look, look);
  part.modulation.reset();
  this->begin_fade_(part, was, had, command.transition_ms, now_ms);
}

void Engine::modulate(const Part &light, Modulation modulation, uint32_t transition_ms, uint32_t now_ms) {
  this->end_flash(transition_ms, now_ms);
  const bool reaches_all = !light.is_zone() && !this->effects_[this->summary().look.effect].is_yaml();
  for (Part &part : this->parts_) {
    if (!reaches_all && !this->shows_effect_of(light, part))
      continue;
    const Blend was = this->blend_of(part, now_ms);
    part.modulation = modulation;
    this->begin_fade_(part, was, part.look, transition_ms, now_ms);
  }
}

void Engine::begin_flash(const Command &command, uint32_t now_ms) {
  this->set_flash_(command, command.transition_ms, now_ms);
}

void Engine::end_flash(uint32_t transition_ms, uint32_t now_ms) {
  if (this->flash_.has_value())
    this->set_flash_(std::nullopt, transition_ms, now_ms);
}

void Engine::set_flash_(const std::optional<Command> &flash, uint32_t transition_ms, uint32_t now_ms) {
  const std::optional<Command> before = this->flash_;
  for (Part &part : this->parts_) {
    this->flash_ = before;
    const Blend was = this->blend_of(part, now_ms);
    this->flash_ = flash;
    part.modulation.reset();
    this->begin_fade_(part, was, part.look, transition_ms, now_ms);
  }
  this->note_change(Change::COMMAND);
}

void Engine::begin_painting(Part &light, Range range, uint32_t now_ms) {
  this->end_flash(0, now_ms);
  if (!light.is_zone()) {
    const Look whole = this->summary().look;
    for (Part &zone : this->parts_) {
      const bool in_strings_effect = zone.look.effect != 0 && zone.look.spans_string;
      if (zone.is_zone() && (range.overlaps(zone.place.range) || in_strings_effect || this->follows_string(zone)))
        this->make_picture_(zone, now_ms);
    }
    for (Part &part : this->parts_) {
      if (range == light.place.range && whole.brightness != 0)
        part.look.brightness = whole.brightness;
    }
  }
  this->make_picture_(light, now_ms);
  this->mute_feed_(false);
  this->end_overlays_(light);
  this->note_change(Change::COMMAND);
}

// The pixels stay as they show, with any fade finished. A picture that was switched off comes back.
void Engine::make_picture_(Part &part, uint32_t now_ms) {
  const bool is_dark = !part.look.picture && (!part.look.on || part.fade.to_dark);
  part.fade = {};
  this->freeze_(part, this->blend_of(part, now_ms), is_dark ? 0 : WHOLE, now_ms);
  part.modulation.reset();
  part.look = applied(part.look, {.on = true, .effect = 0}, this->effects_, this->time_at(now_ms));
  part.look.last_effect = 0;
  part.look.picture = true;
}

void Engine::set_zones(std::span<const ZonePlace> places, uint32_t now_ms) {
  this->end_flash(0, now_ms);
  // A pixel that passes to a picture or a YAML effect brings the colour that it has now.
  for (const Part &part : this->parts_) {
    const Scene scene = this->scene_of(part);
    if (!scene.reads_canvas() && !(part.fade.is_active() && part.fade.from.reads_canvas()))
      this->freeze_(part, {.to = scene}, part.look.on ? WHOLE : 0, now_ms);
  }
  for (Part &zone : this->parts_.slots()) {
    if (std::ranges::find(places, zone.place.id, &ZonePlace::id) == places.end())
      zone = {};
  }
  for (const ZonePlace &place : places) {
    Part *zone = this->parts_.find(place.id);
    if (zone == nullptr) {
      zone = this->parts_.find(0);
      *zone = this->parts_.rest();
    }
    if (zone->place.id != place.id || zone->place.range != place.range) {
      zone->overlay = {};
    }
    zone->place = place;
  }
  this->parts_.lay_out();
  this->settle_rest_();
  this->note_change(Change::COMMAND);
}

void Engine::restore_zone(Part &slot, const ZonePlace &place, const std::optional<Look> &look) {
  slot = look.has_value() ? Part{.look = *look} : this->parts_.rest();
  slot.place = place;
  this->parts_.lay_out();
}

// Zones may cover the whole string. Deleting one of them must not light a string that is off.
void Engine::settle_rest_() {
  Part &rest = this->parts_.rest();
  if (this->parts_.has_pixels(rest) || this->summary().look.on)
    return;
  rest.look = applied(rest.look, {.on = false}, this->effects_, this->time_);
  rest.modulation.reset();
}

// Effects that keep in step with other devices go by the new time. The others go on as they were.
void Engine::set_clock(Time time, uint32_t now_ms) {
  const Time step = time - this->time_at(now_ms);
  const auto carry_on = [&](auto &running) {
    if (this->effects_[running.effect].built_in != nullptr && !running.keeps_step &&
        !(running.style && running.style->speed == 0))
      running.epoch += step;
  };
  for (Part &part : this->parts_) {
    carry_on(part.look);
    carry_on(part.fade.from);
  }
  this->time_ = time;
  this->time_at_ms_ = now_ms;
}

void Engine::set_overlay(Part &light, const Overlay &overlay) {
  light.overlay = overlay;
  this->note_change(Change::COMMAND);
}

void Engine::mute_feed_(bool muted) {
  if (this->feed_ != nullptr)
    this->feed_->is_muted = muted;
}

// Any command ends an identifying pattern. Only switching off ends a notification.
void Engine::end_overlays_(Part &light) {
  const bool is_off = !(light.is_zone() ? light.look : this->summary().look).on;
  for (Part &part : this->parts_) {
    const bool is_reached = &part == &light || !light.is_zone();
    if (part.overlay.is_moving() ? is_reached && is_off : is_reached || !part.is_zone())
      part.overlay = {};
  }
}

}  // namespace esphome::tm_leds
