#pragma once

#include <cstdint>
#include <functional>

#include "esphome/components/tm_leds/wire_line.h"

// A model of an ESP32-C3: time passes with the instructions run, and sending lines take their share.

namespace board {

inline uint32_t instructions() {
  uint32_t count;
  asm volatile("rdinstret %0" : "=r"(count)::"memory");
  return count;
}

uint64_t now_ns();
/// Lets the time pass that code outside the model would take.
void charge(uint32_t instructions);

struct Line {
  /// Of the processor while it sends, in 1024ths.
  uint32_t share{0};
  uint64_t end_ns{0};
  std::function<void(const esphome::tm_leds::PulseFrame &frame, uint64_t idle_ns)> on_send;
};

/// By the light's id.
Line &line(const char *id);
/// Gives a line the load of the real encoder, refilling that many symbols at a time.
void set_refill(Line &line, uint32_t symbols);

/// Calls since the start.
struct Counts {
  uint32_t powf, allocations, allocated_bytes, float_operations, long_divisions, saves;
};
inline Counts counts{};

}  // namespace board
