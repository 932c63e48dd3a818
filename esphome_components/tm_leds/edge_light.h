#pragma once

#include "edge_lambda.h"
#include "edge_zone_light.h"

namespace esphome::tm_leds {

/// A string as ESPHome knows it. Turns its calls into commands, and shows it the engine's state.
class StringLight : public EffectLight {
 public:
  explicit StringLight(StringPixels *pixels);

  void add_yaml_effect(bool paints, bool for_zones);
  void add_built_in_effect(const char *name);
  void add_zone_light(ZoneLight *zone) { this->zone_lights_.push_back(zone); }

  void take_call(const light::LightCall &call) override;
  /// Whether a plain turn-on brings the last effect back.
  bool resumes_effect() const;
  /// Not before set-up, nor in a trigger that a zone has fired, nor from a lambda that runs unseen.
  bool takes_calls() const {
    return this->stage_ != Stage::UNBORN && this->stage_ != Stage::DEAF && !LambdaCopies::is_running_unseen();
  }
  bool saves_state() const { return this->save_enabled_; }

 protected:
  /// What last changed the engine. Triggers that a zone fires must not undo its command.
  enum class Cause : uint8_t { STRING, ZONE };
  enum class Stage : uint8_t {
    UNBORN,
    /// Calls count, but triggers wait: they may call lights that are not set up yet.
    BOOTING,
    RUNNING,
    /// In a trigger that a zone or a picture has fired.
    DEAF,
  };

  /// ESPHome has changed the engine. An effect does so too often to report each time.
  virtual void on_call_(bool by_effect) = 0;

  /// `effect` is the one that ran, if it is known by its name. ESPHome knows only the number that it had.
  void restore_(std::optional<uint16_t> effect);
  /// Brings ESPHome in line after a change that it did not make.
  void follow_engine_(Cause cause) {
    this->show_change_(cause);
    this->save_rest_();
  }
  /// The same, and nothing goes to flash.
  void show_change_(Cause cause);
  /// Runs the YAML effects if a frame can be sent, and ESPHome's transition in any case.
  void step_effects_(bool wants_frame);
  bool has_work_() const;

  StringPixels &pixels_;
  Cause cause_{Cause::STRING};

 private:
  void take_flash_(Call call);
  void take_unreported_(const Call &call);
  /// `values` are kept as far as they agree with the engine.
  void show_engine_(const light::LightColorValues &values, bool publishes);
  void show_effect_(const Look &look);
  /// An effect sets ESPHome's flag on the pixels that it is handed, or from a loop of its own on the light's
  /// output. This carries a change from either to the other, and to the engine.
  void share_effect_active_();
  void fire_triggers_(bool reached_target, bool publishes);
  void save_rest_();
  /// Returns whether an effect has changed its zone's look.
  bool step_zones_();
  void step_own_effect_();
  bool runs_yaml_effect_() const { return this->engine_().effects()[this->active_effect_index_].is_yaml(); }

  std::vector<ZoneLight *> zone_lights_;
  /// Only while ESPHome restores its state.
  std::optional<uint16_t> restored_effect_;
  Stage stage_{Stage::UNBORN};
  /// That flag, when both last agreed.
  bool was_effect_active_{false};
};

}  // namespace esphome::tm_leds
