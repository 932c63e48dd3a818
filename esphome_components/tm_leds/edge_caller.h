#pragma once

#include "edge_scoped.h"
#include "esphome/components/light/light_effect.h"
#include "esphome/core/automation.h"

// An effect's own calls reach only the parts that show it, and ESPHome does not say who makes a call.
// So light/callers.py puts the two actions below into effects' sequences and into scripts.

namespace esphome::tm_leds {

/// On whose behalf some code runs: an effect, or with nullptr, anything else.
struct Caller {
  /// Of the code that is running now.
  static inline const light::LightEffect *current = nullptr;

  const light::LightEffect *effect{nullptr};
};

/// The first action of a sequence. Notes who has started it.
template <typename... Ts>
class NoteCallerAction : public Action<Ts...>, public Caller {
 protected:
  void play(const Ts &.../*x*/) override {
    // The runs of a parallel script cannot be told apart, so they are an effect's only if all are.
    const bool is_shared = this->is_running_next_() && this->effect != current;
    this->effect = is_shared ? nullptr : current;
  }
};

/// Follows each action that waits. What comes after it runs for whoever started the sequence.
template <typename... Ts>
class ResumeCallerAction : public Action<Ts...> {
 public:
  explicit ResumeCallerAction(const Caller *caller) : caller_(caller) {}

  void play_complex(const Ts &...x) override {
    const Scoped caller(Caller::current, this->caller_->effect);
    Action<Ts...>::play_complex(x...);
  }

 protected:
  void play(const Ts &.../*x*/) override {}

  const Caller *caller_;
};

}  // namespace esphome::tm_leds
