#pragma once

#include <span>
#include <vector>

#include "esphome/components/light/light_state.h"
#include "esphome/core/preferences.h"

namespace esphome::tm_leds {

/// Bytes of any length in the preferences, which hold only short records. It is read or written from its start.
class Tape {
 public:
  Tape(light::LightState &light, uint32_t salt) : light_(light), salt_(salt) {}

  /// What is missing or damaged reads as zeros, and so does all that follows it.
  class Reader;
  /// It writes only the records that have changed.
  class Writer;

 protected:
  struct Record {
    static constexpr uint16_t VERSION = 1;

    std::array<uint8_t, 244> bytes;
    uint16_t version;
    uint16_t crc;

    uint16_t own_crc() const { return crc16(this->bytes.data(), this->bytes.size()); }
    /// 0 if its bytes are all zero.
    uint32_t hash() const;
  };

  struct Slot {
    ESPPreferenceObject preference;
    /// Of what the preferences hold, if that is known.
    std::optional<uint32_t> hash;
  };

  Slot &slot_(size_t index);

  light::LightState &light_;
  uint32_t salt_;
  std::vector<Slot> slots_;
};

class Tape::Reader {
 public:
  explicit Reader(Tape &tape) : tape_(tape) {}

  void read(std::span<uint8_t> bytes);
  template <typename T>
  T read() {
    T value{};
    this->read({reinterpret_cast<uint8_t *>(&value), sizeof(T)});
    return value;
  }

 protected:
  Tape &tape_;
  Record record_{};
  size_t at_{0};
  bool has_ended_{false};
};

class Tape::Writer {
 public:
  explicit Writer(Tape &tape) : tape_(tape) {}

  void write_bytes(std::span<const uint8_t> bytes);
  template <typename T>
  void write(const T &value) {
    this->write_bytes({reinterpret_cast<const uint8_t *>(&value), sizeof(T)});
  }
  /// Returns whether anything has changed.
  bool finish();

 protected:
  void flush_();

  Tape &tape_;
  Record record_{};
  size_t at_{0};
  bool has_changed_{false};
};

}  // namespace esphome::tm_leds
