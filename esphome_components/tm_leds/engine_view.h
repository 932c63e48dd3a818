#pragma once

#include "engine_canvas.h"
#include "engine_feed.h"
#include "engine_levels.h"
#include "engine_line.h"
#include "engine_parts.h"
#include "engine_playlist.h"

namespace esphome::tm_leds {

inline constexpr size_t MAX_SHAPES = 24;

/// What a string reports. It is computed from the parts and never stored.
struct Summary {
  /// That of the brightest lit part, with the effect that runs along the string or in every part. It names a
  /// saved look only if all parts show theirs, in proportion, and then has the greatest share.
  Look look;
  /// It shows a picture, or its parts differ.
  bool mixed;
};

/// A string's state, and all that follows from it. Only the Engine changes it.
class View {
 public:
  /// Pixels are computed this many at a time, on the stack.
  static constexpr uint16_t CHUNK = 64;

  /// `width` is a matrix's.
  View(uint16_t pixels, size_t max_zones, uint16_t width = 0) : parts_(pixels, max_zones), effects_(1), width_(width) {}

  const Parts &parts() const { return this->parts_; }
  const Effects &effects() const { return this->effects_; }
  const Effect &effect_of(const Part &part) const { return this->effects_[part.look.effect]; }
  const Canvas &canvas() const { return this->canvas_; }
  std::span<const Shape> shapes() const { return this->shapes_; }
  std::span<const Playlist> playlists() const { return this->playlists_; }
  /// Moves with each change to them.
  uint16_t playlists_edition() const { return this->playlists_edition_; }
  /// The one that a part with this look plays, if it plays one.
  const Playlist *playlist_of(const Part &part, const Look &look) const;
  /// The last one that a zone was given or, with 0, the string.
  const Playlist *playlist_on(uint32_t zone) const;
  const Curve &curve() const { return this->curve_; }
  const std::optional<Command> &flash() const { return this->flash_; }
  /// A stream's pixels, while they cover the string.
  Feed *shown_feed() const {
    return this->feed_ != nullptr && this->feed_->covers && !this->feed_->is_muted ? this->feed_ : nullptr;
  }

  Time time_at(uint32_t now_ms) const { return this->time_ + static_cast<int32_t>(now_ms - this->time_at_ms_); }
  /// Whether a command with `play` would find a built-in effect to start or to adjust.
  bool can_play(const Part &light, const Command &command) const;

  /// The part's look, with a flash over it.
  Look look_of(const Part &part) const;
  Summary summary() const;
  /// Whether `part` shows the YAML effect that runs for `owner`: a zone's own, or with the rest, the string's.
  bool shows_effect_of(const Part &owner, const Part &part) const {
    return this->effect_of(part).is_yaml() && (part.look.spans_string ? !owner.is_zone() : &part == &owner);
  }
  /// A part that shows an effect along the string, if one does. A YAML effect goes first: there is only one.
  const Part *spanning_part() const;
  /// Whether the zone is as it would be if it had had no command of its own.
  bool follows_string(const Part &zone) const;

  /// Whether the next frame will differ from the last.
  bool is_moving() const;
  uint32_t fade_left_ms(uint32_t now_ms) const;
  /// Whether a fade still needs the canvas's `past`.
  bool reads_past() const;

  Rendering rendering_of(const Part &part) const;
  Blend blend_of(const Part &part, uint32_t now_ms) const;
  uint16_t level_at(const Part &part, uint32_t now_ms) const;
  /// The colours, before brightness, of at most CHUNK pixels of the part.
  void colors_of(const Part &part, const Blend &blend, uint16_t start, uint32_t now_ms, std::span<Rgb> colors) const;
  /// The same for any one pixel; black where the light is off.
  Rgb color_at(uint16_t place, uint32_t now_ms) const;
  /// What the canvas holds there, before brightness.
  Rgb picture_at(uint16_t place) const;

  /// Splits a range into ranges of at most CHUNK pixels.
  template <typename F>
  static void each_chunk(Range range, F visit) {
    for (uint32_t start = range.start; start < range.end(); start += CHUNK)
      visit(Range{static_cast<uint16_t>(start), static_cast<uint16_t>(std::min<uint32_t>(CHUNK, range.end() - start))});
  }

 protected:
  /// The part with the greatest share, if the string shows one saved look as it was saved.
  const Part *top_of_saved_look_() const;
  /// Nothing, if the light has none on this join's line.
  std::optional<Positions> positions_of_(const ZonePlace &light, const Join &join) const;
  void paint_(const Part &part, const Rendering &rendering, uint16_t start, uint32_t now_ms,
              std::span<Rgb> colors) const;
  void colors_of_(const Part &part, const Rendering &rendering, uint16_t start, uint32_t now_ms,
                  std::span<Rgb> colors) const;

  Parts parts_;
  Effects effects_;
  Canvas canvas_;
  Curve curve_;
  std::vector<Shape> shapes_;
  std::vector<Playlist> playlists_;
  uint16_t playlists_edition_{0};
  uint16_t width_;
  Feed *feed_{nullptr};
  /// The shared clock's last reading, and ours at that moment.
  Time time_{0};
  uint32_t time_at_ms_{0};
  /// ESPHome's `flash_length`: a command that holds for a time, over every part.
  std::optional<Command> flash_;
};

}  // namespace esphome::tm_leds
