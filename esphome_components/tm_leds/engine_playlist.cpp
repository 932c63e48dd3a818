#include "engine_playlist.h"

#include <cstring>
#include <numeric>

#include "engine_effects_math.h"

namespace esphome::tm_leds {

namespace {

struct [[gnu::packed]] StepHead {
  /// With 0, it stays until it is skipped.
  uint32_t length_ms;
  uint8_t look_count;
};

struct [[gnu::packed]] LookHead {
  uint32_t zone;
  uint8_t size;
};

/// Returns the number of steps, or 0 if the bytes do not end with one.
template <typename Byte, typename OnStep, typename OnLook>
size_t read_steps(std::span<Byte> bytes, OnStep on_step, OnLook on_look) {
  size_t count = 0;
  for (StepHead step{}; !bytes.empty(); count++) {
    if (count == Playlist::MAX_STEPS || !take_bytes(bytes, step))
      return 0;
    on_step(count, uint32_t{step.length_ms});
    for (LookHead look{}; step.look_count != 0; step.look_count--) {
      if (!take_bytes(bytes, look) || look.size > bytes.size())
        return 0;
      on_look(count, uint32_t{look.zone}, bytes.first(look.size));
      bytes = bytes.subspan(look.size);
    }
  }
  return count;
}

constexpr auto IGNORE = [](auto...) {};

using Sequence = std::array<uint8_t, Playlist::MAX_STEPS>;

/// The first round begins with the first step.
Sequence shuffled(uint32_t count, uint32_t seed, uint32_t round) {
  Sequence steps;
  std::iota(steps.begin(), steps.end(), 0);
  for (uint32_t index = round == 0; index + 1 < count; index++)
    std::swap(steps[index], steps[index + effects::noise(effects::noise(seed, round), index) % (count - index)]);
  return steps;
}

Sequence sequence_of(const Playlist::Head &head, uint32_t count, uint32_t round) {
  const bool shuffles = head.shuffles != 0 && count > 2;
  Sequence steps = shuffled(shuffles ? count : 0, head.seed, round);
  // No look has two turns in a row.
  if (shuffles && round != 0 && steps[0] == shuffled(count, head.seed, round - 1)[count - 1])
    std::swap(steps[0], steps[1]);
  return steps;
}

}  // namespace

bool Playlist::is_sound(const Effects &effects) const {
  bool has_bad_look = false;
  const size_t count =
      read_steps(std::span(this->steps), IGNORE, [&](size_t, uint32_t, std::span<const uint8_t> bytes) {
        const std::optional<Look> look = unpack(bytes, effects);
        has_bad_look |= !bytes.empty() && (!look.has_value() || look->picture != 0 || !look->on || !look->in_playlist);
      });
  return count != 0 && !has_bad_look && this->head.since >= -LATEST_TIME && this->head.since <= LATEST_TIME;
}

Playlist::Turn Playlist::turn_at(int64_t time) const {
  std::array<uint32_t, MAX_STEPS> lengths_ms;
  int64_t round_ms = 0;
  bool waits = false;
  const auto add = [&](size_t step, uint32_t length_ms) {
    round_ms += lengths_ms[step] = length_ms;
    waits |= length_ms == 0;
  };
  const uint32_t count = std::max<size_t>(read_steps(std::span(this->steps), add, IGNORE), 1);

  Turn turn{this->head.turn, 0, this->head.since, NEVER};
  if (round_ms == 0) {
    turn.step = sequence_of(this->head, count, turn.number / count)[turn.number % count];
    return turn;
  }
  while (true) {
    if (!waits && turn.number % count == 0 && time > turn.since) {
      const int64_t rounds = (time - turn.since) / round_ms;
      turn.number = (turn.number / count + rounds) % (UINT32_MAX / count) * count;
      turn.since += rounds * round_ms;
    }
    const Sequence steps = sequence_of(this->head, count, turn.number / count);
    do {
      turn.step = steps[turn.number % count];
      turn.until = lengths_ms[turn.step] == 0 ? NEVER : turn.since + lengths_ms[turn.step];
      if (time < turn.until)
        return turn;
      turn.since = turn.until;
    } while (++turn.number % count != 0);
  }
}

std::span<const uint8_t> Playlist::look_for(uint8_t step, uint32_t zone) const {
  std::span<const uint8_t> for_others;
  std::optional<std::span<const uint8_t>> own;
  read_steps(std::span(this->steps), IGNORE, [&](size_t its_step, uint32_t its_zone, std::span<const uint8_t> bytes) {
    if (its_step == step && its_zone == zone)
      own = bytes;
    if (its_step == step && its_zone == 0)
      for_others = bytes;
  });
  return own.value_or(for_others);
}

void Playlist::skip(bool back, int64_t time) {
  const uint32_t number = this->turn_at(time).number;
  this->head.turn =
      !back ? number + 1 : (number != 0 ? number : read_steps(std::span(this->steps), IGNORE, IGNORE)) - 1;
  this->head.since = time;
}

void Playlist::each_effect(const std::function<void(uint16_t &)> &change) {
  read_steps(std::span(this->steps), IGNORE,
             [&](size_t, uint32_t, std::span<uint8_t> bytes) { change_effect(bytes, change); });
}

}  // namespace esphome::tm_leds
