#pragma once

#include <cmath>

#include "edge_string.h"
#include "engine_palettes.h"
#include "esphome/core/automation.h"
#include "esphome/core/log.h"

namespace esphome::tm_leds {

template <typename... Ts>
class SetCurrentAction : public Action<Ts...> {
 public:
  explicit SetCurrentAction(LedString *string) : string_(string) {}

  TEMPLATABLE_VALUE(float, red)
  TEMPLATABLE_VALUE(float, green)
  TEMPLATABLE_VALUE(float, blue)
  TEMPLATABLE_VALUE(float, total)

  void play(const Ts &...x) override {
    const auto read = [&](auto &value) -> std::optional<uint32_t> {
      if (!value.has_value())
        return std::nullopt;
      // Anything wild, NAN included, becomes 0, which no string takes.
      const float ma = value.value(x...);
      return ma > 0.0f && ma < 1000.0f ? std::lround(ma) : 0;
    };
    LedString &string = *this->string_;
    const auto total = read(this->total_);
    if (string.set_current(total.has_value() ? Currents::split(*total)
                                             : PerOutput<std::optional<uint32_t>>{read(this->red_), read(this->green_),
                                                                                  read(this->blue_)}))
      return;
    esph_log_w("tm_leds", "'%s': current refused; each output takes from %u mA up to its max_current",
               string.get_name().c_str(), static_cast<unsigned>(string.pipeline().currents().min_ma()));
  }

 protected:
  LedString *string_;
};

template <typename... Ts>
class PlayAction : public Action<Ts...> {
 public:
  explicit PlayAction(LedString *string) : string_(string) {}

  void set_effect(uint16_t number) { this->effect_ = number; }
  void add_color(uint32_t color) { this->play_.colors.add(rgb_from_number(color)); }
  void set_palette(size_t index) {
    for (const Rgb &color : palettes()[index].colors)
      this->play_.colors.add(color);
  }
  template <typename V>
  void set_setting(size_t row, V value) {
    this->settings_[row] = value;
  }
  TEMPLATABLE_VALUE(float, brightness)
  TEMPLATABLE_VALUE(uint32_t, transition)

  void play(const Ts &...x) override {
    LedString &string = *this->string_;
    if (!string.takes_calls())
      return;
    Command command{.effect = this->effect_};
    Play &play = command.play.emplace(this->play_);
    for (size_t row = 0; row < SETTING_COUNT; row++) {
      const Setting &setting = SETTINGS[row];
      if (!this->settings_[row].has_value())
        continue;
      const int value = this->settings_[row].value(x...);
      if (value < setting.min || value > setting.max) {
        esph_log_w("tm_leds", "'%s': %s must be from %d to %d, not %d", string.get_name().c_str(), setting.name,
                   setting.min, setting.max, value);
        return;
      }
      play.values[row] = value;
    }
    // NAN becomes the lowest.
    if (this->brightness_.has_value())
      command.brightness =
          std::lround(std::min(1.0f, std::max(1.0f / 255, this->brightness_.value(x...))) * FULL_LEVEL);
    command.transition_ms = this->transition_.value_or(x..., 0);
    if (command.effect.has_value())
      command.on = true;

    Engine &engine = string.pipeline().engine();
    if (engine.can_play(engine.parts().rest(), command)) {
      string.command(engine.parts().rest(), command);
    } else {
      esph_log_w("tm_leds", "'%s': cannot play: no built-in effect is running, so name one", string.get_name().c_str());
    }
  }

 protected:
  LedString *string_;
  std::optional<uint16_t> effect_;
  Play play_;
  std::array<TemplatableStorage<int, Ts...>, SETTING_COUNT> settings_{};
};

template <typename... Ts>
class NextLookAction : public Action<Ts...> {
 public:
  explicit NextLookAction(LedString *string) : string_(string) {}

  TEMPLATABLE_VALUE(bool, back)

  void play(const Ts &...x) override {
    LedString &string = *this->string_;
    const Engine::Skip skip = this->back_.value_or(x..., false) ? Engine::Skip::BACK : Engine::Skip::NEXT;
    if (string.takes_calls() && !string.next_look(string.pipeline().engine().parts().rest(), skip, std::nullopt))
      esph_log_w("tm_leds", "'%s' has no playlist yet; choose one in Home Assistant", string.get_name().c_str());
  }

 protected:
  LedString *string_;
};

}  // namespace esphome::tm_leds
