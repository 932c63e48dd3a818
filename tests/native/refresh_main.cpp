// Runs a driver with a still picture, or a sender's frames, under a main loop like ESPHome's, in simulated time.
// Prints when each frame starts, and at the end how long the loop did not sleep. test_refresh.py gives the numbers.

#include <string_view>

#include "support.h"
#include "wire_driver_dmx.h"
#include "wire_driver_pulse.h"

using namespace esphome::tm_leds;

namespace {

constexpr uint32_t RUN_US = 20000000;
constexpr uint32_t FAST_PASS_US = 50;
/// What the hub expects a sleep to take at most.
constexpr uint32_t LONGEST_SLEEP_US = 18000;
/// The microsecond clock wraps during the run.
constexpr uint32_t START_US = UINT32_MAX - RUN_US / 2;

uint32_t elapsed_us = 0;

// Neither line is ever busy: the drivers wait out each frame's duration by themselves.
struct PrintingPulseLine : PulseLine {
  bool start(const PulseTiming &) override { return true; }
  bool busy() override { return false; }
  void restart() override {}
  bool send(const PulseFrame &data, const PulseFrame &) override {
    printf("%s %u\n", data.bytes[0] == 0xFF ? "current" : "pixels", elapsed_us);
    return true;
  }
};

struct PrintingSerialLine : SerialLine {
  bool start(uint16_t) override { return true; }
  bool busy() override { return false; }
  void restart() override {}
  bool send(std::span<const uint8_t>, uint8_t break_bits) override {
    if (break_bits != 0)
      printf("pixels %u\n", elapsed_us);
    return true;
  }
};

void run(Driver &driver, size_t pixels, uint32_t sleep_us, uint32_t new_every_us) {
  const auto buffer = test_frame(Driver::LEAD_BYTES, pixels, 1);
  driver.set_frame(std::span(buffer).subspan(Driver::LEAD_BYTES));
  driver.load({20000, 20000, 20000});
  driver.start(START_US);
  uint32_t awake_us = 0;
  uint32_t new_us = 0;
  while (elapsed_us < RUN_US) {
    const uint32_t now_us = START_US + elapsed_us;
    driver.poll(now_us);
    if (new_every_us != 0 && elapsed_us >= new_us && driver.can_load()) {
      driver.load({20000, 20000, 20000});
      new_us += new_every_us;
    }
    driver.transmit(now_us);
    const bool fast = !driver.pending() && driver.refresh_needs_fast_loop(now_us, LONGEST_SLEEP_US);
    awake_us += fast ? FAST_PASS_US : 0;
    elapsed_us += fast ? FAST_PASS_US : sleep_us;
  }
  printf("awake %u\n", awake_us);
}

}  // namespace

int main(int, char **arguments) {
  const std::string_view chip = arguments[1];
  const uint32_t interval_us = atoi(arguments[2]);
  PrintingPulseLine pulse_line;
  PrintingSerialLine serial_line;
  Tm1829Driver tm1829(&pulse_line, {300, 800, 1200, 160000}, 10);
  PulseDriver tm1934(&pulse_line, {360, 720, 1250, 220000});
  DmxBus bus(&serial_line, {250000, 100, 12, 1050, 4100, 4096});
  DmxDriver tm512bce(&bus, 1, 3);
  if (interval_us != 0) {
    tm1829.set_refresh_interval_us(interval_us);
    tm1934.set_refresh_interval_us(interval_us);
    bus.set_refresh_interval_us(interval_us);
  }
  Driver &single_wire = chip == "TM1829" ? tm1829 : tm1934;
  run(chip == "TM512BCE" ? tm512bce : single_wire, atoi(arguments[3]), atoi(arguments[4]), atoi(arguments[5]));
}
