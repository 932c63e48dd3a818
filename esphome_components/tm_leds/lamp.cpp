#include "lamp.h"

#include <cmath>

#include "edge_string.h"

namespace esphome::tm_leds {

using light::LightColorValues;

static Rgb color_of(const LightColorValues &values) {
  const Color color = light::color_from_light_color_values(values);
  return {color.r, color.g, color.b};
}

LedString &LampState::string() const { return static_cast<Lamp *>(this->output_)->string(); }

light::LightTraits Lamp::get_traits() {
  light::LightTraits traits;
  traits.set_supported_color_modes(
      {this->string_->wiring().tied ? light::ColorMode::BRIGHTNESS : light::ColorMode::RGB});
  return traits;
}

Rgb Lamp::color() const { return color_of(this->state().remote_values); }

light::ESPColorView Lamp::spare_view_() {
  static uint8_t spare[BYTES_PER_PIXEL + 1];
  return {&spare[0], &spare[1], &spare[2], nullptr, &spare[3], &NO_CORRECTION};
}

void Lamp::clear_effect_data() {
  for (const Range run : this->runs_)
    std::fill_n(this->canvas_->effect_data + run.start, run.count, 0);
}

std::unique_ptr<light::LightTransformer> Lamp::create_default_transition() {
  return std::make_unique<Fade>(this->fade_, this->is_solid());
}

void Lamp::update_state(light::LightState *state) {
  // The canvas keeps its colours in the dark, but an effect that starts there expects black.
  if (this->level_ == 0.0f && this->is_effect_active())
    this->fill_(BLACK);
  this->level_ = state->current_values.get_brightness() * state->current_values.get_state();
  // Pulse, strobe and flicker work through brightness. Following them down would cost a current frame
  // at each step.
  const bool modulated = state->get_current_effect_index() != 0 && !this->is_effect_active();
  this->peak_level_ = modulated ? std::max(this->peak_level_, this->level_) : this->level_;
  this->repaint_();
  this->correction_.set_local_brightness(light::to_uint8_scale(this->level_));
}

void Lamp::repaint_() {
  this->canvas_->changed = true;
  if (this->is_effect_active()) {
    this->solid_ = false;
    return;
  }
  for (const Range run : this->runs_)
    this->string_->uncorrect(run);
  const auto pixels = this->state().is_transitioning() ? this->fade_.pixels : FadeProgress::Pixels::FILL;
  if (this->picture_ || pixels == FadeProgress::Pixels::HOLD)
    return;
  if (pixels == FadeProgress::Pixels::BLEND) {
    this->blend_(this->color());
  } else {
    this->fill_(color_of(this->state().current_values));
  }
}

void Lamp::fill_(Rgb color) {
  for (const Range run : this->runs_)
    std::fill_n(this->canvas_->colors + run.start, run.count, color);
  this->solid_ = true;
}

// The pixels' first colours are not kept, so each step covers a share of what is left.
void Lamp::blend_(Rgb color) {
  // Smaller shares would round away to nothing.
  static constexpr float SMALLEST_STEP = 1.0f / 64;
  const float step = this->fade_.done - this->fade_.blended;
  if (step < SMALLEST_STEP)
    return;
  const int share = std::lround(256 * step / (1.0f - this->fade_.blended));
  this->fade_.blended = this->fade_.done;
  for (const Range run : this->runs_) {
    for (Rgb &pixel : std::span(this->canvas_->colors + run.start, run.count)) {
      for (size_t i = 0; i < BYTES_PER_PIXEL; i++)
        pixel[i] += ((color[i] - pixel[i]) * share + 128) >> 8;
    }
  }
}

void Lamp::step() {
  LampState &state = this->state();
  if (!state.is_animating() && !state.has_write_scheduled())
    return;
  const bool was_fading = state.is_transitioning();
  this->stepping_ = true;
  state.step();
  this->stepping_ = false;
  // ESPHome jumps to a finished transition's target without telling the output.
  if (was_fading && !state.is_transitioning())
    this->update_state(&state);
}

void Lamp::listen() {
  this->lit_ = this->state().remote_values.is_on();
  this->take_change_();
  this->state().add_remote_values_listener(this);
}

void Lamp::command(const LightCommand &command) {
  LampState &state = this->state();
  auto call = state.make_call();
  call.set_state(command.on);
  bool starts_effect = false;
  if (command.on) {
    if (command.brightness.has_value())
      call.set_brightness(*command.brightness / 255.0f);
    if (command.color.has_value() && !this->string_->wiring().tied) {
      const Rgb color = *command.color;
      // ESPHome would scale black up to white.
      call.set_color_brightness(color == BLACK ? 0.0f : 1.0f);
      call.set_rgb(color[0] / 255.0f, color[1] / 255.0f, color[2] / 255.0f);
    }
    if (command.effect.has_value() && *command.effect != state.get_current_effect_index()) {
      starts_effect = *command.effect != 0;
      state.stop_effect();
    }
    if (starts_effect) {
      call.set_effect(*command.effect);
    } else if (command.effect.has_value() && !command.brightness.has_value()) {
      // With nothing but its state set, the call could resume an earlier effect.
      call.set_brightness(std::max(state.remote_values.get_brightness(), 1.0f / 255));
    }
  }
  if (!starts_effect && command.transition_ms.has_value())
    call.set_transition_length(*command.transition_ms);

  this->names_effect_ = command.on && command.effect.has_value();
  call.perform();
  this->names_effect_ = false;
  if (command.on && command.color.has_value())
    this->kelvin_ = command.kelvin;
}

// ESPHome does not say which values a call set, and setting the same colour again must still replace a
// picture. So the values are left a hair off any that a command would give, too little to show.
Change Lamp::take_change_() {
  static constexpr float COLOR_NUDGE = 0.001f;
  static constexpr float BRIGHTNESS_NUDGE = 0.000001f;
  LightColorValues &values = this->state().remote_values;
  const auto moved = [&](float (LightColorValues::*get)() const) {
    return std::abs((values.*get)() - (this->seen_.*get)()) > COLOR_NUDGE / 4;
  };
  const bool color = moved(&LightColorValues::get_red) || moved(&LightColorValues::get_green) ||
                     moved(&LightColorValues::get_blue) || moved(&LightColorValues::get_color_brightness);
  const bool brightness = values.get_brightness() != this->seen_.get_brightness();
  const uint32_t effect = this->state().get_current_effect_index();
  const Change change{brightness, color || this->names_effect_ || (values.is_on() && effect != this->seen_effect_)};

  // The largest part is left alone: ESPHome scales the others by it.
  const auto nudged = [](float part) {
    return light::to_uint8_scale(part) / 255.0f + (part < 0.5f ? COLOR_NUDGE : -COLOR_NUDGE);
  };
  if (values.get_blue() <= values.get_red()) {
    values.set_blue(nudged(values.get_blue()));
  } else {
    values.set_red(nudged(values.get_red()));
  }
  if (brightness || values.get_brightness() == 1.0f)
    values.set_brightness(values.get_brightness() - BRIGHTNESS_NUDGE);

  if (color)
    this->kelvin_ = 0;
  this->seen_ = values;
  this->seen_effect_ = effect;
  return change;
}

void Lamp::on_light_remote_values_update() {
  const Change change = this->take_change_();
  if (this->stepping_) {
    this->string_->report_later();
    return;
  }
  if (this->quiet_)
    return;

  this->lit_ = this->state().remote_values.is_on();
  this->peak_level_ = this->level_;
  if (change.content && this->picture_) {
    this->picture_ = false;
    this->repaint_();
  }
  this->on_command_(change);
  this->string_->report_command();
}

void Lamp::become_picture() {
  const bool was_dark = !this->lit_ && !this->picture_;
  // Mixed pixels, such as an effect's last frame, stay. A plain colour finishes its transition first.
  this->picture_ |= this->is_effect_active() || (this->lit_ && !this->is_solid());
  this->quiet_ = true;
  this->command({.effect = 0, .transition_ms = 0});
  this->quiet_ = false;
  if (was_dark)
    this->fill_(BLACK);
  this->lit_ = this->picture_ = true;
  this->solid_ = false;
}

void Lamp::set_pixel(uint32_t index, Rgb color) {
  this->canvas_->colors[this->place_of(index)] = color;
  this->canvas_->changed = true;
}

}  // namespace esphome::tm_leds
