#include "engine_pipeline.h"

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
  // A command does not queue behind a frame that it outdates.
  const bool replaces =
      this->engine_.change() == Change::COMMAND && this->output_.has_waiting_frame() && this->output_.can_write();
  if (!replaces && !this->wants_frame(now_us))
    return false;
  this->engine_.advance(now_ms);
  const Change change = this->engine_.take_change();
  if (change == Change::NONE && !this->is_moving_() && !this->output_.allowance_changed())
    return false;

  if (change == Change::COMMAND)
    this->writer_.release_current();
  const std::span<uint8_t> frame = this->output_.next_frame();
  const PerOutput<uint32_t> current_ua = this->writer_.write(this->engine_, this->currents_, now_ms, frame);
  this->written_probe_channel_ = this->probe_channel();
  if (this->written_probe_channel_ != 0) {
    std::ranges::fill(frame, 0);
    if (const auto byte = this->dmx_->byte_of(this->written_probe_channel_))
      frame[*byte] = 0xFF;
  }
  this->output_.commit(current_ua, change == Change::COMMAND);
  this->written_us_ = this->written_us_.value_or(now_us);
  return true;
}

void Pipeline::hand_over() {
  if (this->output_.hand_over())
    this->meter_.count_frame();
}

bool Pipeline::is_moving_() const {
  return this->engine_.is_moving() || (this->writer_.options().dither && this->engine_.summary().look.on);
}

bool Pipeline::is_settled() const {
  return this->engine_.change() == Change::NONE && !this->output_.has_waiting_frame() &&
         !this->output_.driver().pending() && !this->is_moving_();
}

}  // namespace esphome::tm_leds
