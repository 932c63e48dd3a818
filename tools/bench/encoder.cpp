// Encodes one frame with the firmware's encoder and with a bit-by-bit loop, for callgrind to count.
// Usage: encoder PIXELS SYMBOLS_PER_REFILL

#include <cstdlib>
#include <vector>

#include "wire_pulse_encoder.h"

using esphome::tm_leds::PulseEncoder;

static PulseEncoder encoder;
static std::vector<uint8_t> frame;
static uint32_t zero_symbol;
static uint32_t one_symbol;

[[gnu::noipa]] size_t refill_by_table(size_t written, size_t free, uint32_t *symbols) {
  bool done = false;
  return encoder.encode(written, free, symbols, &done);
}

// ESPHome's own driver is called once for each byte. This one fills a refill in one call, which is cheaper.
[[gnu::noipa]] size_t refill_bit_by_bit(size_t written, size_t free, uint32_t *symbols) {
  size_t count = 0;
  for (size_t index = written / 8; index < frame.size() && count + 8 <= free; index++) {
    const uint8_t byte = frame[index];
    for (int mask = 0x80; mask != 0; mask >>= 1)
      symbols[count++] = (byte & mask) != 0 ? one_symbol : zero_symbol;
  }
  return count;
}

int main(int /*count*/, char **arguments) {
  frame.resize(3 * atoi(arguments[1]));
  for (uint8_t &byte : frame)
    byte = rand();
  encoder.configure({170, 450, 600, 160000}, 80000000);
  const uint8_t sample = 0x40;
  uint32_t sample_symbols[8];
  bool done = false;
  encoder.set_frame({&sample, 1, 1});
  encoder.encode(0, 8, sample_symbols, &done);
  zero_symbol = sample_symbols[0];
  one_symbol = sample_symbols[1];

  encoder.set_frame({frame.data(), frame.size(), frame.size()});
  std::vector<uint32_t> ours(atoi(arguments[2]));
  std::vector<uint32_t> plain(ours.size());
  for (size_t written = 0; written < 8 * frame.size();) {
    refill_bit_by_bit(written, plain.size(), plain.data());
    written += refill_by_table(written, ours.size(), ours.data());
    if (ours != plain)
      return 1;
  }
}
