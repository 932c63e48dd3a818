// Gives gallery.py the firmware's tables as JSON or, with arguments, the frames of an effect as bytes.
// Usage: program [EFFECT_INDEX DIRECTION WIDTH LENGTH FRAMES STEP_MS COLOR...]

#include <algorithm>
#include <cstdio>
#include <string>
#include <vector>

#include "engine_line.h"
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

void write_frame(const EffectLine &line, uint16_t width, uint16_t length) {
  Rgb pixels[64];
  for (uint32_t first = 0; first < length; first += std::size(pixels)) {
    const size_t count = std::min<size_t>(std::size(pixels), length - first);
    if (line.direction() == Direction::ALONG) {
      line.paint(length, first, {pixels, count});
    } else {
      line.paint(Positions(width, {0, length}), first, {pixels, count});
    }
    fwrite(pixels, sizeof(Rgb), count, stdout);
  }
}

}  // namespace

int main(int count, char **words) {
  if (count < 8) {
    print_tables();
    return 0;
  }
  std::vector<Rgb> colors;
  for (int i = 7; i < count; i++)
    colors.push_back(rgb_from_number(std::stoul(words[i])));
  const auto number = [&](int index) { return std::stoul(words[index]); };
  const BuiltInEffect &effect = built_in_effects()[number(1)];
  Settings settings = Settings::defaults_of(effect);
  settings.values[row_of("direction")] = number(2);
  for (uint64_t frame = 0; frame < number(5); frame++)
    write_frame({effect, settings, colors, frame * number(6)}, number(3), number(4));
}
