#include "edge_zone_light.h"

namespace esphome::tm_leds {

ZoneLight::ZoneLight(Pipeline *pipeline, size_t slot)
    : EffectLight(&this->effect_pixels_, pipeline, pipeline->engine().parts().slots()[slot]) {}

void ZoneLight::set_up(const LightState &string) {
  this->configure_entity_(string.get_name().c_str(), 0, 1U << ENTITY_FIELD_INTERNAL_SHIFT);
  this->remote_values.set_color_mode(*this->get_traits().get_supported_color_modes().begin());
  for (light::LightEffect *effect : this->effects_)
    effect->init_internal(this);
}

void ZoneLight::take_call(const light::LightCall &light_call) {
  const Call call = read_call(light_call);
  this->pass_on_(call);
  this->move_to_(call.values, call.command.transition_ms, call.publishes);
}

uint16_t ZoneLight::wanted_effect_() const {
  return this->owner_.is_zone() && this->engine_().shows_effect_of(this->owner_, this->owner_)
             ? this->owner_.look.effect
             : 0;
}

uint32_t ZoneLight::index_of_(uint16_t effect) const {
  return std::ranges::count_if(std::span(this->engine_().effects()).first(effect + 1),
                               [](const Effect &each) { return each.is_yaml() && each.for_zones; });
}

void ZoneLight::stop_stale_effect() {
  if (this->active_effect_index_ != 0 && (this->range_ != this->owner_.place.range ||
                                          this->index_of_(this->wanted_effect_()) != this->active_effect_index_))
    this->stop_effect_();
}

bool ZoneLight::step() {
  // Another zone's lambda may just have commanded the string.
  this->stop_stale_effect();
  const Look look = this->owner_.look;
  const uint32_t index = this->index_of_(this->wanted_effect_());
  if (index == 0)
    return false;

  if (this->active_effect_index_ == 0) {
    this->range_ = this->owner_.place.range;
    this->effect_pixels_.set_size(this->range_.count);
  }
  if (index != this->active_effect_index_ || !shows_look(this->remote_values, look))
    this->set_immediately_(with_look(this->remote_values, look), true);
  this->run_effect_(index, look);
  this->step_();
  return !is_alike(look, this->owner_.look);
}

}  // namespace esphome::tm_leds
