#pragma once

#include <vector>

#include "zone.h"

namespace esphome::tm_leds {

/// A string's zones, and the rules that keep them and the string in step.
class Zones {
 public:
  explicit Zones(LedString &string) : string_(string) {}

  void add(Zone *zone) { this->slots_.push_back(zone); }
  void set_up();

  /// Every slot; one that is not in use has id 0.
  std::span<Zone *const> slots() const { return this->slots_; }
  Zone *find(uint32_t id) const;
  /// The lamp that draws a pixel of the string.
  const Lamp &lamp_at(uint32_t place) const;
  bool any_detached() const { return this->any_detached_; }

  /// `places` fit the string and the slots, and do not overlap.
  void replace(std::span<const ZonePlace> places);
  void on_string_command(Change change, uint32_t transition_ms);
  void on_zone_command();
  /// Makes pictures of the zones that the string is about to paint in `range`.
  void prepare_to_paint(Range range);
  void step();

  /// Works out which pixels are left to the string. Call it when a zone is detached, attached or moved.
  void lay_out();

 protected:
  LedString &string_;
  std::vector<Zone *> slots_;
  std::vector<Range> rest_;
  bool any_detached_{false};
  /// A string's command is being passed on to the zones.
  bool following_{false};
};

}  // namespace esphome::tm_leds
