#pragma once

#include "edge_scoped.h"
#include "esphome/components/light/light_effect.h"
#include "esphome/core/automation.h"

// An effect's own calls reach only the parts that show it, and ESPHome does not say who makes a call.
// So light/callers.py builds the classes below into effects' sequences and into scripts.

namespace esphome::tm_leds {

/// On whose behalf some code runs: an effect, or with nullptr, anything else.
struct Caller {
  /// Of the code that is running now.
  static inline const light::LightEffect *current = nullptr;

  /// A run begins. Runs that overlap cannot be told apart, so they are an effect's only if all are.
  void note_run(bool overlaps) { this->effect = overlaps && this->effect != current ? nullptr : current; }

  const light::LightEffect *effect{nullptr};
};

/// The first action of a sequence. Notes who has started it.
template <typename... Ts>
class NoteCallerAction : public Action<Ts...>, public Caller {
 protected:
  void play(const Ts &.../*x*/) override { this->note_run(this->is_running_next_()); }
};

/// In its place for a queued script, whose first action may run long after the caller has gone.
template <template <typename...> class QueueingScript>
struct NoteCaller {
  template <typename... Ts>
  class Script : public QueueingScript<Ts...>, public Caller {
   public:
    void execute(Ts... x) override {
      this->note_run(this->is_running() || this->num_queued_ != 0);
      QueueingScript<Ts...>::execute(x...);
    }
  };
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
