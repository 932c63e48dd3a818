#include "zones.h"

#include <algorithm>

#include "edge_string.h"

namespace esphome::tm_leds {

void Zones::set_up() {
  this->rest_.reserve(this->slots_.size() + 1);
  for (Zone *zone : this->slots_)
    zone->set_up();
}

Zone *Zones::find(uint32_t id) const {
  const auto found = std::ranges::find(this->slots_, id, &Zone::id);
  return found == this->slots_.end() ? nullptr : *found;
}

const Lamp &Zones::lamp_at(uint32_t place) const {
  if (!this->any_detached_)
    return this->string_;
  for (const Zone *zone : this->slots_) {
    if (zone->is_detached() && zone->range().holds(place))
      return *zone;
  }
  return this->string_;
}

void Zones::lay_out() {
  const uint16_t size = this->string_.size();
  this->rest_.clear();
  this->any_detached_ = std::ranges::any_of(this->slots_, &Zone::is_detached);
  for (uint16_t start = 0; start < size;) {
    Range next{size, 0};
    for (const Zone *zone : this->slots_) {
      if (zone->is_detached() && zone->range().start >= start && zone->range().start < next.start)
        next = zone->range();
    }
    if (next.start > start)
      this->rest_.push_back({start, static_cast<uint16_t>(next.start - start)});
    start = next.end();
  }
  this->string_.set_runs(this->rest_);
}

void Zones::replace(std::span<const ZonePlace> places) {
  for (Zone *zone : this->slots_) {
    if (std::ranges::find(places, zone->id(), &ZonePlace::id) == places.end())
      zone->move({});
  }
  for (const ZonePlace &place : places) {
    Zone *zone = this->find(place.id);
    (zone != nullptr ? zone : this->find(0))->move(place);
  }
  this->lay_out();
  this->on_zone_command();
}

void Zones::on_string_command(Change change, uint32_t transition_ms) {
  this->following_ = true;
  for (Zone *zone : this->slots_) {
    if (zone->is_detached())
      zone->follow(change, transition_ms);
  }
  this->following_ = false;
  if (change.content && this->any_detached_)
    this->lay_out();
}

void Zones::on_zone_command() {
  if (!this->following_)
    this->string_.set_on_through_zones(std::ranges::any_of(this->slots_, &Zone::is_lit));
}

void Zones::prepare_to_paint(Range range) {
  for (Zone *zone : this->slots_) {
    if (zone->is_rejoining() || range.covers(zone->range())) {
      zone->attach();
    } else if (zone->is_detached() && range.overlaps(zone->range())) {
      zone->become_picture();
    }
  }
  this->lay_out();
}

void Zones::step() {
  if (!this->any_detached_)
    return;
  bool attached = false;
  for (Zone *zone : this->slots_) {
    if (!zone->is_detached())
      continue;
    zone->step();
    if (zone->is_rejoining() && !zone->state().is_transitioning() && !this->string_.state().is_transitioning()) {
      zone->attach();
      attached = true;
    }
  }
  if (attached)
    this->lay_out();
}

}  // namespace esphome::tm_leds
