#include "edge_store.h"

#include <bit>

namespace esphome::tm_leds {

static constexpr uint8_t FORMAT_VERSION = 1;
static constexpr uint32_t KEY_SALT = fnv1a_hash("tm_leds 1");

template <typename Record>
static uint16_t crc_of(const Record &record) {
  return crc16(reinterpret_cast<const uint8_t *>(&record), offsetof(Record, crc));
}

template <typename Record>
static uint32_t content_hash(const Record &record) {
  uint32_t hash = KEY_SALT;
  for (const uint8_t byte : std::span(reinterpret_cast<const uint8_t *>(&record), offsetof(Record, crc)).subspan(1))
    hash = fnv1a_hash_extend(hash, byte);
  return hash;
}

static uint32_t effect_hash(const light::LightState &light, uint32_t effect) {
  return fnv1a_hash(effect == 0 ? "None" : light.get_effects()[effect - 1]->get_name().c_str());
}

template <typename Record>
bool Store::Slot::load(Record &record) {
  const bool ok = this->preference.load(&record) && record.version == FORMAT_VERSION && record.crc == crc_of(record);
  this->hash = content_hash(ok ? record : Record{});
  return ok;
}

template <typename Record>
bool Store::Slot::save(Record record) {
  record.version = FORMAT_VERSION;
  record.crc = crc_of(record);
  const uint32_t new_hash = content_hash(record);
  if (new_hash == this->hash || !this->preference.save(&record))
    return false;
  this->hash = new_hash;
  return true;
}

bool Store::restore(bool saves_state) {
  Parts &parts = this->pipeline_.engine().parts();
  if (saves_state)
    this->saved_rest_ = parts.rest().look;
  this->string_slot_.preference = this->light_.make_entity_preference<StringRecord>(KEY_SALT);
  if (StringRecord record; this->string_slot_.load(record)) {
    this->restore_string_(record);
  } else {
    this->string_slot_.hash = content_hash(this->string_record_());
  }

  bool any_own = false;
  this->zone_slots_.resize(parts.slots().size());
  for (size_t index = 0; index < this->zone_slots_.size(); index++) {
    Slot &slot = this->zone_slots_[index];
    slot.preference = this->light_.make_entity_preference<ZoneRecord>(fnv1a_hash_extend(KEY_SALT, uint8_t(index)));
    if (ZoneRecord record; slot.load(record))
      any_own |= this->restore_zone_(parts.slots()[index], record);
  }
  return any_own;
}

void Store::restore_string_(const StringRecord &record) {
  Look &rest = this->pipeline_.engine().parts().rest().look;
  if (std::bit_cast<Rgb>(record.light.color) == rest.color)
    rest.kelvin = record.light.kelvin;

  Currents &currents = this->pipeline_.currents();
  if (!currents.is_adjustable() || record.tied != this->pipeline_.wiring().tied)
    return;
  PerOutput<std::optional<uint32_t>> current_ma;
  for (size_t color = 0; color < BYTES_PER_PIXEL; color++) {
    if (record.configured_ma[color] != currents.configured_ua()[color] / 1000)
      return;
    current_ma[color] = std::min<uint32_t>(record.set_ma[color], currents.max_ma(color));
  }
  currents.set(current_ma);
}

bool Store::restore_zone_(Part &slot, const ZoneRecord &record) {
  Engine &engine = this->pipeline_.engine();
  const Part &rest = engine.parts().rest();
  const ZonePlace place{record.id, {record.start, record.count}, record.reversed != 0};
  // Power lost half way through a save can leave old and new zones side by side.
  const auto clashes = [&](const Part &zone) {
    return zone.place.id == place.id || zone.place.range.overlaps(place.range);
  };
  if (place.id == 0 || place.range.count == 0 || !rest.place.range.covers(place.range) ||
      std::ranges::any_of(engine.parts().slots(), clashes))
    return false;
  if (record.role == FOLLOWS_STRING || !this->restores_state_) {
    engine.restore_zone(slot, place, std::nullopt);
    return false;
  }

  Look look{.effect_started_ms = rest.look.effect_started_ms,
            .brightness = level_from_byte(std::max<uint8_t>(record.light.brightness, 1)),
            .kelvin = record.light.kelvin,
            .color = this->pipeline_.wiring().tied ? WHITE : std::bit_cast<Rgb>(record.light.color),
            .on = record.on != 0,
            .spans_string = record.role == HAS_OWN_LOOK_IN_STRINGS_EFFECT};
  // The string runs one effect, whatever a save that was cut short has left.
  const Part *spanning = engine.spanning_part();
  for (uint32_t effect = 1; look.on && effect < engine.effects().size(); effect++) {
    const bool can_run =
        look.spans_string ? spanning == nullptr || spanning->look.effect == effect : engine.effects()[effect].for_zones;
    if (can_run && effect_hash(this->light_, effect) == record.effect_hash)
      look.effect = effect;
  }
  engine.restore_zone(slot, place, look);
  return true;
}

Store::StringRecord Store::string_record_() const {
  const Look &rest = this->pipeline_.engine().parts().rest().look;
  const Currents &currents = this->pipeline_.currents();
  StringRecord record{};
  record.tied = this->pipeline_.wiring().tied;
  // ESPHome's record has the rest of the look.
  if (this->saved_rest_.has_value() && rest.kelvin != 0)
    record.light = {rest.kelvin, {rest.color[0], rest.color[1], rest.color[2]}, 0};
  for (size_t color = 0; color < BYTES_PER_PIXEL; color++) {
    record.configured_ma[color] = currents.configured_ua()[color] / 1000;
    record.set_ma[color] = currents.set_ua()[color] / 1000;
  }
  return record;
}

Store::ZoneRecord Store::zone_record_(const Part &zone) const {
  const Look &look = zone.look;
  ZoneRecord record{};
  record.id = zone.place.id;
  record.start = zone.place.range.start;
  record.count = zone.place.range.count;
  record.reversed = zone.place.reversed;
  if (zone.is_zone() && this->restores_state_ && !this->pipeline_.engine().follows_string(zone)) {
    record.role = look.effect != 0 && look.spans_string ? HAS_OWN_LOOK_IN_STRINGS_EFFECT : HAS_OWN_LOOK;
    record.on = look.on;
    record.effect_hash = effect_hash(this->light_, look.effect);
    record.light = {look.kelvin, {look.color[0], look.color[1], look.color[2]}, level_to_byte(look.brightness)};
  }
  return record;
}

bool Store::save() {
  const Parts &parts = this->pipeline_.engine().parts();
  bool changed = this->string_slot_.save(this->string_record_());
  for (size_t index = 0; index < this->zone_slots_.size(); index++)
    changed |= this->zone_slots_[index].save(this->zone_record_(parts.slots()[index]));
  if (this->saved_rest_.has_value()) {
    Look rest = parts.rest().look;
    rest.picture = false;
    changed |= !is_alike(rest, *this->saved_rest_);
    this->saved_rest_ = rest;
  }
  return changed;
}

}  // namespace esphome::tm_leds
