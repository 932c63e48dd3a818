#pragma once

#include <utility>

#include "engine_blend.h"
#include "engine_overlay.h"

namespace esphome::tm_leds {

inline constexpr size_t MAX_ZONES = 20;

struct ZonePlace {
  /// 0 for none.
  uint32_t id{0};
  Range range{};
  bool reversed{false};

  /// Where on the string the zone's pixel is.
  uint32_t place_of(uint32_t index) const {
    return this->reversed ? this->range.end() - 1 - index : this->range.start + index;
  }
  /// The lowest of the zone's own numbers for some of its pixels.
  uint32_t first_of(Range some) const { return this->index_of(this->reversed ? some.end() - 1 : some.start); }
  uint32_t index_of(uint32_t place) const {
    return this->reversed ? this->range.end() - 1 - place : place - this->range.start;
  }
};

/// A YAML effect that paints may let go of its pixels and stay selected, as network effects do while no data comes.
enum class Hold : uint8_t {
  HELD,
  /// Its last frame stays until a command comes.
  RELEASED,
  /// A command has come since, so the part shows its colour, as it would with no effect.
  SHOWS_COLOR,
};

/// A zone, or the pixels outside the zones.
struct Part {
  ZonePlace place{};
  Look look{};
  Fade fade{};
  Overlay overlay{};
  std::optional<Modulation> modulation{};
  Hold hold{Hold::HELD};
  /// The slot of the next zone along the string; 0 after the last.
  uint8_t next{0};

  bool is_zone() const { return this->place.id != 0; }
};

/// Which pixels belong to which part.
///
/// The pixels outside the zones are the rest. Its place is the whole string, and so is its overlay's.
class Parts {
 public:
  Parts(uint16_t pixels, size_t max_zones) : parts_(1 + max_zones) { this->rest().place.range = {0, pixels}; }

  uint16_t size() const { return this->rest().place.range.count; }
  Part &rest() { return this->parts_.front(); }
  const Part &rest() const { return this->parts_.front(); }
  /// Every slot for a zone, in use or not.
  std::span<Part> slots() { return std::span(this->parts_).subspan(1); }
  std::span<const Part> slots() const { return std::span(this->parts_).subspan(1); }
  /// With id 0, a free slot.
  Part *find(uint32_t id);
  const Part &at(uint32_t place) const;
  Part &at(uint32_t place) { return this->parts_[&std::as_const(*this).at(place) - this->parts_.data()]; }
  /// 0 for the rest, and from 1 for the zones.
  size_t slot_of(const Part &part) const { return &part - this->parts_.data(); }
  /// The line that a look's effect or picture runs along.
  const ZonePlace &line_of(const Part &part, bool spans_string) const {
    return spans_string ? this->rest().place : part.place;
  }
  bool has_zones() const { return this->rest().next != 0; }
  bool has_pixels(const Part &part) const { return part.is_zone() || this->zoned_ != this->size(); }

  /// Call it when a zone's place has changed.
  void lay_out();

  /// The rest, whether it has pixels or not, and then the zones along the string.
  template <typename P>
  struct Iterator {
    P *parts;
    P *at;
    P &operator*() const { return *this->at; }
    void operator++() { this->at = this->at->next == 0 ? nullptr : this->parts + this->at->next; }
    bool operator!=(std::nullptr_t) const { return this->at != nullptr; }
  };
  Iterator<Part> begin() { return {this->parts_.data(), this->parts_.data()}; }
  Iterator<const Part> begin() const { return {this->parts_.data(), this->parts_.data()}; }
  std::nullptr_t end() const { return nullptr; }

  /// Visits each range of the part's pixels.
  template <typename F>
  void each_run(const Part &part, F visit) const {
    if (part.is_zone()) {
      visit(part.place.range);
      return;
    }
    uint16_t start = 0;
    for (const Part *before = &part; start < this->size(); before = &this->parts_[before->next]) {
      const Range zone = before->next == 0 ? Range{this->size(), 0} : this->parts_[before->next].place.range;
      if (zone.start > start)
        visit(Range{start, static_cast<uint16_t>(zone.start - start)});
      start = zone.end();
    }
  }

 protected:
  std::vector<Part> parts_;
  uint16_t zoned_{0};
};

}  // namespace esphome::tm_leds
