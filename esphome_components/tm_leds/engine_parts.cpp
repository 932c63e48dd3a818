#include "engine_parts.h"

namespace esphome::tm_leds {

Part *Parts::find(uint32_t id) {
  const auto found = std::ranges::find(this->slots(), id, [](const Part &part) { return part.place.id; });
  return found == this->slots().end() ? nullptr : &*found;
}

const Part &Parts::at(uint32_t place) const {
  for (const Part &part : *this) {
    if (part.is_zone() && part.place.range.holds(place))
      return part;
  }
  return this->rest();
}

void Parts::lay_out() {
  this->rest().next = 0;
  this->zoned_ = 0;
  for (Part &zone : this->slots()) {
    if (!zone.is_zone())
      continue;
    Part *before = &this->rest();
    while (before->next != 0 && this->parts_[before->next].place.range.start < zone.place.range.start)
      before = &this->parts_[before->next];
    zone.next = before->next;
    before->next = &zone - this->parts_.data();
    this->zoned_ += zone.place.range.count;
  }
}

}  // namespace esphome::tm_leds
