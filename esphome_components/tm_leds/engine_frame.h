#pragma once

#include "engine_currents.h"
#include "engine_layout.h"
#include "engine_view.h"

namespace esphome::tm_leds {

/// Computes a frame from the looks and the time, and chooses the current that it is meant for.
class FrameWriter {
 public:
  struct Options {
    Wiring wiring;
    uint8_t first_byte_max;
    bool dim_with_current;
    bool dither;
  };

  FrameWriter(Options options, const Layout &layout) : options_(options), layout_(layout) {}

  /// Returns the currents, in wire order.
  PerOutput<uint32_t> write(const View &view, const Currents &currents, uint32_t now_ms, std::span<uint8_t> frame);
  /// A user's command has come, so the current may fall again.
  void release_current() { this->held_level_ = 0; }

  const Options &options() const { return this->options_; }
  const Layout &layout() const { return this->layout_; }

 protected:
  /// The level that the current must allow for.
  uint16_t peak_level_(const View &view, uint32_t now_ms);

  Options options_;
  Layout layout_;
  uint32_t frame_number_{0};
  uint16_t held_level_{0};
  /// Raw pixels have been lit since the string was last dark.
  bool had_raw_{false};
};

}  // namespace esphome::tm_leds
