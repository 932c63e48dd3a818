#include "dearest.h"

#include "board.h"
#include "esphome/components/tm_leds/engine_view.h"

using namespace esphome::tm_leds;

namespace {

constexpr uint16_t MAX_EXTENT = SETTINGS[row_of("size")].max;
// Small plots are the dear ones, and each small size has a way of its own to round.
constexpr uint16_t SIZES[] = {1, 2, 3, 4, 5, 6, 7, 8, 10, 13, 20, 40, 100, 250, 500, MAX_EXTENT};
constexpr uint16_t SPACINGS[] = {0, 1, 2, 3, 4, 5, 8, 20, 100, MAX_EXTENT};
constexpr uint32_t LAST_MS = 30000;

constexpr auto COLORS = [] {
  std::array<Rgb, MAX_COLORS> colors;
  for (uint32_t i = 0; i < colors.size(); i++)
    colors[i] = rgb_from_number(0xFF8040 + i * 0x9E3779);
  return colors;
}();

uint32_t instructions_of(const Dearest &settings, uint32_t pixels, uint32_t step_ms) {
  const BuiltInEffect &effect = built_in_effects()[settings.number - 1];
  uint32_t most = 0;
  for (uint32_t time_ms = 0; time_ms < LAST_MS; time_ms += step_ms) {
    const uint32_t before = board::instructions();
    View::each_chunk({0, uint16_t(pixels)}, [&](Range chunk) {
      std::array<Rgb, View::CHUNK> room;
      effect.paint({time_ms, pixels, chunk.start, settings.colors, settings.size, settings.spacing, settings.is_slow},
                   {room.data(), chunk.count});
    });
    most = std::max(most, board::instructions() - before);
  }
  return most;
}

}  // namespace

uint32_t instructions_at_defaults(uint16_t number, uint32_t pixels) {
  const BuiltInEffect &effect = built_in_effects()[number - 1];
  const Settings usual = Settings::defaults_of(effect);
  const std::span<const Rgb> colors = effect.colors.empty() ? std::span(&WHITE, 1) : effect.colors;
  return instructions_of({number, usual[row_of("size")], usual[row_of("spacing")], colors}, pixels, 730);
}

Dearest find_dearest(uint16_t number, uint32_t pixels) {
  const BuiltInEffect &effect = built_in_effects()[number - 1];
  const auto tried = [](std::span<const uint16_t> values, uint16_t usual) {
    return usual == BuiltInEffect::UNUSED ? values.first(1) : values;
  };
  Dearest dearest;
  for (const uint16_t size : tried(SIZES, effect.size)) {
    for (const uint16_t spacing : tried(SPACINGS, effect.spacing)) {
      for (const size_t colors : {size_t{1}, size_t{2}, MAX_COLORS}) {
        for (const bool is_slow : {false, true}) {
          Dearest settings{number, size, spacing, std::span(COLORS).first(colors), is_slow};
          settings.instructions = instructions_of(settings, pixels, 7730);
          if (settings.instructions > dearest.instructions)
            dearest = settings;
        }
      }
    }
  }
  dearest.instructions = std::max(dearest.instructions, instructions_of(dearest, pixels, 73));
  return dearest;
}
