#include "engine_stream_sync.h"

#include <algorithm>
#include <utility>

namespace esphome::tm_leds {

// After this long without a sync, the protocols give it up.
static constexpr PerProtocol<uint32_t> LOSS_MS{2500, 2500, 4000};
// Frames that are further apart than this have left time for a beacon.
static constexpr uint32_t SLOW_FRAME_MS = 500;
static constexpr uint32_t PROMPT_MS = 25, JITTER_MS = 10;
// At 10 frames a second, ten in a row can come just before a beacon by chance.
static constexpr uint8_t FIRST_STREAK = 2, STREAK_AFTER_LATE = 12;

void StreamSync::follow(const Sender &sender) {
  if (this->sender_ == sender)
    return;
  *this = {};
  this->sender_ = sender;
}

void StreamSync::note_data(const Packet &packet, uint32_t now_ms) {
  this->named_universe_ = packet.sync_universe;
  this->is_forced_ = packet.forces_sync;
  this->data_ms_ = now_ms;
  if (this->comes_with_data_ && this->heard_ms_.has_value() && now_ms - *this->heard_ms_ < STREAM_BURST_MS)
    this->pushes_each_row_ = true;
}

// A second frame has come before the first one's sync. If the data insists on a sync that has been prompt,
// that has stopped, for all we know yet.
void StreamSync::note_frame(uint32_t pause_ms) {
  const bool overtakes_sync = this->frames_ != 0 && this->heard_ms_.has_value() && !this->comes_with_data_ &&
                              pause_ms >= STREAM_BURST_MS && pause_ms < SLOW_FRAME_MS;
  if (overtakes_sync && !(this->insists_() && this->timing_ == Timing::PROMPT)) {
    this->timing_ = Timing::LATE;
    this->streak_ = 0;
  }
  this->frames_ = std::min(this->frames_ + 1, 2);
}

bool StreamSync::take(const Packet &packet, uint32_t now_ms) {
  if (this->named_universe_ != 0 && this->named_universe_ != packet.sync_universe)
    return false;
  this->comes_with_data_ = packet.kind == Packet::Kind::DATA;
  this->judge_(now_ms);
  this->frames_at_sync_ = std::exchange(this->frames_, 0);
  this->heard_ms_ = now_ms;
  this->universe_ = packet.sync_universe;
  this->was_named_ = this->named_universe_ != 0;
  return this->timing_ != Timing::LATE;
}

void StreamSync::judge_(uint32_t now_ms) {
  if (this->comes_with_data_) {
    this->timing_ = Timing::UNKNOWN;
  } else if (this->frames_ == 0) {
    // Several frames and then several syncs: a beacon has let them go.
    if (this->frames_at_sync_ > 1 && this->heard_ms_.has_value() && now_ms - *this->heard_ms_ < PROMPT_MS)
      this->timing_ = Timing::LATE;
  } else if (this->timing_ == Timing::LATE) {
    // A sender may choose to sync later, but then always equally late. The wait for a beacon drifts.
    const uint32_t delay_ms = now_ms - this->data_ms_;
    if (this->streak_ == 0)
      this->first_delay_ms_ = delay_ms;
    const auto [shorter, longer] = std::minmax(delay_ms, this->first_delay_ms_);
    const bool is_prompt = delay_ms <= PROMPT_MS || longer - shorter <= JITTER_MS;
    this->streak_ = this->frames_ == 1 && is_prompt ? this->streak_ + 1 : 0;
    if (this->streak_ == STREAK_AFTER_LATE)
      this->timing_ = Timing::PROMPT_AGAIN;
  } else if (this->timing_ == Timing::UNKNOWN) {
    this->streak_ = this->frames_ == 1 ? this->streak_ + 1 : 0;
    if (this->streak_ >= FIRST_STREAK)
      this->timing_ = Timing::PROMPT;
  } else {
    this->streak_ = 0;
  }
}

void StreamSync::advance(uint32_t now_ms) {
  // Late syncs that have only paused with their data will be late again, so nothing may wait for them.
  const bool has_paused = this->timing_ == Timing::LATE && this->frames_ == 0;
  if (this->is_lost(now_ms) && (has_paused || !this->holds(now_ms))) {
    this->heard_ms_.reset();
    this->timing_ = Timing::UNKNOWN;
    this->streak_ = 0;
  }
}

// Frames wait only once a sync has come: LedFx names a universe whose sync may never reach us.
bool StreamSync::holds(uint32_t now_ms) const {
  // xLights sends syncs without naming them.
  const bool is_meant = this->named_universe_ == 0 ? !this->was_named_ : this->named_universe_ == this->universe_;
  return this->heard_ms_.has_value() && is_meant &&
         (this->is_lost(now_ms) ? this->insists_() : this->timing_ != Timing::LATE);
}

bool StreamSync::is_lost(uint32_t now_ms) const {
  return this->heard_ms_.has_value() && now_ms - *this->heard_ms_ >= LOSS_MS[index_of(this->sender_.protocol)];
}

}  // namespace esphome::tm_leds
