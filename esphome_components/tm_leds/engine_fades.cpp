// How a part gets from one look to the next, and what becomes of its pixels on the canvas.

#include "engine.h"

namespace esphome::tm_leds {

void Engine::begin_fade_(Part &part, const Blend &was, const Look &had, uint32_t length_ms, uint32_t now_ms) {
  if (part.hold == Hold::RELEASED)
    part.hold = Hold::SHOWS_COLOR;
  const bool paints = this->is_painted_(part);
  const bool goes_on = paints && had.effect == part.look.effect;
  const bool was_to_dark = part.fade.to_dark;
  Fade &fade = part.fade;
  fade = {.from = was.stronger(), .started_ms = now_ms, .length_ms = length_ms};
  fade.from.level = was.level;
  // It would keep the canvas's past.
  if (length_ms == 0)
    fade = {};
  this->note_change(Change::PIXELS);

  if (paints && (!goes_on || was_to_dark)) {
    // A YAML effect starts on what is there, and at once takes the canvas that a fade would read.
    fade.to_dark = length_ms > 1 && was.level != 0 && fade.from.reads_canvas();
    if (fade.to_dark) {
      fade.length_ms /= 2;
    } else {
      this->leave_on_canvas_(part, was, now_ms);
    }
    if (was_to_dark && !fade.to_dark)
      this->restart_effect_(part, now_ms);
  }
  if (paints)
    return;

  if (length_ms == 0 || part.look.picture != 0) {
    this->unmark_raw_(part, was.level);
  } else if (this->has_raw_(part)) {
    // Raw pixels have a brightness of their own, so all are frozen with theirs.
    this->freeze_(part, was, (was.level + 128) >> 8, now_ms);
    this->unmark_raw_(part, FULL_LEVEL);
    fade.from = {.level = FULL_LEVEL, .source = Rendering::Source::CANVAS};
  } else if (was.from.source == Rendering::Source::COLOR && was.to.source == Rendering::Source::COLOR) {
    this->colors_of(part, was, 0, now_ms, {&fade.from.color, 1});
  } else if (!was.is_pure()) {
    this->freeze_(part, was, WHOLE, now_ms);
    fade.from.source = Rendering::Source::CANVAS;
  }
}

bool Engine::keep_in_past_(const Part &part, Blend &shown, uint32_t now_ms) {
  if (shown.level == 0 || (shown.is_pure() && !shown.stronger().reads_canvas()))
    return true;
  if (this->canvas_.past == nullptr)
    return false;
  this->unmark_raw_(part, shown.level);
  this->parts_.each_run(part, [&](Range run) {
    each_chunk(run, [&](Range chunk) {
      std::array<Rgb, CHUNK> colors;
      this->colors_of(part, shown, chunk.start, now_ms, std::span(colors).first(chunk.count));
      std::copy_n(colors.begin(), chunk.count, this->canvas_.past + chunk.start);
    });
  });
  shown = {.to = {.level = shown.level, .hue = shown.stronger().hue, .source = Rendering::Source::PAST},
           .level = shown.level};
  return true;
}

void Engine::finish_fade_(Part &part, uint32_t now_ms) {
  const Fade ended = std::exchange(part.fade, {});
  if (ended.to_dark) {
    this->freeze_(part, {}, 0, now_ms);
    part.fade = {.started_ms = ended.started_ms + ended.length_ms, .length_ms = ended.length_ms};
    this->restart_effect_(part, now_ms);
  } else if (!this->is_painted_(part)) {
    this->unmark_raw_(part, this->rendering_of(part).level);
  }
  this->note_change(Change::PIXELS);
}

void Engine::restart_effect_(const Part &part, uint32_t now_ms) {
  const Part &owner = part.look.spans_string ? this->parts_.rest() : part;
  // The edge knows a new start by its time.
  const Time now = this->time_at(now_ms);
  const Time epoch = now + (part.look.epoch == now);
  for (Part &each : this->parts_) {
    if (this->shows_effect_of(owner, each))
      each.look.epoch = epoch;
  }
}

void Engine::hold_pixels(const Part &light, uint32_t now_ms) {
  for (Part &part : this->parts_) {
    if (!this->shows_effect_of(light, part))
      continue;
    if (part.hold == Hold::SHOWS_COLOR)
      this->return_to_canvas(part, now_ms);
    part.hold = Hold::HELD;
  }
}

void Engine::release_pixels(const Part &light) {
  for (Part &part : this->parts_) {
    if (!this->shows_effect_of(light, part) || part.hold != Hold::HELD)
      continue;
    part.hold = Hold::RELEASED;
    // The command that is still fading in counts as the next.
    if (part.fade.is_active())
      this->show_color_(part);
  }
}

void Engine::show_color(const Part &light) {
  for (Part &part : this->parts_) {
    if (this->shows_effect_of(light, part))
      this->show_color_(part);
  }
}

void Engine::show_color_(Part &part) {
  part.hold = Hold::SHOWS_COLOR;
  if (!part.fade.is_active())
    this->unmark_raw_(part, FULL_LEVEL);
  this->note_change(Change::PIXELS);
}

void Engine::return_to_canvas(Part &part, uint32_t now_ms) {
  this->leave_on_canvas_(part, this->blend_of(part, now_ms), now_ms);
  part.fade = {};
  part.hold = Hold::RELEASED;
  this->note_change(Change::PIXELS);
}

void Engine::advance(uint32_t now_ms) {
  // Often enough that the 32 bits of `now_ms` may wrap.
  this->time_ = this->time_at(now_ms);
  this->time_at_ms_ = now_ms;
  for (Part &part : this->parts_) {
    if (part.overlay.is_over(now_ms))
      this->set_overlay(part, {});
    while (part.fade.is_over(now_ms))
      this->finish_fade_(part, now_ms);
    // As on a stock strip, a fade or an effect paints over what others have written.
    const Effect::Kind kind = this->effect_of(part).kind;
    if (this->canvas_.any_raw() &&
        (kind == Effect::Kind::BUILT_IN || (part.fade.is_active() && kind != Effect::Kind::PAINTS)))
      this->unmark_raw_(part, part.fade.is_active() ? part.fade.from.level : FULL_LEVEL);
  }
}

void Engine::freeze_(const Part &part, const Blend &blend, uint32_t share, uint32_t now_ms) {
  if (!this->canvas_.is_attached())
    return;
  this->parts_.each_run(part, [&](Range run) {
    each_chunk(run, [&](Range chunk) {
      std::array<Rgb, CHUNK> colors;
      this->colors_of(part, blend, chunk.start, now_ms, std::span(colors).first(chunk.count));
      for (uint32_t i = 0; i < chunk.count; i++) {
        if (!this->canvas_.is_raw(chunk.start + i))
          set_scaled(this->canvas_.colors[chunk.start + i], colors[i], share);
      }
    });
  });
}

void Engine::leave_on_canvas_(const Part &part, const Blend &shown, uint32_t now_ms) {
  // The part's brightness will apply to the canvas, and the pixels may not have got that far.
  const uint32_t level = std::max<uint32_t>({this->rendering_of(part).level, shown.level, 1});
  this->freeze_(part, shown, (shown.level * WHOLE + level / 2) / level, now_ms);
}

Rgb &Engine::raw_pixel(uint16_t place, uint32_t now_ms) {
  Part &part = this->parts_.at(place);
  // What is written once a fade's time is up must outlast it.
  if (part.fade.is_over(now_ms))
    this->finish_fade_(part, now_ms);
  if (!this->canvas_.is_raw(place)) {
    const Blend blend = this->blend_of(part, now_ms);
    Rgb color;
    this->colors_of(part, blend, place, now_ms, {&color, 1});
    this->canvas_.colors[place] = this->curve_.to_raw(color, blend.level);
    this->canvas_.set_raw(place, true);
  }
  return this->canvas_.colors[place];
}

void Engine::unmark_raw(uint16_t place, uint16_t level) {
  this->canvas_.colors[place] = this->curve_.from_raw(this->canvas_.colors[place], level == 0 ? FULL_LEVEL : level);
  this->canvas_.set_raw(place, false);
}

void Engine::unmark_raw_(const Part &part, uint16_t level) {
  this->parts_.each_run(
      part, [&](Range run) { this->canvas_.each_raw(run, [&](uint16_t place) { this->unmark_raw(place, level); }); });
}

bool Engine::has_raw_(const Part &part) const {
  bool found = false;
  this->parts_.each_run(part, [&](Range run) { this->canvas_.each_raw(run, [&](uint16_t) { found = true; }); });
  return found;
}

}  // namespace esphome::tm_leds
