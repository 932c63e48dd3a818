#include "engine_pipeline.h"

#include <utility>

namespace esphome::tm_leds {

using Change = Engine::Change;

void Pipeline::start(uint32_t now_us) { this->output_.start(this->wiring().to_wire(this->currents_.set_ua()), now_us); }

bool Pipeline::wants_frame(uint32_t now_us) {
  if (this->is_frame_due(now_us, 0))
    this->written_us_.reset();
  return !this->written_us_.has_value() && !this->output_.has_waiting_frame() && this->output_.can_write();
}

bool Pipeline::write_frame(uint32_t now_us, uint32_t now_ms) {
  if (this->probe_channel() != this->written_probe_channel_)
    this->engine_.note_change(Change::COMMAND);
  if (!this->replaces_waiting_frame_(now_us) && !this->wants_frame(now_us))
    return false;
  this->engine_.advance(now_ms);
  Feed *feed = this->engine_.shown_feed();
  if (feed != nullptr && feed->frame == Feed::Frame::ARRIVING && !this->engine_.parts().rest().overlay.is_active())
    return false;
  const Change change = this->engine_.take_change();
  const bool is_new = feed == nullptr ? change != Change::NONE : change == Change::COMMAND || this->has_new_feed_();
  if (!is_new && !this->is_moving_() && !this->output_.allowance_changed())
    return false;
  if (feed != nullptr && feed->frame == Feed::Frame::WHOLE) {
    feed->frame = Feed::Frame::READ;
    feed->dropped += std::exchange(feed->waiting, std::exchange(feed->buffered, 0));
  }

  if (change == Change::COMMAND)
    this->writer_.release_current();
  this->written_probe_channel_ = this->probe_channel();
  const std::span<uint8_t> frame =
      this->output_.next_frame(this->written_probe_channel_ != 0 || this->engine_.parts().rest().overlay.by_chips);
  const PerOutput<uint32_t> current_ua = this->writer_.write(this->engine_, this->currents_, now_ms, frame);
  if (this->written_probe_channel_ != 0) {
    std::ranges::fill(frame, 0);
    if (const auto byte = this->dmx_->byte_of(this->written_probe_channel_))
      frame[*byte] = 0xFF;
  }
  this->output_.commit(current_ua, change == Change::COMMAND);
  this->written_us_ = this->written_us_.value_or(now_us);
  this->outdated_us_.reset();
  return true;
}

// A command does not queue behind a frame that it outdates. A stream's frame does for half a frame's
// time, so that jitter loses none.
bool Pipeline::replaces_waiting_frame_(uint32_t now_us) {
  if (!this->output_.has_waiting_frame() || !this->output_.can_write())
    return false;
  if (this->engine_.change() == Change::COMMAND)
    return true;
  if (!this->has_new_feed_())
    return false;
  this->outdated_us_ = this->outdated_us_.value_or(now_us);
  return now_us - *this->outdated_us_ >= this->frame_us() / 2;
}

void Pipeline::hand_over() {
  if (!this->output_.hand_over())
    return;
  this->meter_.count_frame();
  if (Feed *feed = this->engine_.feed())
    feed->shown += std::exchange(feed->waiting, 0);
}

bool Pipeline::has_new_feed_() const {
  const Feed *feed = this->engine_.shown_feed();
  return feed != nullptr && feed->frame == Feed::Frame::WHOLE;
}

bool Pipeline::is_moving_() const {
  return this->engine_.is_moving() ||
         (this->writer_.options().dither && this->engine_.shown_feed() == nullptr && this->engine_.summary().look.on);
}

bool Pipeline::is_settled() const {
  return this->engine_.change() == Change::NONE && !this->output_.has_waiting_frame() &&
         !this->output_.driver().pending() && !this->is_moving_() && !this->has_new_feed_();
}

}  // namespace esphome::tm_leds
