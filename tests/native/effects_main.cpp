// Runs every built-in effect for test_effects.py.
//   table                 prints the rows of both tables
//   fuzz SEED ROUNDS      paints random strokes whole and in pieces, and prints the effects that then differ
//   draw FILE LENGTH START_MS STEP_MS FRAMES SIZE SPACING IS_SLOW COLOR...
//                         writes the frames of each effect in turn. A SIZE or SPACING of -1 is the default, and so
//                         is no COLOR: the effect's own, or white.

#include <algorithm>
#include <cstdio>
#include <random>
#include <string>
#include <vector>

#include "engine_effects.h"
#include "engine_palettes.h"
#include "engine_settings.h"

using namespace esphome::tm_leds;

namespace {

constexpr uint32_t LONGEST_CALL = 64;
constexpr uint32_t MAX_EXTENT = SETTINGS[row_of("size")].max;

void print_table() {
  for (const BuiltInEffect &effect : built_in_effects()) {
    printf("effect|%s|%s|%zu|%d|%d|%d|%d|%d\n", std::string(effect.name).c_str(), std::string(effect.about).c_str(),
           effect.colors.size(), effect.size != BuiltInEffect::UNUSED, effect.spacing != BuiltInEffect::UNUSED,
           effect.moves, effect.has_direction, effect.flashes);
  }
  for (const Palette &palette : palettes()) {
    printf("palette|%s", std::string(palette.name).c_str());
    for (const Rgb &color : palette.colors)
      printf("|%06X", rgb_to_number(color));
    puts("");
  }
}

/// Each call has a buffer of its own, so that the sanitizer sees a write past it. `stale` shows a pixel left out.
std::vector<Rgb> painted(const BuiltInEffect &effect, Stroke stroke, uint32_t count, uint32_t call, Rgb stale) {
  std::vector<Rgb> all;
  all.reserve(count);
  while (all.size() < count) {
    std::vector<Rgb> pixels(std::min<size_t>(call, count - all.size()), stale);
    effect.paint(stroke, pixels);
    all.insert(all.end(), pixels.begin(), pixels.end());
    stroke.first += pixels.size();
  }
  return all;
}

void fuzz(uint32_t seed, uint32_t rounds) {
  std::mt19937_64 random(seed);
  // Small numbers and the ends of a range are where arithmetic breaks.
  const auto between = [&](uint32_t low, uint32_t high) -> uint32_t {
    const uint32_t span = high - low + 1;
    const uint32_t kind = random() % 8;
    return kind == 0 ? high
                     : low + random() % (kind == 1  ? 1
                                         : kind < 4 ? std::min(span, 6U)
                                         : kind < 6 ? std::min(span, 200U)
                                                    : span);
  };
  uint32_t compared = 0;
  for (uint32_t round = 0; round < rounds; round++) {
    std::vector<Rgb> colors(between(1, MAX_COLORS));
    for (Rgb &color : colors)
      color = rgb_from_number(random());
    const uint32_t length = between(1, UINT16_MAX);
    const uint32_t count = std::min(length, between(1, 2 * LONGEST_CALL));
    const uint64_t time_ms = random() >> random() % 64;
    const Stroke stroke{
        time_ms,          length, between(0, length - count), colors, between(1, MAX_EXTENT), between(0, MAX_EXTENT),
        random() % 2 == 0};
    const uint32_t call = between(1, LONGEST_CALL);
    for (const BuiltInEffect &effect : built_in_effects()) {
      if (painted(effect, stroke, count, LONGEST_CALL, BLACK) != painted(effect, stroke, count, call, WHITE))
        printf("%s differs in round %u\n", std::string(effect.name).c_str(), round);
      compared++;
    }
  }
  printf("%u compared\n", compared);
}

uint32_t extent_of(int wanted, uint16_t usual, uint32_t unused) {
  if (usual == BuiltInEffect::UNUSED)
    return unused;
  return wanted < 0 ? usual : wanted;
}

void draw(const std::vector<std::string> &words) {
  const uint32_t length = std::stoul(words[2]), frames = std::stoul(words[5]);
  const uint64_t start_ms = std::stoull(words[3]), step_ms = std::stoull(words[4]);
  std::vector<Rgb> given;
  for (size_t i = 9; i < words.size(); i++)
    given.push_back(rgb_from_number(std::stoul(words[i])));
  FILE *const file = fopen(words[1].c_str(), "wb");
  for (const BuiltInEffect &effect : built_in_effects()) {
    const std::span<const Rgb> own = effect.colors.empty() ? std::span<const Rgb>(&WHITE, 1) : effect.colors;
    Stroke stroke{start_ms,
                  length,
                  0,
                  given.empty() ? own : given,
                  extent_of(std::stoi(words[6]), effect.size, 1),
                  extent_of(std::stoi(words[7]), effect.spacing, 0),
                  words[8] == "1"};
    for (uint32_t frame = 0; frame < frames; frame++, stroke.time_ms += step_ms)
      fwrite(painted(effect, stroke, length, LONGEST_CALL, BLACK).data(), sizeof(Rgb), length, file);
  }
  fclose(file);
}

}  // namespace

int main(int count, char **arguments) {
  const std::vector<std::string> words(arguments + 1, arguments + count);
  if (words[0] == "table")
    print_table();
  else if (words[0] == "fuzz")
    fuzz(std::stoul(words[1]), std::stoul(words[2]));
  else
    draw(words);
}
