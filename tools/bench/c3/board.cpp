#include "board.h"

#include <cstring>

#include "esphome/components/tm_leds/edge_host_flash.h"
#include "esphome/components/tm_leds/wire_line_host.h"

using namespace esphome::tm_leds;

namespace board {

namespace {

// 1.5 cycles an instruction at 160 MHz, in eighths of a nanosecond.
constexpr uint32_t EIGHTHS_PER_INSTRUCTION = 75;
// ESP-IDF's part of each refill interrupt, and our guesses for rmt_transmit() and esp_timer_get_time().
constexpr uint32_t INTERRUPT_INSTRUCTIONS = 410;
constexpr uint32_t TRANSMIT_INSTRUCTIONS = 3000;
constexpr uint32_t CLOCK_INSTRUCTIONS = 60;

struct NamedLine : Line {
  const char *id;
};

NamedLine lines[16];
size_t line_count = 0;
Line *sending[16];
size_t sending_count = 0;
PulseTiming timing;
uint64_t clock_ns = 0;
uint32_t counted = 0;

/// Runs the model's own code off the clock, and out of the counts.
struct Pause {
  Pause() { charge(instructions() - counted); }
  ~Pause() {
    counts = this->before;
    counted = instructions();
  }
  Counts before{counts};
};

}  // namespace

void charge(uint32_t instructions) {
  uint64_t work_ns = uint64_t{instructions} * EIGHTHS_PER_INSTRUCTION / 8;
  while (true) {
    uint32_t left = 1024;
    uint64_t until_ns = UINT64_MAX >> 11;
    for (size_t i = sending_count; i-- > 0;) {
      if (sending[i]->end_ns <= clock_ns) {
        sending[i] = sending[--sending_count];
        continue;
      }
      left -= sending[i]->share;
      until_ns = std::min(until_ns, sending[i]->end_ns);
    }
    const uint64_t possible_ns = (until_ns - clock_ns) * left >> 10;
    if (work_ns <= possible_ns) {
      clock_ns += work_ns * ((1U << 26) / left) >> 16;
      return;
    }
    work_ns -= possible_ns;
    clock_ns = until_ns;
  }
}

uint64_t now_ns() {
  const Pause pause;
  return clock_ns;
}

static uint64_t read_clock(uint32_t unit_ns) {
  const Pause pause;
  charge(CLOCK_INSTRUCTIONS);
  return clock_ns / unit_ns;
}

Line &line(const char *id) {
  for (NamedLine &each : std::span(lines, line_count)) {
    if (strcmp(each.id, id) == 0)
      return each;
  }
  lines[line_count].id = id;
  return lines[line_count++];
}

[[gnu::noinline]] static size_t refill(const PulseEncoder &encoder, size_t written, size_t free, uint32_t *symbols) {
  bool done = false;
  return encoder.encode(written, free, symbols, &done);
}

void set_refill(Line &line, uint32_t symbols) {
  static constexpr uint32_t REFILLS = 10;
  static uint8_t bytes[256];
  static uint32_t memory[96];
  const Pause pause;
  PulseEncoder encoder;
  encoder.configure(timing, 80000000);
  encoder.set_frame({bytes, sizeof(bytes), sizeof(bytes)});
  const uint32_t before = instructions();
  for (uint32_t i = 0, written = 0; i < REFILLS; i++)
    written += refill(encoder, written, symbols, memory);
  const uint32_t each = INTERRUPT_INSTRUCTIONS + (instructions() - before) / REFILLS;
  line.share = 1024 * each * EIGHTHS_PER_INSTRUCTION / 8 / (symbols * timing.period_ns);
}

}  // namespace board

namespace esphome {

uint32_t micros() { return board::read_clock(1000); }
uint32_t millis() { return board::read_clock(1000000); }
uint64_t millis_64() { return board::read_clock(1000000); }
void delay(uint32_t ms) { board::clock_ns += ms * 1000000ULL; }

}  // namespace esphome

namespace esphome::tm_leds {

void sync_preferences_safely() { board::counts.saves++; }
void recover_preferences() {}

bool HostWire::busy_() const { return board::now_ns() < this->end_ns_; }

bool HostPulseLine::start(const PulseTiming &timing) {
  board::timing = timing;
  return true;
}

bool HostPulseLine::send(const PulseFrame &data, const PulseFrame & /*backup*/) {
  const board::Pause pause;
  board::charge(board::TRANSMIT_INSTRUCTIONS);
  board::Line &line = board::line(this->light_ids_[0].c_str());
  if (line.on_send)
    line.on_send(data, board::clock_ns - line.end_ns);
  line.end_ns = this->end_ns_ =
      board::clock_ns + uint64_t{data.total} * 8 * board::timing.period_ns + board::timing.reset_ns;
  board::sending[board::sending_count++] = &line;
  return true;
}

}  // namespace esphome::tm_leds
