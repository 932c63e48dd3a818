#pragma once

#include <optional>

#include "engine_effects.h"

namespace esphome::tm_leds {

/// Milliseconds on the clock that devices share. It is aligned to 4 bytes, to keep a zone's slot small.
using Time [[gnu::aligned(4)]] = int64_t;

struct Colors {
  std::array<Rgb, MAX_COLORS> room{};
  uint8_t count{0};

  std::span<const Rgb> all() const { return {this->room.data(), this->count}; }
  void add(Rgb color) { this->room[this->count++] = color; }
  bool operator==(const Colors &) const = default;
};

/// A built-in effect's settings.
struct Style {
  /// With none, the effect's own or the light's colour.
  Colors colors{};
  uint8_t speed{DEFAULT_SPEED};
  bool reverse{false};
  uint16_t size{1};
  uint16_t spacing{0};
  /// Of the joined lights together; 0 for a light that stands alone.
  uint16_t length{0};

  static Style defaults_of(const BuiltInEffect &effect);
  /// The same for the same settings and `extra` numbers, at every start and on every device. Never 0.
  uint32_t id(std::initializer_list<uint32_t> extra = {}) const;
  bool operator==(const Style &) const = default;

  /// An effect's clock is one number: when it read 0 or, while it stands still, what it reads.
  uint64_t read_clock(Time epoch, Time now) const;
  Time epoch_for(uint64_t reading, Time now) const;
};

/// A Style in one byte. Equal ones share a place in a table that serves the whole device, so a zone
/// that has none pays nothing for them. It behaves as a value.
class StyleRef {
 public:
  static constexpr size_t CAPACITY = 48;

  /// Empty: the effect's defaults.
  StyleRef() = default;
  /// Empty too if the table is full.
  explicit StyleRef(const Style &style);
  StyleRef(const StyleRef &other) : place_(other.place_) { users_[this->place_]++; }
  StyleRef &operator=(const StyleRef &other);
  ~StyleRef();

  explicit operator bool() const { return this->place_ != 0; }
  const Style &operator*() const { return styles_[this->place_ - 1]; }
  const Style *operator->() const { return &**this; }
  bool operator==(const StyleRef &) const = default;

  static size_t free_places();

 protected:
  static std::array<Style, CAPACITY> styles_;
  /// By place. That of the empty ones means nothing.
  static std::array<uint16_t, 1 + CAPACITY> users_;

  uint8_t place_{0};
};

/// What `play` sets beside a plain command.
struct Play {
  struct Join {
    uint16_t offset;
    uint16_t length;
    /// For a zone: the place is its string's, and it shows its share of that.
    bool of_string;
  };

  Colors colors{};
  std::optional<uint8_t> speed{};
  std::optional<uint16_t> size{};
  std::optional<uint16_t> spacing{};
  std::optional<bool> reverse{};
  std::optional<Join> join{};
  /// When it applies, for lights that are to stay in step.
  std::optional<int64_t> epoch{};

  /// Sets what it names and the effect uses.
  void adjust(Style &style, const BuiltInEffect &effect) const;
};

}  // namespace esphome::tm_leds
