#pragma once

#include <array>

#include "engine_parts.h"

namespace esphome::tm_leds {

/// Knows when what a command has set going shows: with the next frame, and as each fade and overlay ends.
///
/// It keeps the times, since a YAML effect's own fades follow one another without end and are no results.
class Results {
 public:
  void expect(const Parts &parts, uint32_t now_ms) {
    this->stage_ = Stage::AWAITED;
    this->count_ = 0;
    for (const Part &part : parts) {
      const Fade &fade = part.fade;
      if (fade.is_active())
        this->ends_ms_[this->count_++] = now_ms + fade.whole_left_ms(now_ms);
      if (part.overlay.is_active())
        this->ends_ms_[this->count_++] = part.overlay.started_ms + part.overlay.duration_ms;
    }
  }

  /// Call it before the effects run and a frame is written.
  bool is_awaited(uint32_t now_ms) {
    for (size_t i = this->count_; i-- > 0;) {
      if (static_cast<int32_t>(now_ms - this->ends_ms_[i]) >= 0) {
        this->ends_ms_[i] = this->ends_ms_[--this->count_];
        this->stage_ = Stage::AWAITED;
      }
    }
    return this->stage_ == Stage::AWAITED;
  }

  /// The newest frame has all that was awaited.
  void note_written() { this->stage_ = Stage::WRITTEN; }

  /// Whether a result has come to show since the last call. A settled string needs no frame for that.
  bool take(bool is_settled) {
    if (this->stage_ == Stage::NONE || (this->stage_ == Stage::AWAITED && !is_settled))
      return false;
    this->stage_ = Stage::NONE;
    return true;
  }

 protected:
  enum class Stage : uint8_t { NONE, AWAITED, WRITTEN };

  std::array<uint32_t, 2 * (MAX_ZONES + 1)> ends_ms_{};
  uint8_t count_{0};
  Stage stage_{Stage::NONE};
};

}  // namespace esphome::tm_leds
