#include "edge_store.h"

#include <bit>
#include <cstring>

#include "edge_string.h"

namespace esphome::tm_leds {

static constexpr uint8_t FORMAT_VERSION = 1;
static constexpr uint32_t KEY_SALT = fnv1a_hash("tm_leds 1");

template <typename Record>
static uint16_t crc_of(const Record &record) {
  return crc16(reinterpret_cast<const uint8_t *>(&record), offsetof(Record, crc));
}

static uint32_t hash_of(StringRef name) { return fnv1a_hash(name.c_str()); }

template <typename Record>
bool Store::Slot<Record>::load() {
  if (this->preference.load(&this->stored) && this->stored.version == FORMAT_VERSION &&
      this->stored.crc == crc_of(this->stored))
    return true;
  this->stored = {};
  return false;
}

template <typename Record>
void Store::Slot<Record>::save(Record record) {
  record.version = FORMAT_VERSION;
  record.crc = crc_of(record);
  if (memcmp(&record, &this->stored, sizeof(record)) != 0 && this->preference.save(&record))
    this->stored = record;
}

void Store::restore() {
  LampState &state = this->string_.state();
  this->string_slot_.preference = state.make_entity_preference<StringRecord>(KEY_SALT);
  if (this->string_slot_.load())
    this->restore_string_();

  this->zone_slots_.resize(this->string_.zones().slots().size());
  for (size_t index = 0; index < this->zone_slots_.size(); index++) {
    Slot<ZoneRecord> &slot = this->zone_slots_[index];
    slot.preference = state.make_entity_preference<ZoneRecord>(fnv1a_hash_extend(KEY_SALT, uint8_t(index)));
    if (slot.load())
      this->restore_zone_(index);
  }
}

void Store::restore_string_() {
  const StringRecord &record = this->string_slot_.stored;
  if (std::bit_cast<Rgb>(record.light.color) == this->string_.color())
    this->string_.restore_kelvin(record.light.kelvin);

  const Currents &currents = this->string_.currents();
  if (!currents.is_adjustable() || record.tied != this->string_.wiring().tied)
    return;
  PerOutput<std::optional<uint32_t>> current_ma;
  for (size_t color = 0; color < BYTES_PER_PIXEL; color++) {
    if (record.configured_ma[color] != currents.configured_ua()[color] / 1000)
      return;
    current_ma[color] = std::min<uint32_t>(record.set_ma[color], currents.max_ma(color));
  }
  this->string_.set_current(current_ma);
}

void Store::restore_zone_(size_t index) {
  const ZoneRecord &record = this->zone_slots_[index].stored;
  const ZonePlace place{record.id, {record.start, record.count}, record.reversed != 0};
  const auto zones = this->string_.zones().slots();
  // Power lost half way through a save can leave old and new zones side by side.
  const auto clashes = [&](const Zone *zone) { return zone->id() == place.id || zone->range().overlaps(place.range); };
  if (place.id == 0 || place.range.count == 0 || !this->string_.range().covers(place.range) ||
      std::ranges::any_of(zones, clashes))
    return;
  Zone &zone = *zones[index];
  zone.move(place);
  if (record.detached == 0 || !this->string_.restores_zones())
    return;

  uint32_t effect = 0;
  for (const light::LightEffect *each : zone.state().get_effects()) {
    if (hash_of(each->get_name()) == record.effect_hash)
      effect = each->get_index();
  }
  zone.detach();
  zone.command({.brightness = std::max<uint8_t>(record.light.brightness, 1),
                .color = std::bit_cast<Rgb>(record.light.color),
                .kelvin = record.light.kelvin,
                .effect = effect,
                .transition_ms = 0});
  if (record.on == 0)
    zone.command({.on = false, .transition_ms = 0});
}

void Store::save() {
  const auto light_of = [](const Lamp &lamp) {
    const Rgb color = lamp.color();
    return LightRecord{lamp.kelvin(), {color[0], color[1], color[2]}, lamp.brightness()};
  };

  StringRecord string{};
  string.tied = this->string_.wiring().tied;
  string.light = light_of(this->string_);
  for (size_t color = 0; color < BYTES_PER_PIXEL; color++) {
    string.configured_ma[color] = this->string_.currents().configured_ua()[color] / 1000;
    string.set_ma[color] = this->string_.currents().set_ua()[color] / 1000;
  }
  this->string_slot_.save(string);

  for (size_t index = 0; index < this->zone_slots_.size(); index++) {
    const Zone &zone = *this->string_.zones().slots()[index];
    Slot<ZoneRecord> &slot = this->zone_slots_[index];
    if (zone.id() == 0 && slot.stored.id == 0)
      continue;
    ZoneRecord record{};
    record.id = zone.id();
    record.start = zone.range().start;
    record.count = zone.range().count;
    record.reversed = zone.is_reversed();
    if (zone.has_own_state()) {
      record.detached = true;
      record.on = zone.is_lit();
      record.effect_hash = hash_of(zone.state().get_effect_name());
      record.light = light_of(zone);
    }
    slot.save(record);
  }
}

}  // namespace esphome::tm_leds
