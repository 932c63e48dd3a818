#pragma once

#include <vector>

#include "edge_effect_light.h"
#include "esphome/components/light/addressable_light_effect.h"

// An `addressable_lambda` in zones. It was written for a strip whose length never changes, and nothing
// tells what it keeps from one run to the next.

namespace esphome::tm_leds {

/// Copies of one lambda, each with statics of its own. A copy is told of one length until the device restarts.
///
/// Globals and helpers' statics are common to all of them. So one more copy runs unseen, at the string's
/// length, wherever a zone's would leave such memory too short for another light.
class LambdaCopies {
 public:
  using Function = void (*)(light::AddressableLight &it, Color current_color, bool initial_run);
  struct Copy {
    Function function;
    /// 0 until it has run.
    uint16_t size{0};
    bool is_taken{false};
  };

  LambdaCopies(Pipeline *pipeline, Function unseen) : pipeline_(pipeline), unseen_(unseen) {}
  /// There must be one for each zone slot, at least.
  void add(Function function) { this->copies_.push_back({function}); }

  /// A free copy: one of that size, or else one that has not run, or else the nearest.
  Copy &take(uint16_t size);
  /// These go around a copy's `initial_run`, in that zone.
  void before_start(EffectLight &zone, Color color);
  void after_start(EffectLight &zone, Color color);

  /// The unseen copy must command no string.
  static bool is_running_unseen() { return is_running_unseen_; }

 protected:
  void run_unseen_(EffectLight &zone, Color color);

  static inline bool is_running_unseen_ = false;

  Pipeline *pipeline_;
  Function unseen_;
  std::vector<Copy> copies_;
  bool has_run_{false};
};

/// The effect in a zone slot's list. Each time it starts, it takes the copy that fits the zone best.
class ZoneLambda : public light::AddressableLambdaLightEffect {
 public:
  ZoneLambda(const char *name, LambdaCopies *copies, uint32_t update_interval_ms)
      : AddressableLambdaLightEffect(name, nullptr, update_interval_ms), copies_(*copies) {}

  void start() override;
  void stop() override;
  void apply(light::AddressableLight &it, const Color &current_color) override;

 protected:
  LambdaCopies &copies_;
  LambdaCopies::Copy *copy_{nullptr};
};

}  // namespace esphome::tm_leds
