#include "engine_stream_assembly.h"

#include <utility>

namespace esphome::tm_leds {

// Shorter even pauses are a sender that spaces out one frame's packets.
static constexpr uint32_t SHORTEST_BEAT_MS = 15;
// One pause of a frame's length may be a stall.
static constexpr uint8_t SURE_BEATS = 2;

bool FrameAssembly::is_echo(const StreamPiece &piece, uint32_t now_ms) const {
  return piece.first == this->first_ && piece.count == this->count_ && this->silence_ms(now_ms) < STREAM_BURST_MS;
}

// A piece comes again, or the sender goes back after a pause. Within a burst, any order will do.
bool FrameAssembly::begins_frame(const StreamPiece &piece, uint8_t number, uint32_t now_ms) const {
  const Frame &frame = this->frame_;
  if (this->is_empty())
    return false;
  if (this->is_whole() || piece.first == frame.first_piece || piece.first == this->first_ ||
      (frame.is_in_order && piece.first < this->first_))
    return true;
  if (this->silence_ms(now_ms) < STREAM_BURST_MS)
    return false;
  return this->is_shuffled_ ? number == 0 || number != this->number_ : piece.first < this->first_;
}

void FrameAssembly::add(const StreamPiece &piece, uint8_t number, uint32_t now_ms) {
  const uint32_t pause_ms = this->silence_ms(now_ms);
  this->learn_(piece, pause_ms);

  Frame &frame = this->frame_;
  if (this->is_empty()) {
    frame.first_piece = piece.first;
  } else if (pause_ms >= STREAM_BURST_MS) {
    frame.has_pause = true;
  }
  frame.is_in_order &= piece.first == frame.channels;
  frame.channels = std::min(frame.channels + piece.count, this->channels_);
  this->run_ = piece.first == 0 || piece.first == this->run_ ? piece.first + piece.count : 0;
  this->first_ = piece.first;
  this->count_ = piece.count;
  this->number_ = number;
  this->added_ms_ = now_ms;
}

// Only the next piece tells why a frame was short: after a stall, it goes on where the last one stopped.
// So it does if the sender changes one universe after another, but then the pauses keep the frames' beat.
void FrameAssembly::learn_(const StreamPiece &piece, uint32_t pause_ms) {
  const bool goes_on = this->run_ != 0 && piece.first == this->run_ && pause_ms < STALL_MS;
  bool has_skipped = std::exchange(this->ended_short_, false) && !goes_on;
  if (pause_ms >= STREAM_BURST_MS || piece.first == 0) {
    const auto [shorter, longer] = std::minmax({pause_ms, std::exchange(this->pause_ms_, pause_ms)});
    if (shorter < SHORTEST_BEAT_MS || longer - shorter > longer / 4) {
      this->beats_ = 0;
    } else if (goes_on) {
      this->beats_ = std::min<int>(this->beats_ + 1, SURE_BEATS);
      has_skipped = this->beats_ == SURE_BEATS;
    }
  }
  if (has_skipped)
    this->skips_ = std::min(this->skips_ + (pause_ms >= STALL_MS ? SKIP_BEFORE_SILENCE : SKIP), UINT8_MAX);
}

void FrameAssembly::end_frame() {
  if (this->is_whole()) {
    this->is_shuffled_ = !this->frame_.is_in_order;
    if (!this->frame_.has_pause)
      this->beats_ = 0;
  }
  this->ended_short_ = !this->is_whole() && this->run_ != this->channels_;
  if (!this->ended_short_ && this->beats_ != SURE_BEATS)
    this->skips_ -= this->skips_ != 0;
  this->frame_ = {};
}

// A stall cuts a frame off. It leaves no hole in one, unless the sender keeps no order.
bool FrameAssembly::may_be_stalled() const {
  return !this->sender_skips() && (this->frame_.is_in_order || this->is_shuffled_);
}

}  // namespace esphome::tm_leds
