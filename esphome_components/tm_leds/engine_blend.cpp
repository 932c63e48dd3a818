#include "engine_blend.h"

namespace esphome::tm_leds {

static constexpr int PROGRESS_BITS = 16;
static constexpr int64_t DONE = 1 << PROGRESS_BITS;

bool Rendering::has_pixels_of(const Rendering &other) const {
  if (this->source != other.source)
    return false;
  if (this->source == Source::BUILT_IN) {
    return this->effect == other.effect && this->epoch == other.epoch && this->spans_string == other.spans_string &&
           this->color == other.color && this->settings == other.settings && this->join == other.join;
  }
  return this->reads_canvas() || this->color == other.color;
}

std::span<const Rgb> colors_of(const Rendering &rendering, const BuiltInEffect &effect) {
  if (rendering.settings.colors.count != 0)
    return rendering.settings.colors.all();
  return effect.colors.empty() ? std::span(&rendering.color, 1) : effect.colors;
}

uint16_t level_of(const Look &look, const std::optional<Modulation> &modulation) {
  const uint16_t level = modulation.has_value() ? modulation->level : look.on ? look.brightness : 0;
  return look.in_playlist ? level * (look.share + 1U) >> 16 : level;
}

Rendering rendering_of(const Look &look, const std::optional<Modulation> &modulation, const Effects &effects) {
  const Effect &effect = effects[look.effect];
  Rendering rendering{
      .epoch = look.epoch,
      .level = level_of(look, modulation),
      .effect = look.effect,
      .join = look.join,
      .settings = effect.built_in == nullptr ? Settings{} : settings_of(look.settings, *effect.built_in),
      .color = look.color,
      .hue = look.color,
      .spans_string = look.spans_string,
      .keeps_step = look.keeps_step};
  if (effect.built_in != nullptr) {
    rendering.source = Rendering::Source::BUILT_IN;
    rendering.hue = colors_of(rendering, *effect.built_in).front();
  } else if (effect.kind == Effect::Kind::PAINTS) {
    rendering.source = Rendering::Source::CANVAS;
  } else if (look.picture != 0) {
    rendering.source = Rendering::Source::PICTURE;
    rendering.hue = BLACK;
  }
  if (modulation.has_value())
    rendering.color = modulation->color;
  return rendering;
}

// The curve of ESPHome's transitions, 6x^5 - 15x^4 + 10x^3. The power keeps 30 bits, so that it never steps back.
static uint32_t eased(int64_t x) {
  const int64_t cube = x * x * x >> 18;
  const int64_t rest = (x * (6 * x - 15 * DONE) >> 4) + (10 * DONE << 12);
  return cube * rest >> 42;
}

std::pair<uint16_t, uint16_t> Fade::level_and_share(uint16_t to_level, uint32_t now_ms) const {
  if (this->left_ms(now_ms) == 0 && !this->to_dark)
    return {to_level, WHOLE};
  to_level = this->to_dark ? 0 : to_level;
  const uint64_t elapsed_ms = this->length_ms - this->left_ms(now_ms);
  const uint32_t done = eased((elapsed_ms << PROGRESS_BITS) / this->length_ms);

  // Each rendering's colours count by the light that it gives, so none of a dark rendering's are seen.
  const uint32_t from_light = this->from.level * (DONE - done);
  const uint32_t to_light = to_level * done;
  const uint32_t light = from_light + to_light;
  const uint16_t level = light >> PROGRESS_BITS;
  if (from_light == 0 && to_level != 0)
    return {std::max<uint16_t>(level, 1), WHOLE};
  return {level, std::min(WHOLE, to_light / (light / WHOLE + 1))};
}

}  // namespace esphome::tm_leds
