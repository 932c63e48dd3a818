#include "engine_effects_shapes.h"

#include "engine_effects_colors.h"
#include "engine_effects_walks.h"

namespace esphome::tm_leds::effects {

void Window::glow(int32_t centre, int32_t behind, int32_t ahead, const Rgb &color, uint32_t level) const {
  centre -= static_cast<int32_t>(this->first) * PIXEL;
  const int32_t begin = at_least(((centre - behind) >> 8) + 1, 0);
  const int32_t end = at_most((centre + ahead + PIXEL - 1) >> 8, this->pixels.size());
  if (begin >= end || level == 0)
    return;
  const int32_t rise = -(1 << 30) / behind, fall = (1 << 30) / ahead;
  const uint32_t red = color[0] * level, green = color[1] * level, blue = color[2] * level;
  int32_t away = begin * PIXEL - centre;
  for (Rgb *pixel = this->pixels.data() + begin, *const last = pixel + (end - begin); pixel != last; pixel++) {
    const uint32_t dimmed = away * (away < 0 ? rise : fall) >> 22;
    const uint32_t share = WHOLE * WHOLE - dimmed * dimmed;
    (*pixel)[0] = at_least((*pixel)[0], red * share >> 24);
    (*pixel)[1] = at_least((*pixel)[1], green * share >> 24);
    (*pixel)[2] = at_least((*pixel)[2], blue * share >> 24);
    away += PIXEL;
  }
}

Plots::Plots(const Stroke &stroke, size_t pixels, uint32_t wanted) {
  const int32_t count = at_least((stroke.length + wanted / 2) / wanted, 1);
  this->width = stroke.length * PIXEL / count;
  this->size = at_most(stroke.size * PIXEL, this->width);
  this->begin = at_least(stroke.first * PIXEL / this->width - 1, 0);
  this->end = at_most((stroke.first + pixels) * PIXEL / this->width + 2, count);
}

void paint_bands(const Window &window, std::span<const Rgb> colors, uint32_t size, uint32_t spacing, int32_t origin) {
  Train train(colors, size + spacing, window.first, origin);
  const int32_t band = size * PIXEL;
  for (Rgb &pixel : window.pixels) {
    const uint32_t own = to_share(band - train.offset);
    const int32_t next = train.offset + PIXEL - train.period;
    if (next > 0)
      set_brighter(pixel, *train.color, lift(own), *train.next_color(), lift(next));
    else
      set_scaled(pixel, *train.color, lift(own));
    train.step();
  }
}

}  // namespace esphome::tm_leds::effects
