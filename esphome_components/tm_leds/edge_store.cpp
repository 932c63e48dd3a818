#include "edge_store.h"

#include <bit>
#include <cstring>

namespace esphome::tm_leds {

static constexpr uint8_t FORMAT_VERSION = 1;
static constexpr uint8_t STYLED_FORMAT_VERSION = 2;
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
static bool is_sound(const Record &record, uint8_t version) {
  return record.version == version && record.crc == crc_of(record);
}

template <typename Record>
bool Store::Slot::load(Styled<Record> &stored) {
  const bool has_style = this->preference.load(&stored);
  const bool ok = (has_style || this->preference.load(&stored.record)) && is_sound(stored.record, FORMAT_VERSION);
  if (!ok)
    stored.record = {};
  if (!ok || !has_style || !is_sound(stored.style, STYLED_FORMAT_VERSION))
    stored.style = {};
  this->hash = content_hash(stored.record) ^ content_hash(stored.style);
  return ok;
}

template <typename Record>
bool Store::Slot::save(Styled<Record> stored) {
  stored.record.version = FORMAT_VERSION;
  stored.record.crc = crc_of(stored.record);
  stored.style.crc = crc_of(stored.style);
  const uint32_t new_hash = content_hash(stored.record) ^ content_hash(stored.style);
  if (new_hash == this->hash)
    return false;
  if (!(stored.style.version != 0 ? this->preference.save(&stored) : this->preference.save(&stored.record)))
    return false;
  this->hash = new_hash;
  return true;
}

/// What ESPHome's record holds of a look.
static Look plain(Look look) {
  look.picture = false;
  look.style = {};
  return look;
}

bool Store::restore(bool saves_state) {
  Parts &parts = this->pipeline_.engine().parts();
  if (saves_state)
    this->saved_rest_ = plain(parts.rest().look);
  this->string_slot_.preference = this->light_.make_entity_preference<StringRecord>(KEY_SALT);
  if (Styled<StringRecord> stored{}; this->string_slot_.load(stored)) {
    this->restore_string_(stored.record);
    if (saves_state)
      this->restore_style_(parts.rest(), stored.style);
  } else {
    this->string_slot_.hash = content_hash(this->string_record_()) ^ content_hash(StyleRecord{});
  }

  bool any_own = false;
  this->zone_slots_.resize(parts.slots().size());
  for (size_t index = 0; index < this->zone_slots_.size(); index++) {
    Slot &slot = this->zone_slots_[index];
    slot.preference = this->light_.make_entity_preference<ZoneRecord>(fnv1a_hash_extend(KEY_SALT, uint8_t(index)));
    if (Styled<ZoneRecord> stored{}; slot.load(stored) && this->restore_zone_(parts.slots()[index], stored.record)) {
      this->restore_style_(parts.slots()[index], stored.style);
      any_own = true;
    }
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

  Look look{.epoch = engine.time_at(millis()),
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
  if (look.spans_string && spanning != nullptr && !spanning->look.style && !spanning->look.keeps_step)
    look.epoch = spanning->look.epoch;
  engine.restore_zone(slot, place, look);
  return true;
}

void Store::restore_style_(Part &part, const StyleRecord &record) {
  Engine &engine = this->pipeline_.engine();
  Look &look = part.look;
  if (record.version == 0 || engine.effect_of(part).built_in == nullptr ||
      record.effect_hash != effect_hash(this->light_, look.effect))
    return;
  Style style{.speed = std::min(record.speed, MAX_SPEED),
              .reverse = record.reverse != 0,
              .size = std::clamp<uint16_t>(record.size, 1, MAX_EXTENT),
              .spacing = std::min(record.spacing, MAX_EXTENT),
              .length = record.length};
  for (size_t i = 0; i < std::min<size_t>(record.color_count, MAX_COLORS); i++)
    style.colors.add(std::bit_cast<Rgb>(record.colors[i]));
  if (style != Style::defaults_of(*engine.effect_of(part).built_in))
    look.style = StyleRef(style);
  look.offset = record.offset;
  look.keeps_step = record.keeps_step != 0;
  if (look.keeps_step || style.speed == 0)
    look.epoch = std::bit_cast<int64_t>(record.epoch);
  // Until Home Assistant sets the clock, the effect runs from its start.
  if (const uint32_t now_ms = millis(); look.keeps_step && style.speed != 0 && engine.time_at(now_ms) < look.epoch)
    engine.set_clock(look.epoch, now_ms);
}

Store::StyleRecord Store::style_record_(const Look &look) const {
  const BuiltInEffect *effect = this->pipeline_.engine().effects()[look.effect].built_in;
  if (effect == nullptr || (!look.style && !look.keeps_step))
    return {};
  const Style style = style_of(look.style, *effect);
  const uint64_t epoch = look.keeps_step || style.speed == 0 ? look.epoch : 0;
  StyleRecord record{STYLED_FORMAT_VERSION,
                     style.speed,
                     style.reverse,
                     look.keeps_step,
                     effect_hash(this->light_, look.effect),
                     {static_cast<uint32_t>(epoch), static_cast<uint32_t>(epoch >> 32)},
                     style.size,
                     style.spacing,
                     look.offset,
                     style.length,
                     {},
                     style.colors.count,
                     0};
  memcpy(record.colors, style.colors.room.data(), sizeof(record.colors));
  return record;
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
  const auto style_if = [this](bool is_kept, const Part &part) {
    return is_kept ? this->style_record_(part.look) : StyleRecord{};
  };
  bool changed = this->string_slot_.save<StringRecord>(
      {this->string_record_(), style_if(this->saved_rest_.has_value(), parts.rest())});
  for (size_t index = 0; index < this->zone_slots_.size(); index++) {
    const Part &zone = parts.slots()[index];
    const ZoneRecord record = this->zone_record_(zone);
    changed |= this->zone_slots_[index].save<ZoneRecord>({record, style_if(record.role != FOLLOWS_STRING, zone)});
  }
  if (this->saved_rest_.has_value()) {
    changed |= !is_alike(plain(parts.rest().look), *this->saved_rest_);
    this->saved_rest_ = plain(parts.rest().look);
  }
  return changed;
}

}  // namespace esphome::tm_leds
