#pragma once

#include <algorithm>
#include <optional>

#include "engine_effects.h"

namespace esphome::tm_leds {

/// Milliseconds on the clock that devices share. It is aligned to 4 bytes, to keep a zone's slot small.
using Time [[gnu::aligned(4)]] = int64_t;

/// One thing that can be set about a built-in effect. The protocol, the stored looks, the YAML action,
/// Home Assistant's form and attributes and the card all follow from these rows.
struct Setting {
  enum class Kind : uint8_t { NUMBER, PIXELS, FLAG, CHOICE };

  const char *name;
  Kind kind;
  uint16_t min;
  uint16_t max;
  /// For a CHOICE, a word for each value from 0, with commas between.
  std::string_view choices{};
  /// What an effect that does not use it is given.
  uint16_t plain{0};
  /// An effect's default, or BuiltInEffect::UNUSED.
  uint16_t (*default_of)(const BuiltInEffect &effect);
  /// For users, with no quotation marks.
  std::string_view label;
  std::string_view about;

  bool is_used_by(const BuiltInEffect &effect) const { return this->default_of(effect) != BuiltInEffect::UNUSED; }
};

// Stored looks list their values in this order, so a new row goes last. The code generator reads each
// row's first keys, which must be plain values.
inline constexpr Setting SETTINGS[] = {
    {.name = "speed",
     .kind = Setting::Kind::NUMBER,
     .min = 0,
     .max = 100,
     .plain = DEFAULT_SPEED,
     .default_of = [](const BuiltInEffect &effect) { return effect.moves ? DEFAULT_SPEED : BuiltInEffect::UNUSED; },
     .label = "Speed",
     .about = "0 stands still, 50 is the effect's own pace, and 100 is eight times as fast."},
    {.name = "size",
     .kind = Setting::Kind::PIXELS,
     .min = 1,
     .max = 20000,
     .plain = 1,
     .default_of = [](const BuiltInEffect &effect) { return effect.size; },
     .label = "Size",
     .about = "Pixels in one band, tail, spark or flame."},
    {.name = "spacing",
     .kind = Setting::Kind::PIXELS,
     .min = 0,
     .max = 20000,
     .default_of = [](const BuiltInEffect &effect) { return effect.spacing; },
     .label = "Spacing",
     .about = "Pixels between two bands, tails, sparks or flames."},
    {.name = "reverse",
     .kind = Setting::Kind::FLAG,
     .min = 0,
     .max = 1,
     .default_of =
         [](const BuiltInEffect &effect) { return effect.has_direction ? uint16_t{0} : BuiltInEffect::UNUSED; },
     .label = "Reverse",
     .about = "Runs the effect from the far end."},
    {.name = "mirror",
     .kind = Setting::Kind::FLAG,
     .min = 0,
     .max = 1,
     .default_of = [](const BuiltInEffect &) { return uint16_t{0}; },
     .label = "Mirror",
     .about = "Runs the effect from the middle to both ends."},
    {.name = "direction",
     .kind = Setting::Kind::CHOICE,
     .min = 0,
     .max = 4,
     .choices = "along,right,down,outward,around",
     .default_of = [](const BuiltInEffect &) { return uint16_t{0}; },
     .label = "Direction",
     .about = "All but along need a matrix, or a combined light that was traced on a photo."},
};
inline constexpr size_t SETTING_COUNT = std::size(SETTINGS);

/// A name that no row has does not compile.
consteval size_t row_of(std::string_view name) {
  size_t row = 0;
  while (SETTINGS[row].name != name)
    row++;
  return row;
}

struct Colors {
  std::array<Rgb, MAX_COLORS> room{};
  uint8_t count{0};

  std::span<const Rgb> all() const { return {this->room.data(), this->count}; }
  void add(Rgb color) { this->room[this->count++] = color; }
  bool operator==(const Colors &) const = default;
};

/// What a built-in effect runs with.
struct alignas(4) Settings {
  /// By row.
  std::array<uint16_t, SETTING_COUNT> values{};
  /// With none, the effect's own or the light's colour.
  Colors colors{};

  static Settings defaults_of(const BuiltInEffect &effect);
  uint16_t operator[](size_t row) const { return this->values[row]; }
  uint16_t speed() const { return this->values[row_of("speed")]; }
  bool operator==(const Settings &) const = default;

  /// An effect's clock is one number: when it read 0 or, while it stands still, what it reads.
  uint64_t read_clock(Time epoch, Time now) const;
  Time epoch_for(uint64_t reading, Time now) const;
};

/// The line that an effect runs along, where lights are joined: this one begins at `offset` of `length` pixels.
struct Join {
  uint16_t offset{0};
  /// 0 for a light that stands alone.
  uint16_t length{0};
  /// Which of Home Assistant's combined lights it is; 0 for none.
  uint16_t line{0};
  /// The light's last pixel comes first.
  bool backwards{false};

  /// The length of the line, for a light of `count` pixels. A zone may have grown since it was joined.
  uint32_t length_for(uint32_t count) const {
    return std::max<uint32_t>(this->length, this->start_for_(count) + count);
  }
  /// Where on the line some of those pixels begin.
  uint32_t first_for(uint32_t count, uint32_t index, uint32_t many = 1) const {
    return this->start_for_(count) + (this->backwards ? count - index - many : index);
  }
  bool operator==(const Join &) const = default;

 protected:
  uint32_t start_for_(uint32_t count) const { return std::min<uint32_t>(this->offset, UINT16_MAX - count); }
};

/// What `play` sets beside a plain command.
struct Play {
  Colors colors{};
  /// By row.
  std::array<std::optional<uint16_t>, SETTING_COUNT> values{};
  std::optional<Join> join{};
  /// For a zone: `join` is its string's, and it shows its share of that.
  bool joins_string{false};
  /// When it applies, for lights that are to stay in step.
  std::optional<int64_t> epoch{};

  /// Sets what it names and the effect uses.
  void adjust(Settings &settings, const BuiltInEffect &effect) const;
};

}  // namespace esphome::tm_leds
