#pragma once

#include <vector>

#include "edge_store_records.h"
#include "edge_tape.h"
#include "engine_pipeline.h"
#include "esphome/components/light/light_state.h"
#include "esphome/core/preferences.h"

namespace esphome::tm_leds {

/// Keeps a string's currents, zones, looks, shapes and playlists across reboots, in ESPHome's preferences.
///
/// A record that is corrupt, of another version, or from another configuration is passed over.
class Store {
 public:
  Store(light::LightState &light, Pipeline &pipeline)
      : light_(light), pipeline_(pipeline), tape_(light, fnv1a_hash("tm_leds lists")) {}

  /// Whether `restore_mode` brings back the last state as it was.
  void set_restores_state(bool restores) { this->restores_state_ = restores; }
  bool restores_state() const { return this->restores_state_; }

  /// Before ESPHome restores the string's state. Returns the effect that it ran, in today's list, if that is kept.
  std::optional<uint16_t> open();
  /// After ESPHome has restored the string's state, if it `saves_state`. Returns whether a zone has its own.
  bool restore(bool saves_state);
  /// Hands what has changed to the preferences, and returns whether anything has, ESPHome's record included.
  /// They reach flash at the next sync.
  bool save();

 protected:
  template <typename Record>
  struct Stored {
    Record record;
    /// What the record does not hold of the part's look.
    std::optional<Look> look;
  };

  struct Slot {
    template <typename Record>
    std::optional<Stored<Record>> load(const Store &store);
    template <typename Record>
    bool save(WithLook<Record> stored);

    ESPPreferenceObject preference;
    /// Of what the preferences hold, so that only changes are written.
    uint32_t hash{0};
  };

  uint32_t effect_hash_(uint32_t effect) const;
  /// 0 if the list no longer has it.
  uint16_t effect_with_hash_(uint32_t hash) const;
  std::optional<Look> read_(const LookRecord &record) const;
  std::optional<Look> read_(const StyleRecord &record) const;
  void restore_string_(const StringRecord &record);
  bool restore_zone_(Part &slot, const ZoneRecord &record);
  void restore_look_(Part &part, const std::optional<Look> &stored);
  LookRecord look_record_(Look look) const;
  StringRecord string_record_() const;
  ZoneRecord zone_record_(const Part &zone) const;
  // In edge_store_lists.cpp.
  /// `with_parts` has those that played a playlist play it again.
  void restore_lists_(bool with_parts);
  bool save_lists_();

  light::LightState &light_;
  Pipeline &pipeline_;
  Tape tape_;
  Slot string_slot_;
  std::vector<Slot> zone_slots_;
  /// What ESPHome's own record held at the last save; none if it keeps none.
  std::optional<Look> saved_rest_;
  bool restores_state_{false};
};

}  // namespace esphome::tm_leds
