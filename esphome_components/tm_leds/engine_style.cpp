#include "engine_style.h"

#include <algorithm>

namespace esphome::tm_leds {

// In 256ths. Each 50 steps of speed make three doublings.
static uint32_t rate_of(uint32_t speed) {
  const uint32_t doublings = speed * 3 * 256 / DEFAULT_SPEED;
  return (256 + doublings % 256) << doublings / 256 >> 3;
}

Style Style::defaults_of(const BuiltInEffect &effect) {
  return {.size = effect.size == BuiltInEffect::UNUSED ? uint16_t{1} : effect.size,
          .spacing = effect.spacing == BuiltInEffect::UNUSED ? uint16_t{0} : effect.spacing};
}

uint32_t Style::id(std::initializer_list<uint32_t> extra) const {
  // FNV-1a, over bytes.
  uint32_t hash = 2166136261U;
  const auto add = [&hash](uint32_t value) {
    for (int shift = 0; shift < 24; shift += 8)
      hash = (hash ^ (value >> shift & 255)) * 16777619U;
  };
  add(this->speed << 1 | this->reverse);
  add(this->size);
  add(this->spacing);
  for (const Rgb &color : this->colors.all())
    add(rgb_to_number(color));
  std::ranges::for_each(extra, add);
  return std::max<uint32_t>(hash, 1);
}

uint64_t Style::read_clock(Time epoch, Time now) const {
  return this->speed == 0 ? epoch : now > epoch ? uint64_t(now - epoch) * rate_of(this->speed) >> 8 : 0;
}

Time Style::epoch_for(uint64_t reading, Time now) const {
  return this->speed == 0 ? reading : now - (reading << 8) / rate_of(this->speed);
}

std::array<Style, StyleRef::CAPACITY> StyleRef::styles_;
std::array<uint16_t, 1 + StyleRef::CAPACITY> StyleRef::users_;

StyleRef::StyleRef(const Style &style) {
  for (size_t place = 1; place <= CAPACITY; place++) {
    const bool is_same = styles_[place - 1] == style;
    if (is_same || (this->place_ == 0 && users_[place] == 0))
      this->place_ = place;
    if (is_same)
      break;
  }
  if (this->place_ != 0)
    styles_[this->place_ - 1] = style;
  users_[this->place_]++;
}

StyleRef &StyleRef::operator=(const StyleRef &other) {
  if (this != &other) {
    users_[this->place_]--;
    users_[this->place_ = other.place_]++;
  }
  return *this;
}

StyleRef::~StyleRef() { users_[this->place_]--; }

size_t StyleRef::free_places() { return std::count(users_.begin() + 1, users_.end(), 0); }

void Play::adjust(Style &style, const BuiltInEffect &effect) const {
  if (this->colors.count != 0)
    style.colors = this->colors;
  if (effect.moves)
    style.speed = this->speed.value_or(style.speed);
  if (effect.size != BuiltInEffect::UNUSED)
    style.size = this->size.value_or(style.size);
  if (effect.spacing != BuiltInEffect::UNUSED)
    style.spacing = this->spacing.value_or(style.spacing);
  if (effect.has_direction)
    style.reverse = this->reverse.value_or(style.reverse);
  if (this->join.has_value())
    style.length = this->join->length;
}

}  // namespace esphome::tm_leds
