#pragma once

#include <span>
#include <string_view>

#include "wire_pixel.h"

namespace esphome::tm_leds {

inline constexpr size_t MAX_COLORS = 16;
inline constexpr uint16_t DEFAULT_SPEED = 50;

/// All that an effect's pixels depend on. It keeps no state, so it looks the same at any frame rate.
struct Stroke {
  /// Since the effect began, on a clock that `speed` has already stretched. It never wraps.
  uint64_t time_ms;
  /// The light's length, up to 65535, and the index in it of the first pixel asked for.
  uint32_t length;
  uint32_t first;
  /// 1 to MAX_COLORS of them.
  std::span<const Rgb> colors;
  /// From 1.
  uint32_t size;
  uint32_t spacing;
  /// Below the default speed, where a step of a whole pixel would show.
  bool is_slow;
  /// The line leads outward from a centre.
  bool is_radius{false};
};

/// What a `direction` must know of an effect, to spread its line over a surface.
enum class Form : uint8_t {
  PLAIN,
  /// They are `size` and `spacing` long and take the colours in turn, so they can close into a ring.
  BANDS,
  /// They would be drawn out into stripes, so they stay on their pixels.
  SPECKS,
  /// Each row or column has its own.
  DROPS,
  /// It starts in the middle of its line, which `outward` puts at the centre.
  FROM_MIDDLE,
};

struct BuiltInEffect {
  static constexpr uint16_t UNUSED = UINT16_MAX;

  std::string_view name;
  /// Asked for up to 64 pixels at a time.
  void (*paint)(const Stroke &stroke, std::span<Rgb> pixels);
  /// What it is like, in a few words, with no quotation marks.
  std::string_view about;
  /// With none, it takes the light's colour.
  std::span<const Rgb> colors{};
  uint16_t size{UNUSED};
  uint16_t spacing{UNUSED};
  /// Whether `speed` and `reverse` mean anything to it.
  bool moves{true};
  bool has_direction{true};
  bool flashes{false};
  Form form{Form::PLAIN};
};

std::span<const BuiltInEffect> built_in_effects();

}  // namespace esphome::tm_leds
