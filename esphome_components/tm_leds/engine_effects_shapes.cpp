#include "engine_effects_shapes.h"

#include "engine_effects_colors.h"
#include "engine_effects_walks.h"

namespace esphome::tm_leds::effects {

void Window::spread(std::span<Rgb> pixels, int32_t centre, int32_t behind, int32_t ahead, const Rgb &color,
                    uint32_t level) {
  const int32_t begin = at_least(((centre - behind) >> 8) + 1, 0);
  const int32_t end = at_most((centre + ahead + PIXEL - 1) >> 8, pixels.size());
  if (begin >= end || level == 0)
    return;
  const int32_t rise = -(1 << 30) / behind, fall = (1 << 30) / ahead;
  const Light light(color, level);
  int32_t away = begin * PIXEL - centre;
  Rgb *pixel = pixels.data() + begin;
  const Rgb *const last = pixel + (end - begin);
  do {
    light.shine_on(*pixel, away * (away < 0 ? rise : fall) >> 22);
    away += PIXEL;
  } while (++pixel != last);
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
