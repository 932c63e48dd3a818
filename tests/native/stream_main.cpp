// Runs a string's stream on a clock of the test's. With a seed and a number of rounds, it fuzzes.
// Otherwise each argument is "MS PROTOCOL ADDRESS HEX", or "MS" alone, and it prints what is shown.

#include <cstdio>
#include <cstdlib>
#include <random>
#include <sstream>
#include <string>

#include "engine_stream_router.h"

using namespace esphome::tm_leds;
using Bytes = std::vector<uint8_t>;

namespace {

// Three pixels, each in a universe of its own. The clock wraps soon after it starts.
constexpr uint32_t START_MS = UINT32_MAX - 300;

struct Rig {
  explicit Rig(uint16_t count, uint32_t first_channel) : engine(count, 0), pixels(count) {
    const auto universes = static_cast<uint16_t>(count + (first_channel != 0));
    this->stream.set_input(Protocol::DDP, {2500, first_channel});
    this->stream.set_input(Protocol::E131, {2500, first_channel, 1, universes, 3});
    this->stream.set_input(Protocol::ARTNET, {10000, first_channel, 0, universes, 3});
    this->stream.start(this->pixels, [this] {
      this->shown = "";
      for (const Rgb &pixel : this->pixels)
        this->shown += pixel[0] == 0 ? '.' : static_cast<char>(pixel[0]);
      this->frames++;
      this->engine.feed()->frame = Feed::Frame::READ;
    });
    this->router.add(&this->stream);
  }

  Engine engine;
  std::vector<Rgb> pixels;
  Stream stream{engine, nullptr};
  StreamRouter router;
  std::string shown;
  uint32_t frames{0};
};

Bytes from_hex(const std::string &hex) {
  Bytes bytes(hex.size() / 2);
  for (size_t i = 0; i < bytes.size(); i++)
    bytes[i] = std::stoi(hex.substr(2 * i, 2), nullptr, 16);
  return bytes;
}

void play(std::span<char *> steps) {
  Rig rig(3, 0);
  uint32_t now_ms = 0;
  uint32_t frames = 0;
  bool covers = false;
  const auto tell = [&] {
    if (std::exchange(frames, rig.frames) != rig.frames)
      printf("%u %s\n", now_ms, rig.shown.c_str());
    if (std::exchange(covers, rig.stream.feed().covers) && !covers)
      printf("%u end\n", now_ms);
  };
  for (const char *step : steps) {
    uint32_t at_ms = 0, protocol = 0, address = 0;
    std::string hex;
    std::istringstream(step) >> at_ms >> protocol >> address >> hex;
    while (now_ms < at_ms) {
      rig.stream.advance(START_MS + ++now_ms);
      tell();
    }
    if (!hex.empty())
      rig.router.take(PROTOCOLS[protocol], from_hex(hex), {address, 1}, START_MS + now_ms);
    tell();
  }
}

// Each datagram is a copy of its exact size, so that the sanitizer sees any read past its end.
void fuzz(uint32_t seed, uint32_t rounds, std::span<char *> samples) {
  std::mt19937 random(seed);
  Rig rig(5, 2);
  uint32_t now_ms = START_MS;
  std::vector<Bytes> seeds;
  for (const char *sample : samples)
    seeds.push_back(from_hex(sample));
  for (uint32_t round = 0; round < rounds; round++) {
    const Bytes &sample = seeds[random() % seeds.size()];
    Bytes bytes(sample.begin() + 1, sample.end());
    for (uint32_t changes = random() % 4; changes > 0; changes--)
      bytes[random() % bytes.size()] =
          std::array<uint32_t, 4>{0, 255, uint32_t(random() % 8), uint32_t(random())}[random() % 4];
    if (random() % 4 == 0)
      bytes.resize(random() % (random() % 8 == 0 ? MAX_DATAGRAM_BYTES : bytes.size() + 4));
    const Bytes exact(bytes);
    now_ms += random() % 64 == 0 ? random() % 12000 : random() % 3;
    rig.router.take(PROTOCOLS[sample[0]], exact, {uint32_t(random() % 2), 1}, now_ms);
    rig.stream.advance(now_ms);
  }
  printf("%u %u %u\n", rig.frames, rig.stream.feed().dropped, rig.stream.malformed());
}

}  // namespace

int main(int count, char **arguments) {
  const std::span<char *> all(arguments, count);
  if (std::string(all[1]) == "fuzz") {
    fuzz(std::stoul(all[2]), std::stoul(all[3]), all.subspan(4));
  } else {
    play(all.subspan(1));
  }
}
