#include "edge_light.h"

#include "edge_caller.h"

namespace esphome::tm_leds {

using light::LightColorValues;

StringLight::StringLight(StringPixels *pixels)
    : EffectLight(pixels, &pixels->pipeline(), pixels->pipeline().engine().parts().rest()), pixels_(*pixels) {
  pixels->setup_state(this);
  pixels->on_setup = [this] {
    this->stage_ = Stage::RUNNING;
    this->fire_triggers_(!this->is_transitioning(), true);
  };
}

void StringLight::add_yaml_effect(bool paints, bool for_zones) {
  this->engine_().add_effect({paints ? Effect::Kind::PAINTS : Effect::Kind::CALLS, for_zones});
}

void StringLight::add_built_in_effect(const char *name) {
  const auto found = std::ranges::find(built_in_effects(), std::string_view(name), &BuiltInEffect::name);
  this->engine_().add_effect({.kind = Effect::Kind::BUILT_IN, .built_in = &*found});
}

bool StringLight::resumes_effect() const {
#ifdef USE_LIGHT_RESUME_EFFECT
  return this->resume_effect_;
#else
  return false;
#endif
}

void StringLight::restore_(std::optional<uint16_t> effect) {
  for (ZoneLight *zone : this->zone_lights_)
    zone->set_up(*this);
  this->stage_ = Stage::BOOTING;
  this->restored_effect_ = effect;
  LightState::setup();
  this->remote_values = without_drift(this->remote_values);
  this->current_values = without_drift(this->current_values);
}

void StringLight::take_call(const light::LightCall &light_call) {
  if (!this->takes_calls())
    return;
  this->share_effect_active_();
  Call call = read_call(light_call);
  if (const auto effect = std::exchange(this->restored_effect_, std::nullopt);
      effect.has_value() && this->saves_state() && call.values.is_on()) {
    call.command.effect = effect;
    call.command.transition_ms = 0;
  }
  call.command.resumes_effect &= this->resumes_effect();
  const bool has_effect = this->active_effect_index_ != 0 || call.command.effect.has_value();
  const bool steers_effect = has_effect && call.changes_effect();
  const bool by_effect = this->pixels_.is_effect_calling() && !steers_effect && call.flash_ms == 0;
  const Scoped output(this->output_, &this->pixels_);
  this->cause_ = Cause::STRING;

  if (call.flash_ms != 0) {
    this->take_flash_(call);
  } else if (!call.publishes && !steers_effect) {
    this->take_unreported_(call);
    return;
  } else {
    if (by_effect) {
      this->pass_on_(call);
    } else {
      this->engine_().apply(this->owner_, call.command, millis());
    }
    this->show_engine_(call.values, call.publishes);
  }
  if (call.saves)
    this->save_rest_();
  this->on_call_(by_effect);
}

void StringLight::take_flash_(Call call) {
  call.command = merged(this->engine_().flash().value_or(Command{}), call.command);
  call.command.transition_ms = std::min(this->get_flash_transition_length(), call.flash_ms / 2);
  call.command.resumes_effect = false;
  call.command.keeps_effect = true;
  this->start_flash_(call.values, call.flash_ms, call.publishes);
  this->engine_().begin_flash(call.command, millis());
  this->pixels_.follow_brightness(true);
  this->fire_triggers_(true, call.publishes);
}

void StringLight::take_unreported_(const Call &call) {
  const bool was_flashing = this->engine_().flash().has_value();
  this->pass_on_(call);
  this->move_to_(call.values, call.command.transition_ms, false);
  this->pixels_.follow_brightness(call.command.transition_ms != 0);
  if (was_flashing) {
    this->remote_values = with_look(this->remote_values, this->engine_().summary().look);
    this->on_call_(false);
  }
  this->fire_triggers_(call.command.transition_ms == 0, was_flashing);
}

void StringLight::show_change_(Cause cause) {
  const Look look = this->engine_().summary().look;
  const bool is_shown = shows_look(this->remote_values, look) && look.effect == this->active_effect_index_;
  if (cause == Cause::STRING || (!is_shown && (look.on || this->remote_values.is_on()))) {
    this->cause_ = cause;
    this->show_engine_(this->remote_values, true);
  } else if (!is_shown) {
    // It was off and stays off, so a fade that is under way keeps its `on_turn_off`, and no other fires.
    this->remote_values = with_look(this->remote_values, look);
    this->show_effect_(look);
    const Scoped scoped_cause(this->cause_, cause);
    this->fire_triggers_(false, true);
  }
}

void StringLight::show_engine_(const LightColorValues &values, bool publishes) {
  const Look look = this->engine_().summary().look;
  const LightColorValues target = with_look(values, look);
#ifdef USE_LIGHT_RESUME_EFFECT
  // ESPHome's check of a call reads it, to leave out the transition.
  if (this->remote_values.is_on() && !look.on)
    this->previous_effect_index_ = this->active_effect_index_;
#endif
  const Scoped output(this->output_, &this->pixels_);
  this->show_effect_(look);
  const uint32_t fade_ms = this->engine_().fade_left_ms(millis());
  this->move_to_(target, fade_ms, true);
  this->pixels_.follow_brightness(fade_ms != 0);
  this->fire_triggers_(fade_ms == 0, publishes);
}

void StringLight::show_effect_(const Look &look) {
  this->share_effect_active_();
  this->run_effect_(look.effect, look);
  this->was_effect_active_ = this->effect_pixels_.is_effect_active();
  this->pixels_.set_effect_active(this->was_effect_active_);
}

void StringLight::share_effect_active_() {
  const bool is_active = !this->was_effect_active_;
  if (this->pixels_.is_effect_active() != is_active && this->effect_pixels_.is_effect_active() != is_active)
    return;
  this->was_effect_active_ = is_active;
  this->pixels_.set_effect_active(is_active);
  this->effect_pixels_.set_effect_active(is_active);
  this->report_hold_();
  this->pixels_.follow_brightness(this->is_transitioning());
}

void StringLight::fire_triggers_(bool reached_target, bool publishes) {
  if (this->stage_ == Stage::BOOTING)
    return;
  const Scoped stage(this->stage_, this->cause_ == Cause::ZONE ? Stage::DEAF : this->stage_);
  const Scoped caller(Caller::current, nullptr);
  if (reached_target && this->target_state_reached_listeners_) {
    for (auto *listener : *this->target_state_reached_listeners_)
      listener->on_light_target_state_reached();
  }
  if (publishes)
    this->publish_state();
}

// ESPHome's record holds the pixels outside the zones, so that `restore_mode` applies to them.
void StringLight::save_rest_() {
  const Scoped values(this->remote_values, with_look(this->remote_values, this->owner_.look));
  const Scoped effect(this->active_effect_index_, this->owner_.look.effect);
  this->save_remote_values_();
}

bool StringLight::has_work_() const {
  return this->is_transitioning() || this->next_write_ || this->runs_yaml_effect_() ||
         std::ranges::any_of(this->zone_lights_, &ZoneLight::is_running);
}

void StringLight::step_effects_(bool wants_frame) {
  const bool was_fading = this->is_transitioning();
  const bool was_flashing = this->engine_().flash().has_value();
  if (this->runs_yaml_effect_()) {
    if (wants_frame)
      this->step_own_effect_();
    this->share_effect_active_();
  } else if (was_fading || this->next_write_) {
    // The end of a zone's fade fires `on_turn_off`.
    const Scoped stage(this->stage_, this->cause_ == Cause::ZONE ? Stage::DEAF : this->stage_);
    this->step_();
  }
  if (was_flashing && !this->engine_().flash().has_value()) {
    this->pixels_.follow_brightness(true);
    this->on_call_(false);
  }

  const bool looks_changed = wants_frame && this->step_zones_();
  if (looks_changed)
    this->on_call_(true);
  // After a flash that came in mid-fade, ESPHome goes back to where the fade began.
  const bool strayed =
      was_fading && !this->is_transitioning() && !shows_look(this->remote_values, this->engine_().summary().look);
  if (looks_changed || strayed)
    this->follow_engine_(Cause::ZONE);
}

bool StringLight::step_zones_() {
  // First, since one zone may take the copy of a lambda that another gives up.
  for (ZoneLight *zone : this->zone_lights_)
    zone->stop_stale_effect();
  bool looks_changed = false;
  for (ZoneLight *zone : this->zone_lights_)
    looks_changed |= zone->is_running() && zone->step();
  return looks_changed;
}

void StringLight::step_own_effect_() {
  const Engine &engine = this->engine_();
  this->show_effect_(engine.summary().look);
  if (this->is_transitioning() && this->pixels_.is_effect_active())
    this->pixels_.follow_brightness(true);
  const Scoped caller(Caller::current, this->get_active_effect_());
  const Part *spanning = engine.spanning_part();
  if (spanning == nullptr || !engine.parts().has_zones()) {
    this->step_();
    return;
  }
  // The effect reads its colour from ESPHome's values, which may be those of a brighter zone.
  const LightColorValues reported = this->remote_values;
  this->remote_values = with_look(reported, engine.look_of(*spanning));
  this->step_();
  this->remote_values = with_look(reported, engine.summary().look);
}

}  // namespace esphome::tm_leds
