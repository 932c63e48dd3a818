// Runs the ESP32's RMT line against the stand-in. test_rmt_line.py gives the mode and its numbers.

#include <algorithm>
#include <map>
#include <string_view>

#include "rmt_stand_in.h"
#include "support.h"
#include "wire_driver_pulse.h"
#include "wire_line_rmt.h"

using namespace esphome::tm_leds;

static constexpr PulseTiming TIMING{300, 800, 1200, 160000};
// TIMING at 80 MHz, worked out by hand.
static constexpr uint32_t ZERO = 0x8000 | 24 | 72 << 16;
static constexpr uint32_t ONE = 0x8000 | 64 | 32 << 16;
static constexpr uint32_t RESET = 6400 | 6400 << 16;

static std::vector<uint32_t> symbols_of(const PulseFrame &frame) {
  std::vector<uint32_t> symbols;
  for (size_t bit = 0; bit < frame.total * 8; bit++)
    symbols.push_back((frame.bytes[bit / 8 % frame.size] << bit % 8 & 0x80) != 0 ? ONE : ZERO);
  symbols.push_back(RESET);
  return symbols;
}

static size_t hasty_encoder(const void *data, size_t size, size_t written, size_t free, rmt_symbol_word_t *symbols,
                            bool *done, void *) {
  if (free < 8)
    return 0;
  for (size_t bit = 0; bit < 8; bit++)
    symbols[bit].val = (static_cast<const uint8_t *>(data)[written / 8] << bit & 0x80) != 0 ? ONE : ZERO;
  *done = written / 8 + 1 == size;
  return 8;
}

/// Prints how many frames were sent, and how many arrived other than whole.
static void sweep(bool hasty, std::span<char *> memory_sizes) {
  std::deque<RmtChannel> channels;
  for (const char *symbols : memory_sizes) {
    channels.emplace_back(RmtChannelConfig{4, false, static_cast<uint16_t>(atoi(symbols)), false, 0});
    require(channels.back().start(TIMING), "the channel did not start");
    if (hasty)
      rmt.encoders.back().callback = hasty_encoder;
  }
  size_t frames = 0;
  size_t damaged = 0;
  for (size_t pixels = 1; pixels <= 300; pixels++) {
    const auto bytes = test_frame(0, pixels, pixels);
    const auto packets = test_frame(0, 16, pixels);
    std::vector<PulseFrame> kinds{{bytes.data(), bytes.size(), bytes.size()}};
    if (!hasty)
      kinds.push_back({packets.data(), packets.size(), bytes.size()});
    for (const PulseFrame &frame : kinds) {
      auto expected = symbols_of(frame);
      if (hasty)
        expected.pop_back();
      for (size_t i = 0; i < channels.size(); i++) {
        RmtLine line(&channels[i]);
        require(line.send(frame, {}) && line.busy(), "the line is not busy with its frame");
        damaged += rmt.channels[i].finish() != expected;
        require(!line.busy(), "the line stayed busy");
        frames++;
      }
    }
  }
  printf("%zu %zu\n", frames, damaged);
}

/// Prints a VCD of a driver that starts, then shows frames 1 and 2 of 20 pixels, at 20 mA and then 41 mA.
static void trace(std::string_view chip, std::span<char *> numbers) {
  const auto number = [numbers](size_t index) -> uint32_t { return atoi(numbers[index]); };
  rmt.clock_hz = number(0);
  const PulseTiming timing{number(1), number(2), number(3), number(4)};
  const bool is_tm1829 = chip == "TM1829";
  RmtChannel data({4, is_tm1829, 48, false, 3});
  RmtChannel backup({5, false, 48, false, 3});
  RmtLine line(&data, is_tm1829 ? nullptr : &backup);
  Tm1829Driver tm1829(&line, timing, 10);
  PulseDriver tm1934(&line, timing);
  Driver &driver = is_tm1829 ? tm1829 : tm1934;

  std::vector<uint8_t> buffer(Driver::LEAD_BYTES + 60);
  driver.set_frame(std::span(buffer).subspan(Driver::LEAD_BYTES));
  driver.load({20000, 20000, 20000});
  driver.start(0);

  std::multimap<uint64_t, std::pair<bool, char>> edges;
  std::vector<uint64_t> ends_ps(rmt.channels.size());
  for (size_t i = 0; i < rmt.channels.size(); i++)
    edges.insert({0, {rmt.channels[i].config.flags.invert_out, '!' + i}});
  uint32_t loaded = 0;
  for (uint32_t now_us = 0; now_us < 10000; now_us++) {
    driver.poll(now_us);
    if (driver.can_load() && loaded < 2) {
      std::ranges::copy(test_frame(Driver::LEAD_BYTES, 20, ++loaded), buffer.begin());
      const uint32_t ua = loaded == 1 ? 20000 : 41000;
      driver.load({ua, ua, ua});
    }
    driver.transmit(now_us);
    for (size_t i = 0; i < rmt.channels.size(); i++) {
      StandInChannel &channel = rmt.channels[i];
      if (channel.encoder == nullptr)
        continue;
      // The stand-in ends a frame at once, so what would still be on the wire is waited for here.
      uint64_t time_ps = std::max<uint64_t>(now_us * 1000000ULL, ends_ps[i]);
      for (const uint32_t symbol : channel.finish()) {
        for (const uint32_t half : {symbol & 0xFFFF, symbol >> 16}) {
          require((half & 0x7FFF) != 0, "a duration of 0 would stop the channel");
          edges.insert({time_ps, {(half >> 15) != channel.config.flags.invert_out, '!' + i}});
          time_ps += (half & 0x7FFF) * 1000000000000ULL / rmt.clock_hz;
        }
      }
      ends_ps[i] = time_ps;
    }
  }
  print_vcd_header(!is_tm1829);
  for (const auto &[time_ps, edge] : edges)
    printf("#%lu\n%d%c\n", time_ps, edge.first, edge.second);
  puts("#10000000000");
}

/// Prints the driver's problem after the given call to ESP-IDF has failed, and again two seconds on.
static void fail(int call) {
  rmt.failing_call = call;
  RmtChannel channel({4, false, 48, false, 0});
  RmtLine line(&channel);
  PulseDriver driver(&line, TIMING);
  const auto buffer = test_frame(Driver::LEAD_BYTES, 1, 0);
  driver.set_frame(std::span(buffer).subspan(Driver::LEAD_BYTES));
  driver.start(0);
  for (const uint32_t now_us : {2000, 2002000}) {
    driver.poll(now_us);
    driver.transmit(now_us);
    static constexpr const char *NAMES[] = {"none", "memory", "start", "send", "stalled"};
    puts(NAMES[static_cast<int>(driver.watch().problem())]);
  }
}

int main(int count, char **arguments) {
  const std::string_view mode = arguments[1];
  const std::span<char *> rest(arguments + 2, count - 2);
  if (mode == "trace") {
    trace(rest[0], rest.subspan(1));
  } else if (mode == "fail") {
    fail(atoi(rest[0]));
  } else {
    sweep(mode == "hasty", rest);
  }
}
