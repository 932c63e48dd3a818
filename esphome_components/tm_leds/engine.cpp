// The rules: what a command, a look or a new table of zones does to the parts' looks.

#include "engine.h"

#include <cstdlib>

namespace esphome::tm_leds {

// An effect whose start is further off than this would seem to be stuck.
static constexpr Time LONGEST_WAIT_MS = 1000;

void Engine::apply(Part &light, const Command &command, uint32_t now_ms) {
  const Order order{command};
  const OrderOf order_of = [&light, &order](const Part &part) {
    return light.is_zone() && &part == &light ? &order : nullptr;
  };
  this->apply_all(light.is_zone() ? nullptr : &order, order_of, now_ms);
}

void Engine::apply_all(const Order *for_string, const OrderOf &order_of, uint32_t now_ms) {
  Order whole_order = for_string == nullptr ? Order{} : *for_string;
  Command &command = whole_order.command;
  if (const std::optional<Command> flash = this->flash_) {
    // An effect starts on the flash's pixels, which a fade keeps in view until the command replaces it below.
    this->end_flash(std::max<uint32_t>(command.transition_ms, command.effect.has_value()), now_ms);
    // As in ESPHome, a command builds on a flash. That must not cost the parts their own looks.
    if (!this->summary().mixed)
      command = merged(*flash, command);
  }
  const Time now = this->time_at(now_ms);
  const Look whole = this->summary().look;
  command.top_share = std::max(command.top_share, whole.share);

  for (Part &part : this->parts_) {
    const Order *own = order_of(part);
    if (own == nullptr && for_string == nullptr)
      continue;
    Look look = for_string == nullptr ? part.look : this->after_string_order_(part, whole_order, whole, now);
    if (own != nullptr)
      look = this->after_own_order_(part, look, *own, now);
    if (look.in_playlist)
      look = this->in_turn_(part, look, now);
    const Order &last = own == nullptr ? whole_order : *own;
    const bool is_plain = last.is_plain() && (for_string == nullptr || whole_order.is_plain());
    this->set_look_(part, look, is_plain, last.command.transition_ms,
                    (last.look.has_value() ? last : whole_order).picture, now_ms);
  }
  const Order *for_rest = order_of(this->parts_.rest());
  this->put_under_zones_((for_rest == nullptr ? whole_order : *for_rest).picture);
  this->keep_one_yaml_effect_(now);
  this->settle_rest_();
  this->uncover_(for_string == nullptr ? nullptr : &whole_order, order_of, whole.on);
  this->note_change(Change::COMMAND);
}

Look Engine::after_string_order_(const Part &part, const Order &order, const Look &whole, Time now) const {
  if (order.look.has_value()) {
    Look look = *order.look;
    look.spans_string = true;
    return this->fitted_(part, look, whole.brightness, now);
  }
  if (!order.command.sets_content())
    return applied(part.look, order.command, this->effects_, now);
  // A colour or an effect makes the string one again.
  Look look = whole;
  if (!look.spans_string && this->effects_[look.effect].is_yaml())
    look.epoch = now;
  look.spans_string = true;
  return applied(look, order.command, this->effects_, now);
}

Look Engine::after_own_order_(const Part &part, const Look &look, const Order &order, Time now) const {
  if (order.look.has_value())
    return this->fitted_(part, *order.look, look.brightness, now);
  const Command &command = order.command;
  Look next = applied(look, command, this->effects_, now);
  const Effect &effect = this->effects_[next.effect];
  const bool starts_effect =
      command.effect.value_or(look.effect) != look.effect || (command.play.has_value() && command.sets_content());
  // The string's YAML effect has one colour and brightness, so a zone with others needs its own copy.
  const bool parts_from_string =
      next.spans_string && effect.is_yaml() &&
      (next.color != look.color || level_to_byte(next.brightness) != level_to_byte(look.brightness));
  if (command.joins_string() && this->may_span_(part, next)) {
    next.spans_string = true;
  } else if (starts_effect || parts_from_string) {
    next.spans_string = false;
    if (effect.is_yaml())
      next.epoch = now;
    if (!effect.for_zones)
      next.effect = 0;
  }
  return next;
}

Look Engine::fitted_(const Part &part, Look look, uint16_t own_brightness, Time now) const {
  if (look.brightness == 0)
    look.brightness = own_brightness == 0 ? FULL_LEVEL : own_brightness;
  look.spans_string |= !part.is_zone();
  // A light that has grown past its place stands alone.
  if (look.join.offset + this->parts_.line_of(part, look.spans_string).range.count > look.join.length)
    look.join = {};
  if (this->effects_[look.effect].is_yaml()) {
    // One that runs there already goes on.
    const bool runs_own = part.look.effect == look.effect && !part.look.spans_string;
    const Part *running = look.spans_string ? this->along_string_(look.effect) : runs_own ? &part : nullptr;
    look.epoch = running == nullptr ? now : running->look.epoch;
  } else if (!look.stands_still() && look.epoch > now + LONGEST_WAIT_MS) {
    look.epoch = now;
  }
  return look;
}

const Part *Engine::along_string_(uint16_t effect) const {
  for (const Part &part : this->parts_) {
    if (effect != 0 && part.look.effect == effect && part.look.spans_string && this->parts_.has_pixels(part))
      return &part;
  }
  return nullptr;
}

// ESPHome's light runs one effect, so a zone that has another of the YAML's needs its own copy.
void Engine::keep_one_yaml_effect_(Time now) {
  const Part *lead = this->spanning_part();
  for (Part &part : this->parts_) {
    if (lead == nullptr || !this->shows_effect_of(this->parts_.rest(), part) || part.look.effect == lead->look.effect)
      continue;
    part.look.spans_string = !part.is_zone();
    part.look.epoch = now;
    if (!part.is_zone() || !this->effect_of(part).for_zones)
      part.look.effect = 0;
  }
}

void Engine::uncover_(const Order *for_string, const OrderOf &order_of, bool was_on) {
  const auto switches = [](const Order &order) {
    return order.look.has_value() ? std::optional(bool{order.look->on}) : order.command.on;
  };
  std::optional<bool> on = for_string == nullptr ? std::nullopt : switches(*for_string);
  if (for_string != nullptr)
    this->end_overlays_(this->parts_.rest());
  for (Part &part : this->parts_) {
    const Order *own = order_of(part);
    if (own == nullptr)
      continue;
    this->end_overlays_(part);
    // A zone that is switched off leaves a stream alone, and so does a snapshot of what was dark already.
    if (switches(*own).value_or(false) || (!part.is_zone() && was_on && !this->summary().look.on))
      on = switches(*own);
  }
  if (on.has_value())
    this->mute_feed_(!*on);
}

// A command leaves a string with one effect along it.
bool Engine::may_span_(const Part &zone, const Look &look) const {
  for (const Part &part : this->parts_) {
    const Look &other = part.look;
    if (&part != &zone && this->parts_.has_pixels(part) && other.effect != 0 && other.spans_string &&
        (other.effect != look.effect || other.join.offset != look.join.offset))
      return false;
  }
  return true;
}

void Engine::apply_for_effect(const Part &light, const Command &command, uint32_t now_ms) {
  this->end_flash(command.transition_ms, now_ms);
  for (Part &part : this->parts_) {
    if (!this->shows_effect_of(light, part))
      continue;
    Look look = applied(part.look, command, this->effects_, this->time_at(now_ms));
    // What an effect does is part of its look.
    look.take_saved_look_of(part.look);
    this->set_look_(part, look, !command.sets_values(), command.transition_ms, {}, now_ms);
  }
}

void Engine::set_look_(Part &part, Look look, bool is_plain, uint32_t transition_ms, const ColorAt &picture,
                       uint32_t now_ms) {
  // A part that comes back to the string's effect falls in step with it.
  const Part *spanning = look.spans_string ? this->along_string_(look.effect) : nullptr;
  if (spanning != nullptr && is_plain && spanning->look.settings == look.settings && spanning->look.join == look.join)
    look.epoch = spanning->look.epoch;
  // Switching on what is on leaves its effect undisturbed.
  if (look.effect != 0 && is_plain && is_alike(look, part.look))
    return;
  Blend was = this->blend_of(part, now_ms);
  const bool paints = look.picture != 0 && picture != nullptr;
  if (paints && transition_ms != 0 && !this->keep_in_past_(part, was, now_ms))
    transition_ms = 0;
  if (spanning != nullptr) {
    part.hold = spanning->hold;
  } else if (look.effect != part.look.effect) {
    part.hold = Hold::HELD;
  }
  const Look had = std::exchange(part.look, look);
  part.modulation.reset();
  this->begin_fade_(part, was, had, transition_ms, now_ms);
  if (paints)
    this->put_picture_(part, picture);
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

void Engine::set_zones(std::span<const ZonePlace> places, uint32_t now_ms) {
  this->end_flash(0, now_ms);
  Look &rest = this->parts_.rest().look;
  // A pixel that passes to a picture or a YAML effect brings the colour that it has now. But the rest's picture
  // lies under the zones, and shows again.
  for (const Part &part : this->parts_) {
    if (rest.picture == 0 && !this->uses_canvas_(part))
      this->freeze_(part, {.to = this->rendering_of(part)}, part.look.on ? WHOLE : 0, now_ms);
  }
  for (Part &zone : this->parts_.slots()) {
    const auto place = std::ranges::find(places, zone.place.id, &ZonePlace::id);
    const bool has_left = zone.is_zone() && (place == places.end() || place->range != zone.place.range);
    rest.wants_picture |= has_left && rest.picture != 0;
    if (place == places.end()) {
      zone = {};
    } else if (has_left || place->reversed != zone.place.reversed) {
      zone.look.wants_picture |= zone.look.picture != 0;
    }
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
  this->drop_playlists_(
      [this](const Playlist::Head &head) { return head.zone != 0 && this->parts_.find(head.zone) == nullptr; });
  this->settle_rest_();
  this->note_change(Change::COMMAND);
}

void Engine::restore_zone(Part &slot, const ZonePlace &place, const std::optional<Look> &look) {
  slot = look.has_value() ? Part{.look = *look} : this->parts_.rest();
  slot.place = place;
  this->parts_.lay_out();
  // Whatever a save that was cut short has left.
  this->keep_one_yaml_effect_(this->time_);
}

// Zones may cover the whole string. Deleting one of them must not light a string that is off.
void Engine::settle_rest_() {
  Part &rest = this->parts_.rest();
  if (this->parts_.has_pixels(rest) || this->summary().look.on)
    return;
  rest.look = applied(rest.look, {.on = false}, this->effects_, this->time_);
  rest.modulation.reset();
}

bool Engine::set_clock(Time time, uint32_t now_ms) {
  // Two crystals drift apart by less than this share of the time, and a link adds less than those seconds.
  static constexpr Time DRIFT_DIVISOR = 5000, SLACK_MS = 5000, UNSEEN_MS = 50;
  const Time now = this->time_at(now_ms);
  const Time step = std::abs(time - now);
  const std::optional<int64_t> set_at = std::exchange(this->clock_set_at_, int64_t{time});
  if (set_at.has_value() && step <= UNSEEN_MS) {
    this->time_ = time;
    this->time_at_ms_ = now_ms;
    return false;
  }
  // If our clock was right, it is the shared one that has jumped, and other devices make the same shift.
  const bool has_jumped = set_at.has_value() && step > SLACK_MS + (now - *set_at) / DRIFT_DIVISOR;
  return this->shift_clock_(time, has_jumped, now_ms);
}

void Engine::run_from(Time epoch, uint32_t now_ms) {
  if (this->time_at(now_ms) < epoch)
    this->shift_clock_(epoch, false, now_ms);
}

// Effects that keep in step with other devices go by the new time. The others go on as they were.
bool Engine::shift_clock_(Time time, bool moves_all, uint32_t now_ms) {
  const Time step = time - this->time_at(now_ms);
  bool has_changed = false;
  const auto carry_on = [&](auto &running, uint16_t effect) {
    const bool keeps_epoch = running.keeps_step && !moves_all && running.epoch <= time + LONGEST_WAIT_MS;
    if (this->effects_[effect].built_in == nullptr || keeps_epoch || running.stands_still())
      return;
    running.epoch += step;
    has_changed = true;
  };
  for (Part &part : this->parts_) {
    carry_on(part.look, part.look.next_effect());
    carry_on(part.fade.from, part.fade.from.effect);
  }
  for (Playlist &playlist : this->playlists_) {
    Playlist::Head &head = playlist.head;
    if (head.keeps_step == 0 || moves_all || head.since > time + LONGEST_WAIT_MS) {
      head.since += step;
      has_changed = true;
    }
    this->note_playlists_();
  }
  this->time_ = time;
  this->time_at_ms_ = now_ms;
  return has_changed;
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
