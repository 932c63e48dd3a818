// Gives gallery.py the firmware's tables as JSON or, with arguments, the frames of an effect as bytes.
// Usage: program [EFFECT_INDEX LENGTH FRAMES STEP_MS COLOR...]

#include <algorithm>
#include <cstdio>
#include <string>
#include <vector>

#include "engine_effects.h"
#include "engine_palettes.h"

using namespace esphome::tm_leds;

namespace {

void print_start(const char *kind, std::string_view name, std::span<const Rgb> colors) {
  printf(R"({"kind": "%s", "name": "%s", "colors": [)", kind, std::string(name).c_str());
  for (const Rgb &color : colors)
    printf("%s%u", &color == colors.data() ? "" : ", ", rgb_to_number(color));
  printf("]");
}

std::string json_of(uint16_t extent) { return extent == BuiltInEffect::UNUSED ? "null" : std::to_string(extent); }

void print_tables() {
  for (const BuiltInEffect &effect : built_in_effects()) {
    print_start("effect", effect.name, effect.colors);
    printf(R"(, "about": "%s", "size": %s, "spacing": %s, "moves": %d, "has_direction": %d, "flashes": %d})",
           std::string(effect.about).c_str(), json_of(effect.size).c_str(), json_of(effect.spacing).c_str(),
           effect.moves, effect.has_direction, effect.flashes);
    puts("");
  }
  for (const Palette &palette : palettes()) {
    print_start("palette", palette.name, palette.colors);
    puts("}");
  }
}

void write_frames(const BuiltInEffect &effect, uint32_t length, uint32_t frames, uint32_t step_ms,
                  std::span<const Rgb> colors) {
  const uint32_t size = effect.size == BuiltInEffect::UNUSED ? 1 : effect.size;
  const uint32_t spacing = effect.spacing == BuiltInEffect::UNUSED ? 0 : effect.spacing;
  Rgb pixels[64];
  for (uint64_t frame = 0; frame < frames; frame++) {
    for (uint32_t first = 0; first < length; first += std::size(pixels)) {
      const size_t count = std::min<size_t>(std::size(pixels), length - first);
      effect.paint({frame * step_ms, length, first, colors, size, spacing, false}, {pixels, count});
      fwrite(pixels, sizeof(Rgb), count, stdout);
    }
  }
}

}  // namespace

int main(int count, char **words) {
  if (count < 6) {
    print_tables();
    return 0;
  }
  std::vector<Rgb> colors;
  for (int i = 5; i < count; i++)
    colors.push_back(rgb_from_number(std::stoul(words[i])));
  write_frames(built_in_effects()[std::stoul(words[1])], std::stoul(words[2]), std::stoul(words[3]),
               std::stoul(words[4]), colors);
}
