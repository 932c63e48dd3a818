#include "edge_effect_light.h"

#include "edge_transition.h"
#include "edge_wrap.h"

// The names that `--wrap` gives to LightCall::perform() and its stand-in; see __init__.py.
// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" void __real__ZN7esphome5light9LightCall7performEv(esphome::light::LightCall *call);
extern "C" void __wrap__ZN7esphome5light9LightCall7performEv(esphome::light::LightCall *call) {
  if (auto *light = esphome::tm_leds::EffectLight::find(esphome::tm_leds::light_of(*call))) {
    light->take_call(*call);
  } else {
    __real__ZN7esphome5light9LightCall7performEv(call);
  }
}
// NOLINTEND(bugprone-reserved-identifier)

namespace esphome::tm_leds {

EffectLight::EffectLight(light::LightOutput *output, Pipeline *pipeline, Part &owner)
    : LightState(output), owner_(owner), effect_pixels_(pipeline, owner), next_(std::exchange(first_, this)) {
  this->effect_pixels_.setup_state(this);
  // One that runs, and for the first light one that replaces another.
  Transition::reserve(this->next_ == nullptr ? 2 : 1);
}

EffectLight *EffectLight::find(const light::LightState *light) {
  EffectLight *each = first_;
  while (each != nullptr && each != light)
    each = each->next_;
  return each;
}

bool EffectLight::has_longer_painter() const {
  for (const EffectLight *each = first_; each != nullptr; each = each->next_) {
    if (each->active_effect_index_ != 0 && each->effect_paints_ &&
        each->effect_pixels_.size() > this->effect_pixels_.size())
      return true;
  }
  return false;
}

void EffectLight::run_effect_(uint32_t index, const Look &look) {
  const Effect &effect = this->engine_().effects()[look.effect];
  const bool restarts = effect.is_yaml() && look.epoch != this->effect_epoch_;
  if (index == this->active_effect_index_ && !restarts)
    return;
  this->effect_epoch_ = look.epoch;
  this->effect_paints_ = effect.kind == Effect::Kind::PAINTS;
  const Scoped output(this->output_, &this->effect_pixels_);
  this->effect_pixels_.open();
  this->start_effect_(index);
  this->effect_pixels_.close();
  if (this->effect_paints_ && !this->effect_pixels_.is_effect_active())
    this->engine_().show_color(this->owner_);
}

void EffectLight::step_() {
  if (!this->effect_paints_) {
    LightState::loop();
    return;
  }
  const Scoped output(this->output_, &this->effect_pixels_);
  this->effect_pixels_.open();
  LightState::loop();
  this->effect_pixels_.close();
  this->report_hold_();
}

void EffectLight::report_hold_() {
  if (!this->effect_paints_)
    return;
  if (this->effect_pixels_.is_effect_active()) {
    this->engine_().hold_pixels(this->owner_, millis());
  } else {
    this->engine_().release_pixels(this->owner_);
  }
}

void EffectLight::pass_on_(const Call &call) {
  if (call.publishes) {
    this->engine_().apply_for_effect(this->owner_, call.command, millis());
  } else {
    const Modulation modulation{call.values.is_on() ? brightness_of(call.values) : uint16_t{0}, color_of(call.values)};
    this->engine_().modulate(this->owner_, modulation, call.command.transition_ms, millis());
  }
  // The effect may go on to write pixels that the call has just covered.
  this->effect_pixels_.open();
}

void EffectLight::move_to_(const light::LightColorValues &values, uint32_t transition_ms, bool reported) {
  if (transition_ms != 0) {
    this->start_transition_(values, transition_ms, reported);
  } else {
    this->set_immediately_(values, reported);
  }
}

}  // namespace esphome::tm_leds
