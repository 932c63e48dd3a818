#pragma once

#include <utility>

#include "engine_color.h"
#include "engine_look.h"

namespace esphome::tm_leds {

/// What a YAML effect such as `pulse` shows in place of its light's colour and brightness.
struct Modulation {
  uint16_t level;
  Rgb color;
};

/// A look, reduced to where its pixels come from and how bright they are.
struct Rendering {
  enum class Source : uint8_t {
    COLOR,
    BUILT_IN,
    /// What a new picture has replaced on the canvas.
    PAST,
    PICTURE,
    /// The canvas too, but with a YAML effect's frame, or one that was frozen for a fade.
    CANVAS,
  };

  Time epoch{0};
  uint16_t level{0};
  uint16_t effect{0};
  Join join{};
  /// Only for a built-in effect.
  Settings settings{};
  Rgb color{BLACK};
  /// The colour that must still look like itself at the lowest level; black for none.
  Rgb hue{BLACK};
  Source source{Source::COLOR};
  bool spans_string : 1 {true};
  bool keeps_step : 1 {false};

  bool reads_canvas() const { return this->source >= Source::PICTURE; }
  bool stands_still() const { return this->settings.speed() == 0; }
  bool has_pixels_of(const Rendering &other) const;
};

/// The colours that the rendering's built-in effect works with.
std::span<const Rgb> colors_of(const Rendering &rendering, const BuiltInEffect &effect);
uint16_t level_of(const Look &look, const std::optional<Modulation> &modulation);
Rendering rendering_of(const Look &look, const std::optional<Modulation> &modulation, const Effects &effects);

/// Two renderings at one moment of a fade. With no fade, `to` is all of it.
struct Blend {
  Rendering from{};
  Rendering to{};
  uint16_t level{0};
  /// The share of `to` in the colours, up to WHOLE.
  uint16_t share{WHOLE};

  /// Whether one rendering gives all the colours.
  bool is_pure() const { return this->share == 0 || this->share == WHOLE || this->from.has_pixels_of(this->to); }
  const Rendering &stronger() const { return this->share < WHOLE / 2 ? this->from : this->to; }
};

struct Fade {
  Rendering from{};
  uint32_t started_ms{0};
  /// 0 for none.
  uint32_t length_ms{0};
  /// Both ends need the canvas, so this fade leads to the dark, and another as long follows it.
  bool to_dark{false};

  bool is_active() const { return this->length_ms != 0; }
  bool is_over(uint32_t now_ms) const { return this->is_active() && this->left_ms(now_ms) == 0; }
  uint32_t left_ms(uint32_t now_ms) const {
    return this->length_ms - std::min(this->length_ms, now_ms - this->started_ms);
  }
  /// With the fade that follows one to the dark.
  uint32_t whole_left_ms(uint32_t now_ms) const {
    return this->left_ms(now_ms) + (this->to_dark ? this->length_ms : 0);
  }
  /// A Blend's `level` and `share`, on the way to a rendering with `to_level`.
  std::pair<uint16_t, uint16_t> level_and_share(uint16_t to_level, uint32_t now_ms) const;
};

}  // namespace esphome::tm_leds
