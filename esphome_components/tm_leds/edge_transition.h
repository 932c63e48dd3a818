#pragma once

#include "edge_caller.h"
#include "engine.h"
#include "esphome/components/light/addressable_light.h"

namespace esphome::tm_leds {

/// Keeps ESPHome's values and triggers in time with a fade, as a stock strip's transition does.
/// It touches no pixel: the fade itself is the engine's.
class Transition : public light::LightTransformer {
 public:
  Transition(Engine &engine, const light::AddressableLight &pixels) : engine_(engine), pixels_(pixels) {}

  /// A flash's way back is a transition too, and so is anything that cuts it short.
  void start() override { this->engine_.end_flash(this->length_, this->start_time_); }
  optional<light::LightColorValues> apply() override;
  /// ESPHome fires triggers next, in the same loop() that has run the effect. Their calls are not the effect's.
  void stop() override { Caller::current = nullptr; }
  /// ESPHome's own divides floats, in each pass of the loop.
  bool is_finished() override { return millis() - this->start_time_ >= this->length_; }

  /// ESPHome deletes a transition when it ends. Their memory is set aside at set-up and used again.
  static void reserve(size_t count);
  static void *operator new(size_t size);
  static void operator delete(void *memory);

 protected:
  Engine &engine_;
  const light::AddressableLight &pixels_;
};

}  // namespace esphome::tm_leds
