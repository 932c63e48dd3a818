#pragma once

#include <functional>

#include "engine_look_bytes.h"

namespace esphome::tm_leds {

/// Looks that take turns on a string or a zone. Whose turn it is follows from the shared clock.
struct Playlist {
  static constexpr size_t MAX_STEPS = 64, MAX_BYTES = 8192;
  static constexpr int64_t NEVER = INT64_MAX;

  struct Turn {
    /// Counts on from round to round.
    uint32_t number;
    uint8_t step;
    int64_t since;
    int64_t until;
  };

  /// It is stored as it is.
  struct Head {
    /// The turn with the number `turn` began then. Only a user's command changes them.
    int64_t since;
    uint32_t turn;
    /// The light: a zone's id, or 0 for the string.
    uint32_t zone;
    /// As the saved look of the parts that play it.
    uint32_t id;
    uint32_t transition_ms;
    uint32_t seed;
    uint8_t shuffles;
    /// As in a Look.
    uint8_t keeps_step;
    /// The client's own, which is only given back.
    std::array<uint8_t, 18> note;
  };
  static_assert(sizeof(Head) == 48, "Stored records have no padding");

  /// Whether `steps` is as docs/protocol.md has it, with these effects.
  bool is_sound(const Effects &effects) const;
  Turn turn_at(int64_t time) const;
  /// Empty if the part keeps what it shows.
  std::span<const uint8_t> look_for(uint8_t step, uint32_t zone) const;
  /// Begins the next turn, or the one before.
  void skip(bool back, int64_t time);
  /// Lets `change` give each look's effect another number.
  void each_effect(const std::function<void(uint16_t &)> &change);

  Head head{};
  std::vector<uint8_t> steps;
};

}  // namespace esphome::tm_leds
