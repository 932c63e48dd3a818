// Runs a day of a draw that is HIGH_MA for ON_MS of each PERIOD_MS, and limited meanwhile, and prints
// each change of what sensors would show. test_quiet.py gives the numbers: HIGH_MA ON_MS PERIOD_MS
// IS_SETTLED. The clock wraps on the way.

#include <cstdio>
#include <cstdlib>

#include "edge_quiet.h"

using namespace esphome::tm_leds;

int main(int /*count*/, char **words) {
  const auto number = [words](int index) -> uint32_t { return atoll(words[index]); };
  const uint32_t high_ua = 1000 * number(1), on_ms = number(2), period_ms = number(3);
  const bool is_settled = number(4) != 0;
  constexpr uint32_t START_MS = UINT32_MAX - 3600000;
  constexpr uint32_t PASS_MS = 25;
  QuietMeter meter;
  meter.follow({.now_ms = START_MS, .live = {}});
  Quiet shown;
  for (uint32_t ms = PASS_MS; ms < 86400000; ms += PASS_MS) {
    const bool is_on = ms % period_ms < on_ms;
    meter.update({START_MS + ms, {is_on ? high_ua : 0, 0, is_on}, is_settled ? 0 : ms / PASS_MS, is_settled});
    if (meter.shown() != shown) {
      shown = meter.shown();
      printf("%u %u %u %d\n", ms, shown.draw_ua, shown.fps_tenths, shown.limiting);
    }
  }
}
