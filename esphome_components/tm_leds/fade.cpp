#include "fade.h"

#include <utility>

namespace esphome::tm_leds {

void Fade::start() {
  const bool was_lit = this->start_values_.is_on() && this->start_values_.get_brightness() > 0.0f;
  LightTransitionTransformer::start();
  this->progress_ = {.length_ms = this->length_};
  if (!this->target_values_.is_on()) {
    this->progress_.pixels = FadeProgress::Pixels::HOLD;
  } else if (was_lit && !this->solid_) {
    this->progress_.pixels = FadeProgress::Pixels::BLEND;
  }
}

optional<light::LightColorValues> Fade::apply() {
  this->progress_.done = smoothed_progress(this->get_progress_());
  return LightTransitionTransformer::apply();
}

namespace {

struct FreeSlot {
  FreeSlot *next;
};

FreeSlot *free_slots = nullptr;

}  // namespace

void Fade::reserve(size_t count) {
  for (size_t i = 0; i < count; i++)
    Fade::operator delete(::operator new(sizeof(Fade)));
}

void *Fade::operator new(size_t size) {
  if (free_slots == nullptr)
    return ::operator new(size);
  return std::exchange(free_slots, free_slots->next);
}

void Fade::operator delete(void *memory) { free_slots = ::new (memory) FreeSlot{free_slots}; }

}  // namespace esphome::tm_leds
