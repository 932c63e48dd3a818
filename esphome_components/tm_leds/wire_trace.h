#pragma once

#include <cstdint>
#include <cstdio>
#include <span>
#include <string>
#include <vector>

namespace esphome::tm_leds {

uint64_t monotonic_ns();

/// Writes pin levels to `$TM_LEDS_TRACE/<light's id>.vcd`. Times are those of monotonic_ns().
class Trace {
 public:
  /// Does nothing unless TM_LEDS_TRACE is set. `levels` are those of `data` and perhaps `backup`.
  void open(const std::vector<std::string> &light_ids, std::span<const bool> levels);
  bool is_open() const { return this->file_ != nullptr; }

  void set(uint64_t time_ns, size_t signal, bool level);
  /// Records that the levels hold until `time_ns`, and flushes.
  void end_frame(uint64_t time_ns);

 protected:
  void stamp_(uint64_t time_ns);

  FILE *file_{nullptr};
  uint64_t start_ns_{0};
  uint64_t stamped_ns_{0};
};

}  // namespace esphome::tm_leds
