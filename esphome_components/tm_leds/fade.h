#pragma once

#include "esphome/components/light/light_output.h"
#include "esphome/components/light/transformers.h"

namespace esphome::tm_leds {

/// What a transition does to a lamp's pixels, beside changing its brightness.
struct FadeProgress {
  enum class Pixels : uint8_t {
    /// All show the colour of the moment.
    FILL,
    /// They were not all one colour, so each moves towards it from where it is.
    BLEND,
    /// The lamp is going dark: they stay as they are.
    HOLD,
  };

  Pixels pixels{Pixels::FILL};
  uint32_t length_ms{0};
  float done{0.0f};
  /// How much of `done` the pixels have been blended by.
  float blended{0.0f};
};

/// ESPHome's transition for plain lights, which works in floats. The addressable one works in 8 bits.
class Fade : public light::LightTransitionTransformer {
 public:
  Fade(FadeProgress &progress, bool solid) : progress_(progress), solid_(solid) {}

  void start() override;
  optional<light::LightColorValues> apply() override;

  /// ESPHome deletes a transition when it ends. Their memory is set aside at set-up and used again.
  static void reserve(size_t count);
  static void *operator new(size_t size);
  static void operator delete(void *memory);

 protected:
  FadeProgress &progress_;
  bool solid_;
};

}  // namespace esphome::tm_leds
