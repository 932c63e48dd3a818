#pragma once

#include <span>

#include "wire_pixel.h"

namespace esphome::tm_leds {

/// Pixels from a stream, which cover a string's looks and change none of them.
///
/// There is one buffer. A frame is read from it as soon as it is whole, before the next begins to arrive.
struct Feed {
  enum class Frame : uint8_t { ARRIVING, WHOLE, READ };

  std::span<Rgb> pixels;
  /// The duty of each byte, up to 65535.
  const uint16_t *gamma{nullptr};
  Frame frame{Frame::READ};
  bool covers{false};
  /// The string was switched off, and not on again.
  bool is_muted{false};

  /// These count packets: those in the buffer, those in a frame that waits for the line, and what became of them.
  uint32_t buffered{0};
  uint32_t waiting{0};
  uint32_t shown{0};
  uint32_t dropped{0};
};

}  // namespace esphome::tm_leds
