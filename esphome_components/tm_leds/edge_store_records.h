#pragma once

#include "engine_look_bytes.h"

// The stored formats. They share their keys, and are told apart by their length: each later one is a record of
// format 1 with more behind it. A plain colour needs no more.

namespace esphome::tm_leds {

struct LightRecord {
  uint16_t kelvin;
  uint8_t color[3];
  uint8_t brightness;
};

struct StringRecord {
  static constexpr uint8_t VERSION = 1;

  uint8_t version;
  uint8_t tied;
  /// What the YAML gave. When that changes, it wins over what was set at run time.
  uint8_t configured_ma[3];
  uint8_t set_ma[3];
  LightRecord light;
  uint16_t crc;
};

struct ZoneRecord {
  static constexpr uint8_t VERSION = 1;
  enum Role : uint8_t { FOLLOWS_STRING, HAS_OWN_LOOK, HAS_OWN_LOOK_IN_STRINGS_EFFECT };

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

/// It is only read.
struct StyleRecord {
  static constexpr uint8_t VERSION = 2;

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

struct LookRecord {
  static constexpr uint8_t VERSION = 3;

  uint8_t version;
  uint8_t spare[3];
  uint32_t effect_hash;
  LookBytes look;
  uint16_t crc;
};

static_assert(sizeof(StringRecord) == 16 && sizeof(ZoneRecord) == 24 && sizeof(StyleRecord) == 76 &&
                  sizeof(LookRecord) == 120,
              "Stored records have no padding");

template <typename Record, typename More>
struct Extended {
  Record record;
  More more;
};

template <typename Record>
using WithLook = Extended<Record, LookRecord>;

}  // namespace esphome::tm_leds
