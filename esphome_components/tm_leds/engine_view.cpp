#include "engine_view.h"

#include <cstdlib>
#include <cstring>
#include <tuple>
#include <utility>

namespace esphome::tm_leds {

Look View::look_of(const Part &part) const {
  return this->flash_.has_value() ? applied(part.look, *this->flash_, this->effects_, this->time_) : part.look;
}

const Part *View::spanning_part() const {
  const Part *first = nullptr;
  for (const Part &part : this->parts_) {
    if (part.look.effect == 0 || !part.look.spans_string || !this->parts_.has_pixels(part))
      continue;
    if (this->effect_of(part).is_yaml())
      return &part;
    first = first == nullptr ? &part : first;
  }
  return first;
}

const Part *View::top_of_saved_look_() const {
  // A reboot keeps a brightness only to the nearest of 255 steps.
  static constexpr int32_t TOLERANCE = level_from_byte(2);
  const auto share_of = [](const Part &part) { return part.look.optional_share().value_or(FULL_LEVEL); };
  const Part *top = nullptr;
  for (const Part &part : this->parts_) {
    if (!this->parts_.has_pixels(part))
      continue;
    if (part.look.saved_look == 0 || (top != nullptr && part.look.saved_look != top->look.saved_look))
      return nullptr;
    top = top == nullptr || share_of(part) > share_of(*top) ? &part : top;
  }
  for (const Part &part : this->parts_) {
    if (top == nullptr || !this->parts_.has_pixels(part) || share_of(part) == 0)
      continue;
    const int32_t level = shared_level(top->look.brightness, share_of(part), share_of(*top));
    // A zone with its own copy of a saved picture does not show its share of it.
    if (!part.look.has_share && !part.look.in_playlist && part.look.picture != 0 &&
        part.look.spans_string != top->look.spans_string)
      return nullptr;
    if (part.look.on != top->look.on || std::abs(level - part.look.brightness) >= TOLERANCE)
      return nullptr;
  }
  return top;
}

Summary View::summary() const {
  const auto rank = [](const Look &each) { return std::pair(bool{each.on}, level_to_byte(each.brightness)); };
  Summary summary{};
  Look &look = summary.look;
  bool is_first = true;
  bool effects_differ = false;
  const auto add = [&](const Look &own) {
    if (std::exchange(is_first, false))
      look = own;
    summary.mixed |= own.picture != 0 || !is_alike(own, look);
    effects_differ |= own.effect != look.effect;
    if (rank(own) > rank(look))
      look = own;
  };
  for (const Part &part : this->parts_) {
    if (this->parts_.has_pixels(part))
      this->flash_.has_value() ? add(this->look_of(part)) : add(part.look);
  }
  if (const Part *spanning = this->parts_.has_zones() ? this->spanning_part() : nullptr) {
    // The state is the brightest part's, and all that concerns the effect is this one's.
    const Look state = std::exchange(look, this->look_of(*spanning));
    look.on = state.on;
    look.brightness = state.brightness;
    look.color = state.color;
    look.kelvin = state.kelvin;
  } else if (effects_differ) {
    look.effect = 0;
  }
  look.set_saved_look(0);
  if (const Part *top = this->flash_.has_value() ? nullptr : this->top_of_saved_look_())
    look.take_saved_look_of(top->look);
  return summary;
}

bool View::follows_string(const Part &zone) const {
  const Look &rest = this->parts_.rest().look;
  return is_alike(zone.look, rest) && zone.look.kelvin == rest.kelvin &&
         (zone.look.effect == 0 || zone.look.spans_string);
}

bool View::can_play(const Part &light, const Command &command) const {
  if (command.effect.has_value() || command.joins()) {
    const uint16_t running = (light.is_zone() ? light.look : this->summary().look).effect;
    return this->effects_[command.effect.value_or(running)].built_in != nullptr;
  }
  for (const Part &part : this->parts_) {
    if ((!light.is_zone() || &part == &light) && this->parts_.has_pixels(part) &&
        this->effect_of(part).built_in != nullptr)
      return true;
  }
  return false;
}

bool View::is_moving() const {
  const bool is_covered = this->shown_feed() != nullptr;
  for (const Part &part : this->parts_) {
    const BuiltInEffect *effect = this->effect_of(part).built_in;
    const bool plays = part.look.on && effect != nullptr && effect->moves && !part.look.stands_still();
    if (part.overlay.is_moving() || (!is_covered && this->parts_.has_pixels(part) && (plays || part.fade.is_active())))
      return true;
  }
  return false;
}

uint32_t View::fade_left_ms(uint32_t now_ms) const {
  uint32_t longest_ms = 0;
  for (const Part &part : this->parts_) {
    if (this->parts_.has_pixels(part))
      longest_ms = std::max(longest_ms, part.fade.whole_left_ms(now_ms));
  }
  return longest_ms;
}

bool View::reads_past() const {
  for (const Part &part : this->parts_) {
    if (part.fade.from.source == Rendering::Source::PAST)
      return true;
  }
  return false;
}

Rendering View::rendering_of(const Part &part) const {
  // This and the next two run for every frame, and on a small board each copy of a look costs some pixels' time.
  Rendering rendering = this->flash_.has_value()
                            ? tm_leds::rendering_of(this->look_of(part), part.modulation, this->effects_)
                            : tm_leds::rendering_of(part.look, part.modulation, this->effects_);
  if (part.hold == Hold::SHOWS_COLOR && rendering.source == Rendering::Source::CANVAS)
    rendering.source = Rendering::Source::COLOR;
  return rendering;
}

Blend View::blend_of(const Part &part, uint32_t now_ms) const {
  Blend blend{.from = part.fade.from, .to = this->rendering_of(part)};
  std::tie(blend.level, blend.share) = part.fade.level_and_share(blend.to.level, now_ms);
  return blend;
}

uint16_t View::level_at(const Part &part, uint32_t now_ms) const {
  const uint16_t level =
      this->flash_.has_value() ? this->rendering_of(part).level : level_of(part.look, part.modulation);
  return part.fade.level_and_share(level, now_ms).first;
}

std::optional<Positions> View::positions_of_(const ZonePlace &light, const Join &join) const {
  for (const Shape &shape : this->shapes_) {
    if (shape.line == join.line && shape.zone == light.id)
      return Positions(shape);
  }
  if (this->width_ == 0 || join.length > light.range.count)
    return std::nullopt;
  return Positions(this->width_, light.range);
}

void View::paint_(const Part &part, const Rendering &rendering, uint16_t start, uint32_t now_ms,
                  std::span<Rgb> colors) const {
  const BuiltInEffect &effect = *this->effects_[rendering.effect].built_in;
  const EffectLine line(effect, rendering.settings, tm_leds::colors_of(rendering, effect),
                        rendering.settings.read_clock(rendering.epoch, this->time_at(now_ms)));
  const ZonePlace &light = this->parts_.line_of(part, rendering.spans_string);
  const Join &join = rendering.join;
  const uint32_t count = light.range.count, first = light.first_of({start, static_cast<uint16_t>(colors.size())});
  bool is_turned = light.reversed;
  if (const auto positions = line.direction() == Direction::ALONG ? std::nullopt : this->positions_of_(light, join)) {
    // A matrix goes by the string's pixels, so that right is right in a reversed zone too.
    is_turned &= positions->is_shape();
    line.paint(*positions, is_turned ? first : start - light.range.start, colors);
  } else {
    line.paint(join.length_for(count), join.first_for(count, first, colors.size()), colors);
    is_turned ^= join.backwards;
  }
  if (is_turned)
    reverse_pixels(colors);
}

void View::colors_of_(const Part &part, const Rendering &rendering, uint16_t start, uint32_t now_ms,
                      std::span<Rgb> colors) const {
  if (rendering.reads_canvas()) {
    memcpy(colors.data(), this->canvas_.colors + start, colors.size_bytes());
  } else if (rendering.source == Rendering::Source::PAST) {
    memcpy(colors.data(), this->canvas_.past + start, colors.size_bytes());
  } else if (rendering.source == Rendering::Source::COLOR) {
    fill_pixels(colors.data(), colors.size(), rendering.color);
  } else {
    this->paint_(part, rendering, start, now_ms, colors);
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

Rgb View::picture_at(uint16_t place) const {
  const Rgb &color = this->canvas_.colors[place];
  return this->canvas_.is_raw(place) ? this->curve_.from_raw(color, FULL_LEVEL) : color;
}

Rgb View::color_at(uint16_t place, uint32_t now_ms) const {
  if (this->canvas_.is_raw(place))
    return this->picture_at(place);
  const Part &part = this->parts_.at(place);
  Rgb color = BLACK;
  if (this->look_of(part).on)
    this->colors_of(part, this->blend_of(part, now_ms), place, now_ms, {&color, 1});
  return color;
}

}  // namespace esphome::tm_leds
