#include "edge_transition.h"

#include <utility>

namespace esphome::tm_leds {

optional<light::LightColorValues> Transition::apply() {
  if (!this->pixels_.is_effect_active())
    return {};
  return light::LightColorValues::lerp(this->start_values_, this->target_values_,
                                       smoothed_progress(this->get_progress_()));
}

namespace {

struct FreeSlot {
  FreeSlot *next;
};

FreeSlot *free_slots = nullptr;

void add_slot(void *memory) { free_slots = ::new (memory) FreeSlot{free_slots}; }

}  // namespace

void Transition::reserve(size_t count) {
  for (size_t i = 0; i < count; i++)
    add_slot(::operator new(sizeof(Transition)));
}

void *Transition::operator new(size_t size) {
  if (free_slots == nullptr)
    return ::operator new(size);
  return std::exchange(free_slots, free_slots->next);
}

void Transition::operator delete(void *memory) { add_slot(memory); }

}  // namespace esphome::tm_leds
