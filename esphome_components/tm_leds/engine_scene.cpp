#include "engine_scene.h"

namespace esphome::tm_leds {

static constexpr int PROGRESS_BITS = 16;
static constexpr int64_t DONE = 1 << PROGRESS_BITS;

bool Scene::has_pixels_of(const Scene &other) const {
  if (this->source != other.source)
    return false;
  if (this->source == Source::BUILT_IN) {
    return this->effect == other.effect && this->epoch == other.epoch && this->spans_string == other.spans_string &&
           this->color == other.color && this->style == other.style && this->offset == other.offset;
  }
  return this->reads_canvas() || this->color == other.color;
}

std::span<const Rgb> colors_of(const Scene &scene, const BuiltInEffect &effect) {
  if (scene.style && scene.style->colors.count != 0)
    return scene.style->colors.all();
  return effect.colors.empty() ? std::span(&scene.color, 1) : effect.colors;
}

Scene scene_of(const Look &look, const std::optional<Modulation> &modulation, const Effects &effects) {
  const Effect &effect = effects[look.effect];
  Scene scene{.epoch = look.epoch,
              .level = look.on ? look.brightness : uint16_t{0},
              .effect = look.effect,
              .offset = look.offset,
              .style = look.effect == 0 ? StyleRef() : look.style,
              .color = look.color,
              .hue = look.color,
              .spans_string = look.spans_string,
              .keeps_step = look.keeps_step};
  if (effect.kind == Effect::Kind::BUILT_IN) {
    scene.source = Scene::Source::BUILT_IN;
    scene.hue = colors_of(scene, *effect.built_in).front();
  } else if (effect.kind == Effect::Kind::PAINTS) {
    scene.source = Scene::Source::CANVAS;
  } else if (look.picture) {
    scene.source = Scene::Source::PICTURE;
    scene.hue = BLACK;
  }
  if (modulation.has_value()) {
    scene.level = modulation->level;
    scene.color = modulation->color;
  }
  return scene;
}

// The curve of ESPHome's transitions, 6x^5 - 15x^4 + 10x^3. The power keeps 30 bits, so that it never steps back.
static uint32_t eased(int64_t x) {
  const int64_t cube = x * x * x >> 18;
  const int64_t rest = (x * (6 * x - 15 * DONE) >> 4) + (10 * DONE << 12);
  return cube * rest >> 42;
}

Blend Fade::blend(const Scene &to, uint32_t now_ms) const {
  if (this->left_ms(now_ms) == 0 && !this->to_dark)
    return {.to = to, .level = to.level};
  const uint32_t to_level = this->to_dark ? 0 : to.level;
  const uint64_t elapsed_ms = this->length_ms - this->left_ms(now_ms);
  const uint32_t done = eased((elapsed_ms << PROGRESS_BITS) / this->length_ms);

  // Each scene's colours count by the light that it gives, so none of a dark scene's are seen.
  const uint32_t from_light = this->from.level * (DONE - done);
  const uint32_t to_light = to_level * done;
  const uint32_t light = from_light + to_light;
  const uint16_t level = light >> PROGRESS_BITS;
  if (from_light == 0 && to_level != 0)
    return {this->from, to, std::max<uint16_t>(level, 1), WHOLE};
  return {this->from, to, level, static_cast<uint16_t>(std::min(WHOLE, to_light / (light / WHOLE + 1)))};
}

}  // namespace esphome::tm_leds
