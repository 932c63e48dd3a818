#include "edge_store.h"

#include <bit>

namespace esphome::tm_leds {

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

uint32_t Store::effect_hash_(uint32_t effect) const {
  return fnv1a_hash(effect == 0 ? "None" : this->light_.get_effects()[effect - 1]->get_name().c_str());
}

template <typename Record>
static bool is_sound(const Record &record) {
  return record.version == Record::VERSION && record.crc == crc_of(record);
}

template <typename Record>
std::optional<Store::Stored<Record>> Store::Slot::load(const Store &store) {
  WithLook<Record> newest{};
  std::optional<Look> look;
  if (this->preference.load(&newest)) {
    look = store.read_(newest.more);
  } else if (Extended<Record, StyleRecord> styled{}; this->preference.load(&styled)) {
    newest = {styled.record, {}};
    look = store.read_(styled.more);
  } else {
    newest = {};
    this->preference.load(&newest.record);
  }
  if (!is_sound(newest.record))
    newest = {};
  // One of format 2 differs from any that is written, so the next save replaces it.
  this->hash = content_hash(newest.record) ^ content_hash(newest.more) ^ (look.has_value() && newest.more.version == 0);
  return newest.record.version == 0 ? std::nullopt : std::optional(Stored<Record>{newest.record, look});
}

template <typename Record>
bool Store::Slot::save(WithLook<Record> stored) {
  stored.record.version = Record::VERSION;
  stored.record.crc = crc_of(stored.record);
  stored.more.crc = crc_of(stored.more);
  const uint32_t new_hash = content_hash(stored.record) ^ content_hash(stored.more);
  if (new_hash == this->hash)
    return false;
  if (!(stored.more.version != 0 ? this->preference.save(&stored) : this->preference.save(&stored.record)))
    return false;
  this->hash = new_hash;
  return true;
}

/// What ESPHome's record holds of a look.
static Look plain(Look look) {
  look.picture = 0;
  look.join = {};
  look.settings.reset();
  return look;
}

uint16_t Store::effect_with_hash_(uint32_t hash) const {
  uint16_t effect = this->light_.get_effects().size();
  while (effect != 0 && this->effect_hash_(effect) != hash)
    effect--;
  return effect;
}

std::optional<Look> Store::read_(const LookRecord &record) const {
  if (!is_sound(record))
    return std::nullopt;
  const uint16_t effect = this->effect_with_hash_(record.effect_hash);
  std::optional<Look> look = unpack(record.look.all(), this->pipeline_.engine().effects(), effect);
  if (look.has_value() && this->effect_hash_(effect) != record.effect_hash)
    look->set_saved_look(0);
  return look;
}

std::optional<Look> Store::read_(const StyleRecord &record) const {
  if (!is_sound(record))
    return std::nullopt;
  Look look{.epoch = std::bit_cast<int64_t>(record.epoch),
            .effect = this->effect_with_hash_(record.effect_hash),
            .join = {record.offset, record.length},
            .on = true,
            .keeps_step = record.keeps_step != 0};
  if (const BuiltInEffect *effect = this->pipeline_.engine().effects()[look.effect].built_in) {
    Play play{.values = {record.speed, record.size, record.spacing, record.reverse}};
    for (size_t row = 0; row < SETTING_COUNT; row++) {
      if (auto &value = play.values[row])
        value = std::clamp(*value, SETTINGS[row].min, SETTINGS[row].max);
    }
    for (size_t i = 0; i < std::min<size_t>(record.color_count, MAX_COLORS); i++)
      play.colors.add(std::bit_cast<Rgb>(record.colors[i]));
    Settings settings = Settings::defaults_of(*effect);
    play.adjust(settings, *effect);
    look.set_settings(settings, *effect);
  }
  return look;
}

std::optional<uint16_t> Store::open() {
  this->string_slot_.preference = this->light_.make_entity_preference<StringRecord>(KEY_SALT);
  const auto stored = this->string_slot_.load<StringRecord>(*this);
  if (!stored.has_value() || !stored->look.has_value() || !stored->look->on)
    return std::nullopt;
  return stored->look->effect;
}

bool Store::restore(bool saves_state) {
  Parts &parts = this->pipeline_.engine().parts();
  if (saves_state)
    this->saved_rest_ = plain(parts.rest().look);
  if (const auto stored = this->string_slot_.load<StringRecord>(*this)) {
    this->restore_string_(stored->record);
    if (saves_state)
      this->restore_look_(parts.rest(), stored->look);
  } else {
    this->string_slot_.hash = content_hash(this->string_record_()) ^ content_hash(LookRecord{});
  }

  bool any_own = false;
  this->zone_slots_.resize(parts.slots().size());
  for (size_t index = 0; index < this->zone_slots_.size(); index++) {
    Slot &slot = this->zone_slots_[index];
    slot.preference = this->light_.make_entity_preference<ZoneRecord>(fnv1a_hash_extend(KEY_SALT, uint8_t(index)));
    const auto stored = slot.load<ZoneRecord>(*this);
    if (stored.has_value() && this->restore_zone_(parts.slots()[index], stored->record)) {
      this->restore_look_(parts.slots()[index], stored->look);
      any_own = true;
    }
  }
  // Pictures are not kept, so any plain colour may have been one.
  for (Part &part : parts)
    part.look.wants_picture = this->restores_state_ && part.look.next_effect() == 0;
  this->restore_lists_(saves_state);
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
  if (record.role == ZoneRecord::FOLLOWS_STRING || !this->restores_state_) {
    engine.restore_zone(slot, place, std::nullopt);
    return false;
  }

  Look look{.epoch = engine.time_at(millis()),
            .brightness = level_from_byte(std::max<uint8_t>(record.light.brightness, 1)),
            .kelvin = record.light.kelvin,
            .color = this->pipeline_.wiring().tied ? WHITE : std::bit_cast<Rgb>(record.light.color),
            .on = record.on != 0,
            .spans_string = record.role == ZoneRecord::HAS_OWN_LOOK_IN_STRINGS_EFFECT};
  if (const uint16_t effect = this->effect_with_hash_(record.effect_hash);
      look.on && (look.spans_string || engine.effects()[effect].for_zones))
    look.effect = effect;
  const Part *spanning = engine.spanning_part();
  if (look.spans_string && spanning != nullptr && !spanning->look.stands_still() && !spanning->look.keeps_step)
    look.epoch = spanning->look.epoch;
  engine.restore_zone(slot, place, look);
  return true;
}

void Store::restore_look_(Part &part, const std::optional<Look> &stored) {
  Look &look = part.look;
  // `restore_mode` may have switched the light.
  if (!stored.has_value() || stored->on != look.on || stored->effect != look.effect)
    return;
  look.last_effect = stored->last_effect;
  look.settings = stored->settings;
  look.join = stored->join;
  look.keeps_step = stored->keeps_step;
  look.set_saved_look(stored->saved_look, stored->optional_share());
  if (!look.on && part.is_zone())
    look.spans_string = stored->spans_string;
  if (look.keeps_step || look.stands_still())
    look.epoch = stored->epoch;
  if (look.keeps_step && !look.stands_still())
    this->pipeline_.engine().run_from(look.epoch, millis());
}

LookRecord Store::look_record_(Look look) const {
  // A picture is not kept. As in ESPHome, neither is the effect that would resume, unless it is a saved look's or a
  // combined light's. A playlist gives its parts their looks again.
  const bool keeps_effect = look.on ? look.effect != 0 : look.join.line != 0;
  if (look.picture != 0 || look.in_playlist || (look.saved_look == 0 && !keeps_effect))
    return {};
  // What the other records hold, or no start would use, must not cause a write.
  look.brightness = look.kelvin = 0;
  look.color = BLACK;
  look.wants_picture = false;
  look.last_effect = look.next_effect();
  look.effect = look.on ? look.effect : 0;
  if (!look.keeps_step && !look.stands_still())
    look.epoch = 0;
  return {
      LookRecord::VERSION, {}, this->effect_hash_(look.last_effect), pack(look, this->pipeline_.engine().effects()), 0};
}

StringRecord Store::string_record_() const {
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

ZoneRecord Store::zone_record_(const Part &zone) const {
  const Look &look = zone.look;
  ZoneRecord record{};
  record.id = zone.place.id;
  record.start = zone.place.range.start;
  record.count = zone.place.range.count;
  record.reversed = zone.place.reversed;
  const Engine &engine = this->pipeline_.engine();
  const bool follows = engine.follows_string(zone) && content_hash(this->look_record_(look)) ==
                                                          content_hash(this->look_record_(engine.parts().rest().look));
  if (zone.is_zone() && this->restores_state_ && !follows) {
    const bool spans_string = look.effect != 0 && look.spans_string;
    record.role = spans_string ? ZoneRecord::HAS_OWN_LOOK_IN_STRINGS_EFFECT : ZoneRecord::HAS_OWN_LOOK;
    record.on = look.on;
    record.effect_hash = this->effect_hash_(look.effect);
    record.light = {look.kelvin, {look.color[0], look.color[1], look.color[2]}, level_to_byte(look.brightness)};
  }
  return record;
}

bool Store::save() {
  const Parts &parts = this->pipeline_.engine().parts();
  const auto look_if = [this](bool is_kept, const Part &part) {
    return is_kept ? this->look_record_(part.look) : LookRecord{};
  };
  bool changed = this->string_slot_.save<StringRecord>(
      {this->string_record_(), look_if(this->saved_rest_.has_value(), parts.rest())});
  for (size_t index = 0; index < this->zone_slots_.size(); index++) {
    const Part &zone = parts.slots()[index];
    const ZoneRecord record = this->zone_record_(zone);
    const bool has_own_look = record.role != ZoneRecord::FOLLOWS_STRING;
    changed |= this->zone_slots_[index].save<ZoneRecord>({record, look_if(has_own_look, zone)});
  }
  changed |= this->save_lists_();
  if (this->saved_rest_.has_value()) {
    changed |= !is_alike(plain(parts.rest().look), *this->saved_rest_);
    this->saved_rest_ = plain(parts.rest().look);
  }
  return changed;
}

}  // namespace esphome::tm_leds
