#include "edge_pixels.h"

#include "edge_caller.h"
#include "edge_transition.h"

namespace esphome::tm_leds {

// With no gamma table and full brightness, ESPHome's correction changes nothing.
static const light::ESPColorCorrection NO_CORRECTION{};

light::LightTraits Pixels::get_traits() {
  light::LightTraits traits;
  traits.set_supported_color_modes(
      {this->pipeline_->wiring().tied ? light::ColorMode::BRIGHTNESS : light::ColorMode::RGB});
  return traits;
}

std::unique_ptr<light::LightTransformer> Pixels::create_default_transition() {
  return std::make_unique<Transition>(this->engine_(), *this);
}

[[gnu::always_inline]] inline light::ESPColorView Pixels::view_(size_t place,
                                                                const light::ESPColorCorrection *correction) const {
  const Canvas &canvas = this->engine_().canvas();
  uint8_t *color = canvas.colors[place].data();
  return {color, color + 1, color + 2, nullptr, canvas.effect_data + place, correction};
}

light::ESPColorView Pixels::spare_view_(Rgb color) {
  static std::array<uint8_t, BYTES_PER_PIXEL + 1> spare;
  spare = {color[0], color[1], color[2], 0};
  return {&spare[0], &spare[1], &spare[2], nullptr, &spare[3], &NO_CORRECTION};
}

void Pixels::clear_effect_data_of_(const Part &part) {
  const Canvas &canvas = this->engine_().canvas();
  if (canvas.is_attached())
    this->engine_().parts().each_run(part,
                                     [&](Range run) { std::fill_n(canvas.effect_data + run.start, run.count, 0); });
}

bool EffectPixels::takes_pixels_of_(const Part &part) const {
  const Engine &engine = this->engine_();
  return engine.canvas().is_attached() && engine.shows_effect_of(this->owner_, part) && !part.fade.to_dark &&
         part.hold != Hold::SHOWS_COLOR;
}

void EffectPixels::clear_effect_data() {
  for (const Part &part : this->engine_().parts()) {
    if (this->engine_().shows_effect_of(this->owner_, part))
      this->clear_effect_data_of_(part);
  }
}

void EffectPixels::open() {
  this->is_direct_ = this->size_ == this->light_size() && this->takes_pixels_of_(this->owner_);
  for (const Part &part : this->engine_().parts())
    this->is_direct_ &= this->owner_.is_zone() || this->takes_pixels_of_(part);
}

void EffectPixels::close() {
  const ZonePlace &zone = this->owner_.place;
  if (this->size_ >= zone.range.count || !this->takes_pixels_of_(this->owner_))
    return;
  Rgb *colors = this->engine_().canvas().colors;
  for (uint32_t index = 0; index < this->size_; index++) {
    const Rgb color = colors[zone.place_of(this->stretched_(index))];
    for (uint32_t copy = this->stretched_(index) + 1; copy < this->stretched_(index + 1); copy++)
      this->engine_().set_pixel(this->owner_, copy, color);
  }
}

uint32_t EffectPixels::stretched_(uint32_t index) const { return index * this->light_size() / this->size_; }

light::ESPColorView EffectPixels::get_view_internal(int32_t index) const {
  if (this->is_direct_ && static_cast<uint32_t>(index) < this->size_ && !this->engine_().canvas().any_raw()) [[likely]]
    return this->view_(this->owner_.place.place_of(index), &NO_CORRECTION);
  return this->checked_view_(index);
}

light::ESPColorView EffectPixels::checked_view_(uint32_t index) const {
  // A lambda written for the whole string may reach past a zone.
  if (index >= this->size_)
    return spare_view_();
  Engine &engine = this->engine_();
  const uint32_t place = this->owner_.place.place_of(this->stretched_(index));
  Part &part = engine.parts().at(place);
  // As on a stock strip, an effect that has let go may still write, and a fade paints over that.
  if (part.hold == Hold::SHOWS_COLOR && engine.shows_effect_of(this->owner_, part) &&
      (this->is_effect_active() || !part.fade.is_active()))
    engine.return_to_canvas(part, millis());
  if (!this->takes_pixels_of_(part))
    return spare_view_();
  if (engine.canvas().is_raw(place))
    engine.unmark_raw(place, part.look.brightness);
  // Of the pixels that are squeezed into one, the first is shown. The others read as that one.
  if (this->size_ > this->light_size() && index != 0 && this->stretched_(index - 1) == this->stretched_(index))
    return spare_view_(engine.canvas().colors[place]);
  return this->view_(place, &NO_CORRECTION);
}

void StringPixels::clear_effect_data() {
  for (const Part &part : this->engine_().parts()) {
    if (part.look.effect == 0 || part.look.spans_string)
      this->clear_effect_data_of_(part);
  }
}

light::ESPColorView StringPixels::get_view_internal(int32_t index) const {
  Engine &engine = this->engine_();
  if (static_cast<uint32_t>(index) >= engine.parts().size() || !engine.canvas().is_attached())
    return spare_view_();
  if (engine.parts().has_zones() && this->is_effect_calling() &&
      !engine.shows_effect_of(engine.parts().rest(), engine.parts().at(index)))
    return spare_view_();
  engine.raw_pixel(index, millis());
  return this->view_(index, &this->correction_);
}

bool StringPixels::is_effect_calling() const {
  const uint32_t index = this->state_parent_->get_current_effect_index();
  return index != 0 && this->state_parent_->get_effects()[index - 1] == Caller::current;
}

void StringPixels::follow_brightness(bool faded) {
  const Engine &engine = this->engine_();
  const Part *spanning = engine.spanning_part();
  const Part &lead = spanning != nullptr ? *spanning : engine.parts().rest();
  const uint16_t level = this->is_effect_active() ? engine.level_at(lead, millis()) : engine.rendering_of(lead).level;
  // A stock strip that has faded out shows written pixels at full brightness; one switched off at once hides them.
  const bool shows_in_dark = faded && !this->is_effect_active() && level == 0;
  this->correction_.set_local_brightness(shows_in_dark ? 255 : level_to_byte(level));
}

void StringPixels::set_correction(float red, float green, float blue, float white) {
  AddressableLight::set_correction(red, green, blue, white);
  const auto level = [](float part) -> uint16_t { return std::lround(std::clamp(part, 0.0f, 1.0f) * FULL_LEVEL); };
  this->engine_().curve().correction = {level(red), level(green), level(blue)};
  this->engine_().note_change(Engine::Change::PIXELS);
}

#ifdef USE_POWER_SUPPLY
void StringPixels::set_power_supply(power_supply::PowerSupply *supply) {
  AddressableLight::set_power_supply(supply);
  this->power_supply_ = supply;
}

// In place of mark_shown_(), which would make every pixel raw.
void StringPixels::switch_power() {
  const Output &output = this->pipeline_->output();
  if (this->power_supply_ == nullptr || std::exchange(this->wants_power_, output.is_lit()) == output.is_lit())
    return;
  if (this->wants_power_) {
    this->power_.request();
    output.driver().powered_up();
  } else {
    this->power_.unrequest();
  }
}

bool StringPixels::has_power() const { return this->power_supply_ == nullptr || this->power_supply_->is_enabled(); }
#else
void StringPixels::switch_power() {}
bool StringPixels::has_power() const { return true; }
#endif

}  // namespace esphome::tm_leds
