#pragma once

#include <functional>

#include "engine_view.h"

namespace esphome::tm_leds {

using ColorAt = std::function<Rgb(uint32_t)>;

/// What a request gives a string or one of its parts: a command, or a whole look.
struct Order {
  /// With a look, only its transition counts.
  Command command{};
  /// With a brightness of 0, the light keeps its own.
  std::optional<Look> look{};
  /// The look's picture, by place on the string. Without it, the canvas has the picture already.
  ColorAt picture{};

  bool is_plain() const { return !this->look.has_value() && !this->command.sets_values(); }
};

/// Gives a part's own order, which stays valid until the next call, or nullptr.
using OrderOf = std::function<const Order *(const Part &)>;

/// Owns what a string shows, and keeps the rules by which that changes. It has no clock of its own.
///
/// A `light` is a zone or, given as Parts::rest(), the whole string.
class Engine : public View {
 public:
  /// How soon a frame must follow.
  enum class Change : uint8_t { NONE, PIXELS, COMMAND };

  enum class Skip : uint8_t { NONE, NEXT, BACK };

  using View::canvas;
  using View::curve;
  using View::parts;
  using View::playlists;
  using View::View;

  void add_effect(const Effect &effect) { this->effects_.push_back(effect); }
  void attach_feed(Feed *feed) { this->feed_ = feed; }
  void set_shapes(std::vector<Shape> shapes) {
    this->shapes_ = std::move(shapes);
    this->note_change(Change::PIXELS);
  }
  Feed *feed() { return this->feed_; }
  Parts &parts() { return this->parts_; }
  Canvas &canvas() { return this->canvas_; }
  Curve &curve() { return this->curve_; }

  void apply(Part &light, const Command &command, uint32_t now_ms);
  /// The string's order, if it has one, and over it each part's own. Every part goes straight to its result.
  void apply_all(const Order *for_string, const OrderOf &order_of, uint32_t now_ms);
  /// Makes a picture of the light, and sets the pixels of `range`. `color_at` counts from its start.
  void paint(Part &light, Range range, const ColorAt &color_at, uint32_t now_ms);
  void set_pixel(const Part &light, uint32_t index, Rgb color) {
    this->canvas_.colors[light.place.place_of(index)] = color;
    this->canvas_.set_raw(light.place.place_of(index), false);
  }
  /// `places` fit the string and the slots, and do not overlap.
  void set_zones(std::span<const ZonePlace> places, uint32_t now_ms);
  /// Puts a stored zone back in its slot. With no look, it follows the string.
  void restore_zone(Part &slot, const ZonePlace &place, const std::optional<Look> &look);
  /// Returns whether that has changed a look's epoch.
  bool set_clock(Time time, uint32_t now_ms);
  /// Until the clock is set, lets effects that keep step run from `epoch`.
  void run_from(Time epoch, uint32_t now_ms);
  void set_overlay(Part &light, const Overlay &overlay);
  void begin_flash(const Command &command, uint32_t now_ms);
  void end_flash(uint32_t transition_ms, uint32_t now_ms);

  // In engine_turns.cpp.
  /// In the place of its light's last. A part plays it once it is given a look that names it.
  void set_playlist(Playlist playlist, bool starts);
  void drop_playlist(uint32_t zone);
  std::span<Playlist> playlists() { return this->playlists_; }
  bool is_turn_due(uint32_t now_ms) const {
    return this->next_turn_ != Playlist::NEVER && this->time_at(now_ms) >= this->next_turn_;
  }
  /// Gives the lit parts the looks whose turn it is, and returns whether that has changed any.
  bool take_turns(uint32_t now_ms, bool fades);
  /// Steps what the light plays, at a shared time or now. False if it plays none.
  bool skip_turns(const Part &light, Skip skip, std::optional<int64_t> time, uint32_t now_ms);
  /// False if the light has never had one.
  bool return_to_playlist(const Part &light, uint32_t now_ms);

