// Prints the seconds of a day at which preferences are written. test_save_plan.py gives the numbers:
// INTERVAL_MS IS_CHOSEN KIND EVERY_S. The clock wraps on the way.

#include <cstdio>
#include <cstdlib>

#include "edge_save_plan.h"

using namespace esphome::tm_leds;

int main(int /*count*/, char **words) {
  const auto number = [words](int index) -> uint32_t { return atoll(words[index]); };
  constexpr uint32_t START_MS = UINT32_MAX - 3600000;
  SavePlan plan(number(1), number(2) != 0);
  plan.start(START_MS);
  for (uint32_t second = 0; second < 86400; second++) {
    const uint32_t now_ms = START_MS + 1000 * second;
    if (second % number(4) == 0)
      plan.note(static_cast<Unsaved>(number(3)), now_ms);
    if (!plan.is_due(now_ms))
      continue;
    const bool changed = plan.has_unsaved();
    if (changed)
      printf("%u\n", second);
    plan.saved(changed, now_ms);
  }
}
