#include "engine_look_bytes.h"

#include <cstring>

namespace esphome::tm_leds {

namespace {

enum Flag : uint8_t {
  ON = 1,
  /// The effect runs, as it may in the dark. Otherwise it is the one that would resume.
  RUNS = 2,
  /// The effect or the picture runs along the string, and not within the zone.
  SPANS_STRING = 4,
  /// Other devices share the start, so the effect moves when the shared clock is corrected.
  KEEPS_STEP = 8,
  /// Only reported: the part may lack its picture, since the device has started or its zones have changed.
  WANTS_PICTURE = 16,
  /// The saved look has several parts, so the share counts. A part with a share of 0 stays dark.
  HAS_SHARE = 32,
  /// The light begins its share of the line at its last pixel.
  BACKWARDS = 64,
  /// The part plays the playlist with the saved look's id. Its step follows the head.
  IN_PLAYLIST = 128,
};

// ESP32s and the hosts that we build for are all little-endian.
struct [[gnu::packed]] Head {
  uint8_t flags;
  uint16_t brightness;
  uint8_t color[3];
  uint16_t kelvin;
  uint16_t effect;
  uint32_t picture;
  uint32_t saved_look;
  uint16_t share;
};

/// Only with a built-in effect. The join's `line` may follow, then its settings, and then its colours.
struct [[gnu::packed]] Line {
  int64_t epoch;
  uint16_t offset;
  uint16_t length;
  uint8_t setting_count : 7;
  uint8_t has_line : 1;
};

static_assert(sizeof(Head) + sizeof(Look::step) + sizeof(Line) + sizeof(Join::line) + sizeof(Settings::values) +
                  sizeof(Colors::room) <=
              LookBytes::CAPACITY);

template <typename T>
void put(LookBytes &bytes, const T &value) {
  memcpy(bytes.room.data() + bytes.size, &value, sizeof(T));
  bytes.size += sizeof(T);
}

bool take_line(std::span<const uint8_t> bytes, const BuiltInEffect &effect, Look &look) {
  Line line{};
  if (!take_bytes(bytes, line) || line.epoch > LATEST_TIME || line.epoch < -LATEST_TIME)
    return false;
  look.epoch = line.epoch;
  look.join.offset = line.offset;
  look.join.length = line.length;
  if (line.has_line != 0 && !take_bytes(bytes, look.join.line))
    return false;

  Play play;
  for (size_t row = 0; row < line.setting_count; row++) {
    uint16_t value = 0;
    if (!take_bytes(bytes, value))
      return false;
    if (row >= SETTING_COUNT || !SETTINGS[row].is_used_by(effect))
      continue;
    if (value < SETTINGS[row].min || value > SETTINGS[row].max)
      return false;
    play.values[row] = value;
  }
  for (Rgb color; play.colors.count < MAX_COLORS && take_bytes(bytes, color);)
    play.colors.add(color);
  Settings settings = Settings::defaults_of(effect);
  play.adjust(settings, effect);
  look.set_settings(settings, effect);
  return bytes.empty();
}

}  // namespace

LookBytes pack(const Look &look, const Effects &effects) {
  const uint16_t effect = look.next_effect();
  const BuiltInEffect *built_in = effects[effect].built_in;
  // What means nothing is left at one value, so that equal looks have equal bytes.
  const bool spans_string = look.spans_string || (effect == 0 && look.picture == 0);
  const auto flags =
      static_cast<uint8_t>(ON * look.on | RUNS * (look.effect != 0) | SPANS_STRING * spans_string |
                           KEEPS_STEP * (look.keeps_step && built_in != nullptr) | WANTS_PICTURE * look.wants_picture |
                           HAS_SHARE * look.has_share | IN_PLAYLIST * look.in_playlist |
                           BACKWARDS * (look.join.backwards && built_in != nullptr));
  LookBytes bytes;
  put(bytes, Head{flags,
                  look.brightness,
                  {look.color[0], look.color[1], look.color[2]},
                  look.kelvin,
                  effect,
                  look.picture,
                  look.saved_look,
                  look.share});
  if (look.in_playlist)
    put(bytes, look.step);
  if (built_in != nullptr) {
    const Settings settings = settings_of(look.settings, *built_in);
    put(bytes, Line{look.epoch, look.join.offset, look.join.length, SETTING_COUNT, look.join.line != 0});
    if (look.join.line != 0)
      put(bytes, look.join.line);
    put(bytes, settings.values);
    for (const Rgb &color : settings.colors.all())
      put(bytes, color);
  }
  return bytes;
}

std::optional<Look> unpack(std::span<const uint8_t> bytes, const Effects &effects, std::optional<uint16_t> effect) {
  Head head{};
  if (!take_bytes(bytes, head))
    return std::nullopt;
  const uint16_t number = effect.value_or(uint16_t{head.effect});
  if (number >= effects.size() || (number != 0 && head.picture != 0) || head.kelvin > MAX_KELVIN)
    return std::nullopt;
  Look look{.picture = head.picture,
            .saved_look = head.saved_look,
            .brightness = head.brightness,
            .share = (head.flags & (HAS_SHARE | IN_PLAYLIST)) != 0 ? head.share : uint16_t{0},
            .kelvin = head.kelvin,
            .join = {.backwards = (head.flags & BACKWARDS) != 0},
            .color = {head.color[0], head.color[1], head.color[2]},
            .on = (head.flags & ON) != 0,
            .spans_string = (head.flags & SPANS_STRING) != 0,
            .keeps_step = (head.flags & KEEPS_STEP) != 0,
            .has_share = (head.flags & (HAS_SHARE | IN_PLAYLIST)) == HAS_SHARE,
            .in_playlist = (head.flags & IN_PLAYLIST) != 0};
  if (look.in_playlist && !take_bytes(bytes, look.step))
    return std::nullopt;
  ((head.flags & (ON | RUNS)) != 0 ? look.effect : look.last_effect) = number;
  // A reflash may have put a YAML effect in the place of a built-in one, or the other way round.
  const BuiltInEffect *built_in = effects[number].built_in;
  if (built_in != nullptr && !bytes.empty() && !take_line(bytes, *built_in, look))
    return std::nullopt;
  return look;
}

void change_effect(std::span<uint8_t> look, const std::function<void(uint16_t &)> &change) {
  Head head{};
  if (std::span rest = look; !take_bytes(rest, head))
    return;
  uint16_t effect = head.effect;
  change(effect);
  head.effect = effect;
  memcpy(look.data(), &head, sizeof(head));
}

}  // namespace esphome::tm_leds
