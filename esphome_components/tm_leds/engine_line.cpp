#include "engine_line.h"

#include <cstring>
#include <utility>

#include "engine_color.h"

namespace esphome::tm_leds {

// memcmp goes byte by byte.
static bool have_same_words(const Settings &one, const Settings &other) {
  const auto word_of = [](const Settings &settings, size_t index) __attribute__((always_inline)) {
    uint32_t word;
    memcpy(&word, static_cast<const uint32_t *>(__builtin_assume_aligned(&settings, 4)) + index, sizeof(word));
    return word;
  };
  const size_t bytes = offsetof(Settings, colors.room) + one.colors.all().size_bytes();
  for (size_t index = 0; 4 * index < bytes; index++) {
    if (word_of(one, index) != word_of(other, index))
      return false;
  }
  return one.colors.count == other.colors.count;
}

/// A stretch of a line that has been painted already: on a matrix, every row asks for the same places.
class EffectLine::Memo {
 public:
  static constexpr uint32_t BLOCK = 64, PLACES = 256;

  /// All strings share two, for the two ends of a fade. They belong to no frame, and only save work.
  static Memo &of(const EffectLine &line, uint32_t length) {
    static std::array<Memo, 2> memos;
    static Memo *newest = memos.data();
    if (newest->holds_(line, length))
      return *newest;
    newest = &memos[newest == memos.data()];
    if (!newest->holds_(line, length)) {
      newest->effect_ = &line.effect_;
      newest->time_ms_ = line.time_ms_;
      newest->length_ = length;
      newest->settings_ = line.settings_;
      newest->color_ = rgb_to_number(line.colors_[0]);
      newest->count_ = 0;
    }
    return *newest;
  }

  /// Gives the pixels their places' colours. `place_at` takes a position as a Leg has it.
  template <typename PlaceAt>
  [[gnu::noinline]] void gather(const EffectLine &line, Walk &walk, std::span<Rgb> pixels, PlaceAt place_at) {
    uint32_t first = this->first_, count = this->count_;
    Rgb *pixel = pixels.data();
    for (uint32_t left = pixels.size();; walk.turn()) {
      auto [x, y, step_x, step_y, straight] = walk.leg;
      straight = std::min(straight, left);
      Rgb *const past = pixel + straight;
      do {
        const uint32_t place = place_at(x, y);
        if (place - first >= count) [[unlikely]] {
          this->reach_(line, place);
          first = this->first_;
          count = this->count_;
        }
        set_scaled(*pixel, this->colors_[place % PLACES], WHOLE);
        x += step_x;
        y += step_y;
      } while (++pixel != past);
      left -= straight;
      if (left == 0)
        return;
    }
  }

 protected:
  bool holds_(const EffectLine &line, uint32_t length) const {
    return this->time_ms_ == line.time_ms_ && this->effect_ == &line.effect_ && this->length_ == length &&
           this->color_ == rgb_to_number(line.colors_[0]) && have_same_words(this->settings_, line.settings_);
  }

  /// Paints on in either direction until it has the place, or starts anew if that is far off.
  [[gnu::noinline]] void reach_(const EffectLine &line, uint32_t place) {
    const auto paint = [&](uint32_t first) {
      if (first < this->length_)
        line.paint_places_(this->length_, first,
                           {&this->colors_[first % PLACES], std::min(BLOCK, this->length_ - first)});
    };
    uint32_t first = this->first_, end = first + this->count_;
    if (first == end || place >= end + PLACES - BLOCK || place + PLACES - BLOCK < first)
      first = end = place / BLOCK * BLOCK;
    for (; end <= place; end += BLOCK) {
      paint(end);
      first += end - first == PLACES ? BLOCK : 0;
    }
    for (; first > place; first -= BLOCK) {
      paint(first - BLOCK);
      end -= end - first == PLACES ? BLOCK : 0;
    }
    this->first_ = first;
    this->count_ = end - first;
  }

