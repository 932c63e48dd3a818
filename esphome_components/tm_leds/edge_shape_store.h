#pragma once

#include <vector>

#include "engine_shape.h"
#include "esphome/components/light/light_state.h"
#include "esphome/core/preferences.h"

namespace esphome::tm_leds {

/// Keeps a string's shapes across reboots: a record for each, and one that is no shape behind the last.
class ShapeStore {
 public:
  explicit ShapeStore(light::LightState &light) : light_(light) {}

  std::vector<Shape> load();
  /// Returns whether anything has changed.
  bool save(std::span<const Shape> shapes);

 protected:
  struct Record {
    static constexpr uint16_t VERSION = 1;

    Shape shape;
    uint16_t version;
    uint16_t crc;

    uint16_t own_crc() const { return crc16(reinterpret_cast<const uint8_t *>(this), offsetof(Record, crc)); }
  };
  static_assert(sizeof(Record) == 216, "Stored records have no padding");

  struct Slot {
    ESPPreferenceObject preference;
    /// Of the shape that the preferences hold; 0 for none.
    uint32_t hash{0};
  };

  Slot &slot_(size_t index);

  light::LightState &light_;
  std::vector<Slot> slots_;
};

}  // namespace esphome::tm_leds
