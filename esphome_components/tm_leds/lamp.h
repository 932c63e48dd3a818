#pragma once

#include <optional>
#include <span>

#include "engine_canvas.h"
#include "engine_overlay.h"
#include "esphome/components/light/addressable_light.h"
#include "fade.h"
#include "lamp_state.h"

namespace esphome::tm_leds {

/// With no gamma table and full brightness, ESPHome's correction changes nothing.
inline const light::ESPColorCorrection NO_CORRECTION{};

struct LightCommand {
  bool on{true};
  std::optional<uint8_t> brightness{};
  std::optional<Rgb> color{};
  uint16_t kelvin{0};
  /// In this lamp's own list, from 1; 0 stops the effect.
  std::optional<uint32_t> effect{};
  std::optional<uint32_t> transition_ms{};
};

/// What a command set, whoever sent it.
struct Change {
  bool brightness;
  /// A colour or an effect.
  bool content;
};

/// An ESPHome addressable light over part of a string's canvas: the whole string, or a zone.
class Lamp : public light::AddressableLight, public light::LightRemoteValuesListener {
 public:
  int32_t size() const override { return this->range_.count; }
  light::LightTraits get_traits() override;
  void clear_effect_data() override;
  std::unique_ptr<light::LightTransformer> create_default_transition() override;
  void update_state(light::LightState *state) override;
  void write_state(light::LightState * /*state*/) override { this->canvas_->changed = true; }
  void on_light_remote_values_update() override;

  /// From here on, light calls count as commands.
  void listen();
  void command(const LightCommand &command);
  /// Runs the effect and the transition for one frame.
  void step();
  /// Switches on, and keeps the pixels as they show now until a colour or an effect replaces them.
  void become_picture();
  void set_pixel(uint32_t index, Rgb color);

  LampState &state() const { return *static_cast<LampState *>(this->state_parent_); }
  LedString &string() const { return *this->string_; }
  Range range() const { return this->range_; }
  bool is_reversed() const { return this->reversed_; }
  /// Where on the string the lamp's pixel is.
  uint32_t place_of(uint32_t index) const {
    return this->reversed_ ? this->range_.end() - 1 - index : this->range_.start + index;
  }
  /// The pixels that this lamp draws: its range, less the zones that draw their own.
  std::span<const Range> runs() const { return this->runs_; }

  /// Whether those pixels are switched on. A string can be on through a zone alone.
  bool is_lit() const { return this->lit_; }
  bool is_picture() const { return this->picture_; }
  bool is_solid() const { return this->solid_ && !this->canvas_->any_corrected(); }
  uint8_t brightness() const { return light::to_uint8_scale(this->state().remote_values.get_brightness()); }
  Rgb color() const;
  uint16_t kelvin() const { return this->kelvin_; }
  void restore_kelvin(uint16_t kelvin) { this->kelvin_ = kelvin; }
  /// Brightness at this moment, 0 to 1, before gamma.
  float level() const { return this->level_; }
  /// The level that the current must allow for.
  float peak_level() const { return this->peak_level_; }

  Overlay overlay;

 protected:
  virtual void on_command_(Change change) = 0;

  /// For a pixel with no correction in it. Effects call this for every pixel of every frame.
  [[gnu::always_inline]] light::ESPColorView plain_view_(size_t place) const {
    uint8_t *color = this->canvas_->colors[place].data();
    return {color, color + 1, color + 2, nullptr, this->canvas_->effect_data + place, &NO_CORRECTION};
  }
  /// What is written here goes nowhere.
  static light::ESPColorView spare_view_();
  /// Brings the pixels in line with the light's values, unless an effect draws them.
  void repaint_();
  void fill_(Rgb color);
  void blend_(Rgb color);
  Change take_change_();

  LedString *string_{nullptr};
  Canvas *canvas_{nullptr};
  std::span<const Range> runs_;
  Range range_;
  FadeProgress fade_;
  float level_{0.0f};
  float peak_level_{0.0f};
  /// The values that the last command left, to tell what the next one sets.
  light::LightColorValues seen_;
  uint32_t seen_effect_{0};
  uint16_t kelvin_{0};
  bool reversed_{false};
  bool lit_{false};
  bool picture_{false};
  /// Every pixel has the light's colour.
  bool solid_{false};
  bool stepping_{false};
  /// Light calls made now are our own bookkeeping, not commands.
  bool quiet_{false};
  /// The command being performed names an effect, perhaps the one that runs already.
  bool names_effect_{false};
};

}  // namespace esphome::tm_leds
