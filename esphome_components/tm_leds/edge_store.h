#pragma once

#include <vector>

#include "engine_pipeline.h"
#include "esphome/components/light/light_state.h"
#include "esphome/core/preferences.h"

namespace esphome::tm_leds {

/// Keeps a string's currents and zones across reboots, in ESPHome's preferences.
///
/// A record that is corrupt, of another version, or from another configuration is passed over.
/// The formats share their keys, and are told apart by their length.
class Store {
 public:
  Store(light::LightState &light, Pipeline &pipeline) : light_(light), pipeline_(pipeline) {}

  /// Whether `restore_mode` brings back the last state as it was.
  void set_restores_state(bool restores) { this->restores_state_ = restores; }
  bool restores_state() const { return this->restores_state_; }

  /// After ESPHome has restored the string's state, if it `saves_state`. Returns whether a zone has its own.
  bool restore(bool saves_state);
  /// Hands what has changed to the preferences, and returns whether anything has, ESPHome's record included.
  /// They reach flash at the next sync.
  bool save();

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

  enum Role : uint8_t { FOLLOWS_STRING, HAS_OWN_LOOK, HAS_OWN_LOOK_IN_STRINGS_EFFECT };

  struct ZoneRecord {
    uint8_t version;
    uint8_t reversed;
    /// A Role.
    uint8_t role;
    uint8_t on;
    uint32_t id;
    /// Of its name, which outlasts a change to the list of effects.
    uint32_t effect_hash;
    uint16_t start;
    uint16_t count;
    LightRecord light;
    uint16_t crc;
  };

  /// Format 2 is a record of format 1 with this behind it. A look with its effect's defaults needs none.
  struct StyleRecord {
    uint8_t version;
    uint8_t speed;
    uint8_t reverse;
    uint8_t keeps_step;
    uint32_t effect_hash;
    uint32_t epoch[2];
    uint16_t size;
    uint16_t spacing;
    uint16_t offset;
    uint16_t length;
    uint8_t colors[MAX_COLORS][3];
    uint16_t color_count;
    uint16_t crc;
  };

  template <typename Record>
  struct Styled {
    Record record;
    StyleRecord style;
  };

  static_assert(sizeof(StringRecord) == 16 && sizeof(ZoneRecord) == 24 && sizeof(StyleRecord) == 76,
                "Stored records have no padding");

  struct Slot {
    template <typename Record>
    bool load(Styled<Record> &stored);
    template <typename Record>
    bool save(Styled<Record> stored);

    ESPPreferenceObject preference;
    /// Of what the preferences hold, so that only changes are written.
    uint32_t hash{0};
  };

  void restore_string_(const StringRecord &record);
  bool restore_zone_(Part &slot, const ZoneRecord &record);
  void restore_style_(Part &part, const StyleRecord &record);
  StyleRecord style_record_(const Look &look) const;
  StringRecord string_record_() const;
  ZoneRecord zone_record_(const Part &zone) const;

  light::LightState &light_;
  Pipeline &pipeline_;
  Slot string_slot_;
  std::vector<Slot> zone_slots_;
  /// What ESPHome's own record held at the last save; none if it keeps none.
  std::optional<Look> saved_rest_;
  bool restores_state_{false};
};

}  // namespace esphome::tm_leds
