#pragma once

#include <string_view>
#include <vector>

#include "edge_memory.h"

namespace esphome::tm_leds {

/// Requests that wait for a moment of the shared clock, so that several devices carry them out together.
class Timetable {
 public:
  /// Any further off means that the clock is not set.
  static constexpr int64_t LONGEST_WAIT_MS = 1000;

  /// False if it cannot wait, for lack of room.
  bool add(std::string_view text, uint32_t call_id, uint32_t due_ms) {
    RAMUniquePtr<char[]> copy = this->entries_.size() < MOST_ENTRIES ? borrow<char>(text.size()) : nullptr;
    if (copy == nullptr)
      return false;
    std::ranges::copy(text, copy.get());
    this->entries_.push_back({std::move(copy), text.size(), call_id, due_ms});
    this->fast_loop_.start();
    return true;
  }

  /// Calls `run(text, call_id)` for those whose time has come, in the order in which they arrived.
  template <typename F>
  void run_due(uint32_t now_ms, F run) {
    while (!this->entries_.empty() && static_cast<int32_t>(now_ms - this->entries_.front().due_ms) >= 0) {
      const Entry entry = std::move(this->entries_.front());
      this->entries_.erase(this->entries_.begin());
      run(std::string_view(entry.text.get(), entry.size), entry.call_id);
      if (this->entries_.empty())
        this->fast_loop_.stop();
    }
  }

 protected:
  static constexpr size_t MOST_ENTRIES = 64;

  struct Entry {
    RAMUniquePtr<char[]> text;
    size_t size;
    uint32_t call_id;
    uint32_t due_ms;
  };

  std::vector<Entry> entries_;
  HighFrequencyLoopRequester fast_loop_;
};

}  // namespace esphome::tm_leds