  /// A ring, with the places from `first_`.
  std::array<Rgb, PLACES> colors_;
  uint32_t first_;
  uint32_t count_;
  const BuiltInEffect *effect_;
  uint64_t time_ms_;
  uint32_t length_;
  /// The light's, if the settings have none.
  uint32_t color_;
  Settings settings_;
};

void EffectLine::paint_run_(uint32_t length, uint32_t first, bool is_turned, std::span<Rgb> pixels,
                            bool is_radius) const {
  const Settings &settings = this->settings_;
  is_turned ^= settings[row_of("reverse")] != 0;
  this->effect_.paint({.time_ms = this->time_ms_,
                       .length = length,
                       .first = static_cast<uint32_t>(is_turned ? length - first - pixels.size() : first),
                       .colors = this->colors_,
                       .size = settings[row_of("size")],
                       .spacing = settings[row_of("spacing")],
                       .is_slow = settings.speed() < DEFAULT_SPEED,
                       .is_radius = is_radius},
                      pixels);
  if (is_turned)
    reverse_pixels(pixels);
}

void EffectLine::paint(uint32_t length, uint32_t first, std::span<Rgb> pixels) const {
  if (!this->is_mirrored_()) {
    this->paint_run_(length, first, false, pixels);
    return;
  }
  // Two runs from the middle. With an odd length they share the place there.
  const uint32_t middle = length / 2, half = length - middle;
  const uint32_t before = std::min<uint32_t>(pixels.size(), middle - std::min(middle, first));
  if (before != 0)
    this->paint_run_(half, first, true, pixels.first(before));
  if (before != pixels.size())
    this->paint_run_(half, first + before - middle, false, pixels.subspan(before));
}

void EffectLine::paint_places_(uint32_t length, uint32_t first, std::span<Rgb> pixels) const {
  if (this->direction() != Direction::OUTWARD || this->is_mirrored_()) {
    this->paint(length, first, pixels);
    return;
  }
  const uint32_t unseen = this->effect_.form == Form::FROM_MIDDLE ? length : 0;
  this->paint_run_(unseen + length, unseen + first, false, pixels, true);
}

uint32_t EffectLine::length_in_(const Extent &extent) const {
  const uint32_t radius = extent.radius / UNITS_PER_PLACE;
  switch (this->direction()) {
    case Direction::RIGHT:
      return extent.width / UNITS_PER_PLACE + 1;
    case Direction::DOWN:
      return extent.height / UNITS_PER_PLACE + 1;
    case Direction::OUTWARD:
      return radius + 1;
    default:
      // A place is a pixel wide at half the radius.
      return this->ring_near_(std::min(3 * radius + 1, Memo::PLACES));
  }
}

// With whole rounds of its colours, or at least whole bands, an effect has no seam at the top.
uint32_t EffectLine::ring_near_(uint32_t length) const {
  if (this->effect_.form != Form::BANDS)
    return length;
  const uint32_t band = this->settings_[row_of("size")] + this->settings_[row_of("spacing")];
  // A lone colour may be paired with a shade of itself.
  for (const uint32_t period : {band * std::max<uint32_t>(this->colors_.size(), 2), band}) {
    const uint32_t periods = std::min((length + period * 2 / 3) / period, Memo::PLACES / period);
    if (periods != 0)
      return periods * period;
  }
  return length;
}

void EffectLine::paint(const Positions &positions, uint32_t first, std::span<Rgb> pixels) const {
  static constexpr uint32_t PLACE = UNITS_PER_PLACE << Leg::FRACTION_BITS;
  const Direction direction = this->direction();
  const bool is_down = direction == Direction::DOWN;
  uint32_t length = this->length_in_(positions.extent);
  Walk walk(positions, first, direction >= Direction::OUTWARD);
  const auto gather = [&](auto place_at) { Memo::of(*this, length).gather(*this, walk, pixels, place_at); };
  if (direction == Direction::AROUND) {
    // Clockwise from the top, in 16ths of a place. The ratio is within 4 degrees of the angle.
    gather([quarter = static_cast<int32_t>(4 * length)](int32_t x, int32_t y) {
      x >>= Leg::FRACTION_BITS;
      y >>= Leg::FRACTION_BITS;
      const int32_t across = x < 0 ? 1 - x : 1 + x;
      if (y > 0)
        return (2 * quarter - x * quarter / (across + y)) >> 4;
      return (x * quarter / (across - y) + (x < 0 ? 4 * quarter - 1 : 0)) >> 4;
    });
  } else if (direction == Direction::OUTWARD) {
    gather([distance = length](int32_t x, int32_t y) mutable {
      static_assert(PLACE == 1 << 16);
      const uint32_t square = static_cast<uint32_t>(int64_t{x} * x >> 32) + static_cast<uint32_t>(int64_t{y} * y >> 32);
      return distance = root_of(square, distance);
    });
  } else if (this->effect_.form == Form::DROPS && !this->is_mirrored_() && length < Memo::PLACES) {
    // Each row or column shows its own stretch of a longer line.
    const uint32_t spare = Memo::PLACES - std::exchange(length, Memo::PLACES);
    gather([=](uint32_t x, uint32_t y) {
      const uint32_t lane = (is_down ? x : y) / PLACE;
      return (is_down ? y : x) / PLACE + ((lane * lane * 0x9E3779B1 >> 16) * spare >> 16);
    });
  } else if (is_down) {
    gather([](uint32_t, uint32_t y) { return y / PLACE; });
  } else {
    gather([](uint32_t x, uint32_t) { return x / PLACE; });
  }
}

}  // namespace esphome::tm_leds
