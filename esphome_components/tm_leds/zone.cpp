#include "zone.h"

#include "edge_string.h"

namespace esphome::tm_leds {

Zone::Zone(LedString *string) {
  this->string_ = string;
  this->canvas_ = &string->canvas();
  string->zones().add(this);
}

void Zone::set_up() {
  const LampState &whole = this->string_->state();
  this->state_.make_internal(whole.get_name().c_str());
  this->state_.setup();
  // Only now, or setup() would begin a transition that nothing steps.
  this->state_.set_default_transition_length(whole.get_default_transition_length());
  this->listen();
}

void Zone::move(const ZonePlace &place) {
  if (place.id != this->id_)
    this->attach();
  if (place.id != this->id_ || place.range != this->range_) {
    this->overlay = {};
    this->picture_ = false;
  }
  this->id_ = place.id;
  this->range_ = place.range;
  this->reversed_ = place.reversed;
  if (this->is_detached())
    this->string_->uncorrect(this->range_);
  this->repaint_();
}

void Zone::detach(bool with_effect) {
  this->rejoining_ = false;
  if (this->is_detached())
    return;
  const LedString &string = *this->string_;
  const LampState &whole = string.state();
  this->runs_ = {&this->range_, 1};
  this->state_.current_values = whole.current_values;
  this->state_.remote_values = whole.remote_values;
  this->state_.remote_values.set_state(string.is_lit());
  this->lit_ = string.is_lit();
  this->picture_ = string.is_picture();
  this->solid_ = string.is_solid();
  this->level_ = this->peak_level_ = string.level();
  this->string_->uncorrect(this->range_);
  if (with_effect)
    this->state_.start_effect(this->state_.same_effect_as(whole, whole.get_current_effect_index()));
  this->take_change_();
  this->kelvin_ = string.kelvin();
  this->string_->zones().lay_out();
}

void Zone::follow(Change change, uint32_t transition_ms) {
  const LedString &string = *this->string_;
  if (change.content && (transition_ms == 0 || string.state().get_current_effect_index() != 0)) {
    this->attach();
    return;
  }
  LightCommand command{.on = string.is_lit(), .transition_ms = transition_ms};
  if (change.brightness || change.content)
    command.brightness = string.brightness();
  if (change.content) {
    command.color = string.color();
    command.effect = 0;
    this->rejoining_ = true;
  }
  this->command(command);
}

void Zone::attach() {
  this->rejoining_ = false;
  if (!this->is_detached())
    return;
  this->runs_ = {};
  this->picture_ = this->lit_ = false;
  // Ends any effect or transition, now that it has no pixels to touch.
  this->quiet_ = true;
  this->command({.on = false, .transition_ms = 0});
  this->quiet_ = false;
}

light::ESPColorView Zone::get_view_internal(int32_t index) const {
  // A lambda written for the whole string may reach past a zone.
  if (static_cast<uint32_t>(index) >= this->range_.count) [[unlikely]]
    return spare_view_();
  return this->plain_view_(this->place_of(index));
}

void Zone::on_command_(Change /*change*/) {
  this->string_->end_overlay(*this);
  this->string_->zones().on_zone_command();
}

}  // namespace esphome::tm_leds
