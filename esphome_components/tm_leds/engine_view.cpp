#include "engine_view.h"

#include <cstring>
#include <utility>

namespace esphome::tm_leds {

Look View::look_of(const Part &part) const {
  return this->flash_.has_value() ? applied(part.look, *this->flash_, this->effects_, this->time_) : part.look;
}

const Part *View::spanning_part() const {
  for (const Part &part : this->parts_) {
    if (part.look.effect != 0 && part.look.spans_string && this->parts_.has_pixels(part))
      return &part;
  }
  return nullptr;
}

Summary View::summary() const {
  std::optional<Look> brightest;
  bool mixed = false;
  bool effects_differ = false;
  for (const Part &part : this->parts_) {
    if (!this->parts_.has_pixels(part))
      continue;
    const Look look = this->look_of(part);
    const Look known = brightest.value_or(look);
    mixed |= look.picture || !is_alike(look, known);
    effects_differ |= look.effect != known.effect;
    const auto rank = [](const Look &each) { return std::pair(bool{each.on}, level_to_byte(each.brightness)); };
    brightest = rank(look) > rank(known) ? look : known;
  }
  Look look = brightest.value_or(Look{});
  if (const Part *spanning = this->spanning_part()) {
    // The state is the brightest part's, and all that concerns the effect is this one's.
    const Look state = std::exchange(look, this->look_of(*spanning));
    look.on = state.on;
    look.brightness = state.brightness;
    look.color = state.color;
    look.kelvin = state.kelvin;
  } else if (effects_differ) {
    look.effect = 0;
  }
  return {look, mixed};
}

bool View::follows_string(const Part &zone) const {
  const Look &rest = this->parts_.rest().look;
  return is_alike(zone.look, rest) && zone.look.kelvin == rest.kelvin &&
         (zone.look.effect == 0 || zone.look.spans_string);
}

const char *View::why_not_play(const Part &light, const Command &command) const {
  // How many different settings may come of it.
  size_t styles = 0;
  if (command.effect.has_value() || command.joins()) {
    const uint16_t running = (light.is_zone() ? light.look : this->summary().look).effect;
    styles = this->effects_[command.effect.value_or(running)].built_in != nullptr;
  } else {
    const Part *last = nullptr;
    for (const Part &part : this->parts_) {
      if ((light.is_zone() && &part != &light) || !this->parts_.has_pixels(part) ||
          this->effect_of(part).built_in == nullptr)
        continue;
      styles += last == nullptr || last->look.effect != part.look.effect || last->look.style != part.look.style;
      last = &part;
    }
  }
  return styles == 0 ? "no_effect" : styles > StyleRef::free_places() ? "full" : nullptr;
}

bool View::is_moving() const {
  const bool is_covered = this->shown_feed() != nullptr;
  for (const Part &part : this->parts_) {
    const BuiltInEffect *effect = this->effect_of(part).built_in;
    const bool plays =
        part.look.on && effect != nullptr && effect->moves && !(part.look.style && part.look.style->speed == 0);
    if (part.overlay.is_moving() || (!is_covered && this->parts_.has_pixels(part) && (plays || part.fade.is_active())))
      return true;
  }
  return false;
}

uint32_t View::fade_left_ms(uint32_t now_ms) const {
  uint32_t longest_ms = 0;
  for (const Part &part : this->parts_) {
    if (this->parts_.has_pixels(part))
      longest_ms = std::max(longest_ms, part.fade.left_ms(now_ms) + (part.fade.to_dark ? part.fade.length_ms : 0));
  }
  return longest_ms;
}

Scene View::scene_of(const Part &part) const {
  Scene scene = tm_leds::scene_of(this->look_of(part), part.modulation, this->effects_);
  if (part.hold == Hold::SHOWS_COLOR && scene.source == Scene::Source::CANVAS)
    scene.source = Scene::Source::COLOR;
  return scene;
}

Blend View::blend_of(const Part &part, uint32_t now_ms) const { return part.fade.blend(this->scene_of(part), now_ms); }

void View::paint_(const Part &part, const Scene &scene, uint16_t start, uint32_t now_ms, std::span<Rgb> colors) const {
  const BuiltInEffect &effect = *this->effects_[scene.effect].built_in;
  const Style style = style_of(scene.style, effect);
  const ZonePlace &along = scene.spans_string ? this->parts_.rest().place : part.place;
  // A zone may have grown since it was joined.
  const uint32_t offset = std::min<uint32_t>(scene.offset, UINT16_MAX - along.range.count);
  const uint32_t length = std::max<uint32_t>(style.length, offset + along.range.count);
  const uint32_t first =
      offset + (along.reversed ? along.range.end() - start - colors.size() : start - along.range.start);
  effect.paint({.time_ms = style.read_clock(scene.epoch, this->time_at(now_ms)),
                .length = length,
                .first = static_cast<uint32_t>(style.reverse ? length - first - colors.size() : first),
                .colors = tm_leds::colors_of(scene, effect),
                .size = style.size,
                .spacing = style.spacing,
                .is_slow = style.speed < DEFAULT_SPEED},
               colors);
  if (along.reversed != style.reverse)
    reverse_pixels(colors);
}

void View::colors_of_(const Part &part, const Scene &scene, uint16_t start, uint32_t now_ms,
                      std::span<Rgb> colors) const {
  if (scene.reads_canvas()) {
    memcpy(colors.data(), this->canvas_.colors + start, colors.size_bytes());
  } else if (scene.source == Scene::Source::COLOR) {
    fill_pixels(colors.data(), colors.size(), scene.color);
  } else {
    this->paint_(part, scene, start, now_ms, colors);
  }
}

void View::colors_of(const Part &part, const Blend &blend, uint16_t start, uint32_t now_ms,
                     std::span<Rgb> colors) const {
  if (blend.is_pure()) {
    this->colors_of_(part, blend.stronger(), start, now_ms, colors);
    return;
  }
  std::array<Rgb, CHUNK> to;
  this->colors_of_(part, blend.to, start, now_ms, std::span(to).first(colors.size()));
  this->colors_of_(part, blend.from, start, now_ms, colors);
  const int32_t share = blend.share;
  const Rgb *color = to.data();
  for (Rgb &pixel : colors)
    mix_in(pixel, *color++, share);
}

Rgb View::color_at(uint16_t place, uint32_t now_ms) const {
  if (this->canvas_.is_raw(place))
    return this->curve_.from_raw(this->canvas_.colors[place], FULL_LEVEL);
  const Part &part = this->parts_.at(place);
  Rgb color = BLACK;
  if (this->look_of(part).on)
    this->colors_of(part, this->blend_of(part, now_ms), place, now_ms, {&color, 1});
  return color;
}

}  // namespace esphome::tm_leds
