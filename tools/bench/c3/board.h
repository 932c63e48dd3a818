#pragma once

#include <cstdint>
#include <functional>

#include "esphome/components/tm_leds/wire_line.h"

// A model of an ESP32-C3: time passes with the instructions run, and sending lines take their share.
// Now and then interrupts are masked, and a line whose refill then comes too late stops.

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
  /// How long half of its memory lasts, and how long one interrupt takes.
  uint32_t deadline_ns{0};
  uint32_t interrupt_ns{0};
  /// The longest that a refill could have waited since set_refill().
  uint32_t longest_wait_ns{0};
  uint64_t end_ns{0};
  /// When the last frame is found to have been cut short, if it is. on_send() may read it.
  std::optional<uint64_t> late_ns;
  std::function<void(const esphome::tm_leds::PulseFrame &frame, uint64_t idle_ns)> on_send;
};

/// Interrupts are masked for `length_us`, about `per_s` times a second.
struct Masks {
  uint32_t length_us{0};
  uint32_t per_s{1};
};
inline Masks masks;

/// The instructions of our part of a refill, and those among them that only encode.
struct RefillCost {
  uint32_t whole, encoding;
};
RefillCost refill_cost(const esphome::tm_leds::PulseTiming &timing, uint32_t symbols);

/// By the light's id.
Line &line(const char *id);
/// Gives a line the load of the real interrupt, refilling that many symbols at a time.
void set_refill(Line &line, uint32_t symbols);

/// Calls since the start.
struct Counts {
  uint32_t powf, allocations, allocated_bytes, float_operations, long_divisions, saves;
};
inline Counts counts{};

}  // namespace board
