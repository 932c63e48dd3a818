#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <vector>

inline void require(bool holds, const char *what) {
  if (holds)
    return;
  fprintf(stderr, "broken: %s\n", what);
  exit(1);
}

/// Every value occurs, and the first byte of a pixel is never 0xFF. The Python tests know this pattern.
inline std::vector<uint8_t> test_frame(size_t lead_bytes, size_t pixels, uint32_t number) {
  std::vector<uint8_t> bytes(lead_bytes + 3 * pixels);
  for (size_t i = 0; i < 3 * pixels; i++)
    bytes[lead_bytes + i] = (i * 7 + number * 31) % (i % 3 == 0 ? 255 : 256);
  return bytes;
}

/// Signals are `!` (data) and `"` (backup).
inline void print_vcd_header(bool with_backup) {
  puts("$timescale 1 ps $end\n$var wire 1 ! data $end");
  if (with_backup)
    puts("$var wire 1 \" backup $end");
  puts("$enddefinitions $end");
}
