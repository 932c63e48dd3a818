#include "engine_line.h"

#include <cstdlib>
#include <cstring>
#include <utility>

#include "engine_color.h"

namespace esphome::tm_leds {

/// Places of a line that have been painted already: on a matrix, every row asks for the same.
class EffectLine::Memo {
 public:
  static constexpr uint32_t BLOCK = 32, PLACES = 256;

  /// All strings share two, for the two ends of a fade. They belong to no frame, and only save work.
  static Memo &of(const EffectLine &line, uint32_t length) {
    static std::array<Memo, 2> memos;
    static size_t newest = 0;
    if (!memos[newest].holds_(line, length))
      newest ^= 1;
    Memo &memo = memos[newest];
    if (!memo.holds_(line, length)) {
      memo.effect_ = &line.effect_;
      memo.time_ms_ = line.time_ms_;
      memo.length_ = length;
      memo.settings_.values = line.settings_.values;
      memo.settings_.colors.count = line.colors_.size();
      memcpy(memo.settings_.colors.room.data(), line.colors_.data(), line.colors_.size_bytes());
      memo.blocks_past_.fill(0);
    }
    return memo;
  }

  /// Gives the pixels their places' colours. `place_at` takes a position in units.
  template <typename PlaceAt>
  void gather(const EffectLine &line, const Positions &positions, uint32_t first, std::span<Rgb> pixels,
              PlaceAt place_at) {
    uint32_t ready = UINT32_MAX;
    for (Rgb *pixel = pixels.data(), *const end = pixel + pixels.size(); pixel != end;) {
      auto [x, y, step_x, step_y, count] = positions.leg_at(first + (pixel - pixels.data()));
      Rgb *const past = pixel + std::min<uint32_t>(count, end - pixel);
      do {
        const uint32_t place = place_at(x >> 16, y >> 16);
        if (place / BLOCK != ready) [[unlikely]]
          this->paint_(line, ready = place / BLOCK);
        set_scaled(*pixel, this->colors_[place % PLACES], WHOLE);
        x += step_x;
        y += step_y;
      } while (++pixel != past);
    }
  }

 protected:
  bool holds_(const EffectLine &line, uint32_t length) const {
    const Colors &colors = this->settings_.colors;
    return this->time_ms_ == line.time_ms_ && this->effect_ == &line.effect_ && this->length_ == length &&
           this->settings_.values == line.settings_.values && colors.count == line.colors_.size() &&
           memcmp(colors.room.data(), line.colors_.data(), line.colors_.size_bytes()) == 0;
  }

  [[gnu::noinline]] void paint_(const EffectLine &line, uint32_t block) {
    if (std::exchange(this->blocks_past_[block % this->blocks_past_.size()], block + 1) == block + 1)
      return;
    const uint32_t first = block * BLOCK;
    if (first < this->length_)
      line.paint_places_(this->length_, first,
                         {&this->colors_[first % PLACES], std::min(BLOCK, this->length_ - first)});
  }

  std::array<Rgb, PLACES> colors_;
  /// For each block of `colors_`, the number of the line's block that it holds, plus one.
  std::array<uint16_t, PLACES / BLOCK> blocks_past_;
  const BuiltInEffect *effect_;
  uint64_t time_ms_;
  uint32_t length_;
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

// Each row or column shows its own stretch of a longer line.
void EffectLine::paint_lanes_(const Positions &positions, uint32_t spare, uint32_t first, std::span<Rgb> pixels) const {
  const bool is_down = this->direction() == Direction::DOWN;
  Memo::of(*this, Memo::PLACES).gather(*this, positions, first, pixels, [=](uint32_t x, uint32_t y) {
    const uint32_t lane = (is_down ? x : y) / UNITS_PER_PLACE;
    return (is_down ? y : x) / UNITS_PER_PLACE + ((lane * lane * 0x9E3779B1 >> 16) * spare >> 16);
  });
}

void EffectLine::paint(const Positions &positions, uint32_t first, std::span<Rgb> pixels) const {
  const uint32_t length = this->length_in_(positions.extent);
  const int32_t center_x = positions.extent.center_x, center_y = positions.extent.center_y;
  if (this->effect_.form == Form::DROPS && this->direction() <= Direction::DOWN && !this->is_mirrored_() &&
      length < Memo::PLACES) {
    this->paint_lanes_(positions, Memo::PLACES - length, first, pixels);
    return;
  }
  const auto gather = [&](auto place_at) { Memo::of(*this, length).gather(*this, positions, first, pixels, place_at); };
  switch (this->direction()) {
    case Direction::RIGHT:
      gather([](uint32_t x, uint32_t) { return x / UNITS_PER_PLACE; });
      break;
    case Direction::DOWN:
      gather([](uint32_t, uint32_t y) { return y / UNITS_PER_PLACE; });
      break;
    case Direction::OUTWARD:
      gather([=, distance = length](int32_t x, int32_t y) mutable {
        const uint32_t square = (x - center_x) * (x - center_x) + (y - center_y) * (y - center_y);
        return distance = root_of(square / (UNITS_PER_PLACE * UNITS_PER_PLACE), distance);
      });
      break;
    default:
      // Clockwise from the top, in 65536ths of a turn. The ratio is within 4 degrees of the angle.
      gather([=](int32_t x, int32_t y) {
        const uint32_t across = std::abs(x - center_x), down = std::abs(y - center_y);
        uint32_t turn = (across << 14) / (across + down + 1);
        turn ^= y > center_y ? 0x7FFF : 0;
        turn ^= x < center_x ? 0xFFFF : 0;
        return turn * length >> 16;
      });
  }
}

}  // namespace esphome::tm_leds
