#pragma once

#include "esphome/core/helpers.h"

// How much of the heap is ours to take.

namespace esphome::tm_leds {

// Wi-Fi, the API and Bluetooth take their memory after us.
inline constexpr size_t HEAP_TO_LEAVE_AT_START_BYTES = 96000;
// Once they have it, the network still needs room for packets.
inline constexpr size_t HEAP_TO_LEAVE_LATER_BYTES = 16000;

/// The interrupt reads a frame, perhaps while the cache, and with it PSRAM, is off.
inline RAMAllocator<uint8_t> frame_allocator() { return {RAMAllocator<uint8_t>::ALLOC_INTERNAL}; }

inline bool can_spare([[maybe_unused]] const RAMAllocator<uint8_t> &heap, [[maybe_unused]] size_t bytes,
                      [[maybe_unused]] size_t to_leave = HEAP_TO_LEAVE_AT_START_BYTES) {
#ifdef USE_HOST
  return true;
#else
  return heap.get_free_heap_size() >= bytes + to_leave;
#endif
}

/// Whether that much may go, for good, to something that only makes things faster or finer.
inline bool has_heap_to_spare(size_t bytes) { return can_spare(frame_allocator(), bytes); }

/// Zeros for a short while, from PSRAM if there is some. Null if there is too little memory.
template <typename T>
RAMUniquePtr<T[]> borrow(size_t count) {
  RAMUniquePtr<T[]> memory;
  if (can_spare({}, count * sizeof(T), HEAP_TO_LEAVE_LATER_BYTES))
    memory = RAMAllocator<T>().make_unique_array_for_overwrite(count);
  if (memory != nullptr)
    std::fill_n(memory.get(), count, T{});
  return memory;
}

}  // namespace esphome::tm_leds
