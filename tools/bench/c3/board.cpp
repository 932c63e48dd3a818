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

void set_refill(Line &line, uint32_t symbols) {
  const Pause pause;
  const uint32_t each = INTERRUPT_INSTRUCTIONS + refill_cost(timing, symbols).whole;
  line.deadline_ns = symbols * timing.period_ns;
  line.interrupt_ns = each * EIGHTHS_PER_INSTRUCTION / 8;
  line.longest_wait_ns = 0;
  line.share = 1024 * line.interrupt_ns / line.deadline_ns;
}

/// When the interrupt finds that a frame which starts now has stopped, if a mask makes a refill late.
static std::optional<uint64_t> find_late_ns(Line &line, uint64_t data_ns) {
  // At worst it then waits for each other line, and writes its first symbol at the end of ESP-IDF's part.
  uint32_t wait_ns = masks.length_us * 1000 + INTERRUPT_INSTRUCTIONS * EIGHTHS_PER_INSTRUCTION / 8;
  for (const Line *other : std::span(sending, sending_count))
    wait_ns += other == &line ? 0 : other->interrupt_ns;
  line.longest_wait_ns = std::max(line.longest_wait_ns, wait_ns);
  // Not a round time, so that the masks fall at every place in a frame.
  const uint64_t period_ns = 999331000 / masks.per_s;
  for (uint64_t mask_ns = (clock_ns / period_ns + 1) * period_ns; mask_ns < clock_ns + data_ns; mask_ns += period_ns) {
    const uint64_t stop_ns = ((mask_ns - clock_ns) / line.deadline_ns + 2) * line.deadline_ns;
    if (stop_ns < data_ns && clock_ns + stop_ns < mask_ns + wait_ns)
      return mask_ns + wait_ns;
  }
  return std::nullopt;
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
void HostWire::restart_() { abort(); }

bool HostPulseLine::was_late() const {
  const board::Pause pause;
  const std::optional<uint64_t> late_ns = board::line(this->light_ids_[0].c_str()).late_ns;
  return late_ns.has_value() && board::clock_ns >= *late_ns;
}

bool HostPulseLine::start(const PulseTiming &timing) {
  board::timing = timing;
  return true;
}

bool HostPulseLine::send(const PulseFrame &data, const PulseFrame & /*backup*/) {
  const board::Pause pause;
  board::charge(board::TRANSMIT_INSTRUCTIONS);
  board::Line &line = board::line(this->light_ids_[0].c_str());
  const uint64_t data_ns = uint64_t{data.total} * 8 * board::timing.period_ns;
  line.late_ns = board::find_late_ns(line, data_ns);
  if (line.on_send)
    line.on_send(data, board::clock_ns - line.end_ns);
  line.end_ns = this->end_ns_ = line.late_ns.value_or(board::clock_ns + data_ns) + board::timing.reset_ns;
  board::sending[board::sending_count++] = &line;
  return true;
}

}  // namespace esphome::tm_leds
