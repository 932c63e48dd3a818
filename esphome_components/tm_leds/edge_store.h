#pragma once

#include <vector>

#include "esphome/core/preferences.h"

namespace esphome::tm_leds {

class LedString;

/// Keeps a string's currents and zones across reboots, in ESPHome's preferences.
///
/// A record that is corrupt, of another version, or from another configuration is passed over.
/// A later format takes new keys, and reads these when it finds none of its own.
class Store {
 public:
  explicit Store(LedString &string) : string_(string) {}

  void restore();
  /// Hands what has changed to the preferences. They reach flash at the next sync.
  void save();

  LedString &string() const { return this->string_; }

 protected:
  struct LightRecord {
    uint16_t kelvin;
    uint8_t color[3];
    uint8_t brightness;
  };

  struct StringRecord {
    uint8_t version;
    uint8_t tied;
    /// What the YAML gave. When that changes, it wins over what was set at run time.
    uint8_t configured_ma[3];
    uint8_t set_ma[3];
    LightRecord light;
    uint16_t crc;
  };

  struct ZoneRecord {
    uint8_t version;
    uint8_t reversed;
    uint8_t detached;
    uint8_t on;
    uint32_t id;
    /// Of its name, which outlasts a change to the list of effects.
    uint32_t effect_hash;
    uint16_t start;
    uint16_t count;
    LightRecord light;
    uint16_t crc;
  };

  static_assert(sizeof(StringRecord) == 16 && sizeof(ZoneRecord) == 24, "Stored records have no padding");

  template <typename Record>
  struct Slot {
    bool load();
    void save(Record record);

    ESPPreferenceObject preference;
    Record stored{};
  };

  void restore_string_();
  void restore_zone_(size_t index);

  LedString &string_;
  Slot<StringRecord> string_slot_;
  std::vector<Slot<ZoneRecord>> zone_slots_;
};

}  // namespace esphome::tm_leds