  /// For the calls of the light's YAML effect, which reach only the parts that show it.
  void apply_for_effect(const Part &light, const Command &command, uint32_t now_ms);
  /// Shows what is not reported. With no effect running, it reaches every part.
  void modulate(const Part &light, Modulation modulation, uint32_t transition_ms, uint32_t now_ms);
  /// The light's YAML effect has its pixels, or has let go of them. Either may be said again at any time.
  void hold_pixels(const Part &light, uint32_t now_ms);
  void release_pixels(const Part &light);
  /// The effect has let go as it started, so it has no frame to leave.
  void show_color(const Part &light);
  /// Puts the colour that a part shows on the canvas, for its effect to write over. It ends a fade.
  void return_to_canvas(Part &part, uint32_t now_ms);
  /// Makes a pixel raw, as it shows now, for a partition or a lambda to read and write.
  Rgb &raw_pixel(uint16_t place, uint32_t now_ms);
  /// The same pixel, before brightness again.
  void unmark_raw(uint16_t place, uint16_t level);

  /// Ends the fades and overlays whose time is up. Call it before each frame.
  void advance(uint32_t now_ms);
  void note_change(Change change) { this->change_ = std::max(this->change_, change); }
  Change change() const { return this->change_; }
  Change take_change() { return std::exchange(this->change_, Change::NONE); }

 protected:
  /// The look that an order to the string leads to. `whole` is what the string reported before.
  Look after_string_order_(const Part &part, const Order &order, const Look &whole, Time now) const;
  /// The same for the part's own order, which finds it with `look`.
  Look after_own_order_(const Part &part, const Look &look, const Order &order, Time now) const;
  /// A look from elsewhere, as the part can show it.
  Look fitted_(const Part &part, Look look, uint16_t own_brightness, Time now) const;
  /// Another part, or this one, that shows the effect along the string.
  const Part *along_string_(uint16_t effect) const;
  bool may_span_(const Part &zone, const Look &look) const;
  void set_look_(Part &part, Look look, bool is_plain, uint32_t transition_ms, const ColorAt &picture, uint32_t now_ms);
  void keep_one_yaml_effect_(Time now);
  /// Ends what covers the lights that a request has reached.
  void uncover_(const Order *for_string, const OrderOf &order_of, bool was_on);
  bool shift_clock_(Time time, bool moves_all, uint32_t now_ms);
  void set_flash_(const std::optional<Command> &flash, uint32_t transition_ms, uint32_t now_ms);
  void end_overlays_(Part &light);
  void mute_feed_(bool muted);
  void settle_rest_();

  // In engine_turns.cpp.
  /// The look, with what its playlist has for the part now.
  Look in_turn_(const Part &part, Look look, Time now) const;
  void drop_playlists_(const std::function<bool(const Playlist::Head &)> &is_dropped);
  void note_playlists_();

  // In engine_pictures.cpp.
  void make_picture_(Part &part, bool spans_string, uint32_t now_ms);
  void put_picture_(const Part &part, const ColorAt &picture);
  /// A picture along the string goes on under the zones that leave the canvas alone.
  void put_under_zones_(const ColorAt &picture);
  bool uses_canvas_(const Part &part) const;

  // In engine_fades.cpp.
  /// Makes `shown` outlast a new picture on the canvas. False if there is no memory for that.
  bool keep_in_past_(const Part &part, Blend &shown, uint32_t now_ms);
  /// Leads from `was` to what the part is set to now. `had` is its look until now.
  void begin_fade_(Part &part, const Blend &was, const Look &had, uint32_t length_ms, uint32_t now_ms);
  void finish_fade_(Part &part, uint32_t now_ms);
  /// Has the edge start the part's YAML effect again.
  void restart_effect_(const Part &part, uint32_t now_ms);
  /// Puts the blend's colours on the canvas, scaled by `share`. Raw pixels stay.
  void freeze_(const Part &part, const Blend &blend, uint32_t share, uint32_t now_ms);
  /// The same, for a YAML effect to start on: a pixel that it leaves alone gets no brighter than it is shown.
  void leave_on_canvas_(const Part &part, const Blend &shown, uint32_t now_ms);

  void show_color_(Part &part);
  /// Whether a YAML effect's frame is what the part is set to show.
  bool is_painted_(const Part &part) const {
    return this->effect_of(part).kind == Effect::Kind::PAINTS && part.hold != Hold::SHOWS_COLOR;
  }

  void unmark_raw_(const Part &part, uint16_t level);
  bool has_raw_(const Part &part) const;

  /// When the shared clock was last set.
  std::optional<int64_t> clock_set_at_;
  int64_t next_turn_{Playlist::NEVER};
  Change change_{Change::COMMAND};
};

}  // namespace esphome::tm_leds
