#include "engine_stream.h"

#include <cstring>
#include <utility>

namespace esphome::tm_leds {

using Frame = Feed::Frame;
using Kind = Packet::Kind;
using Verdict = StreamSenders::Verdict;

static constexpr uint32_t SWEEP_INTERVAL_MS = 100;

// A packet's data is seldom aligned with the pixels, and a small memcpy() then loops once for each byte.
static void copy_channels(std::span<const uint8_t> bytes, uint8_t *to) {
  const uint8_t *from = bytes.data();
  for (const uint8_t *end = from + bytes.size() / 4 * 4; from != end; from += 4, to += 4) {
    to[0] = from[0];
    to[1] = from[1];
    to[2] = from[2];
    to[3] = from[3];
  }
  std::copy_n(from, bytes.size() % 4, to);
}

void Stream::set_input(Protocol protocol, const StreamInput &input) {
  this->inputs_[index_of(protocol)] = input;
  this->senders_.make_room(protocol, input);
}

void Stream::start(std::span<Rgb> pixels, std::function<void()> show) {
  this->feed_.pixels = pixels;
  this->show_ = std::move(show);
  this->engine_.attach_feed(&this->feed_);
}

void Stream::set_allowed(bool allowed) {
  this->is_allowed_ = allowed;
  if (!allowed) {
    this->uncover_();
    this->senders_.clear();
    this->sync_ = {};
  }
}

bool Stream::allows(uint32_t address) const {
  const auto holds = [address](const Network &network) { return (address & network.mask) == network.address; };
  return this->networks_.empty() || std::ranges::any_of(this->networks_, holds);
}

bool Stream::take(const Packet &packet, Peer from, uint32_t now_ms) {
  const Sender sender{packet.protocol, from.address, packet.source_id};
  const StreamInput &input = this->input(packet.protocol);
  const StreamPiece piece = packet.kind == Kind::SYNC ? StreamPiece{} : input.piece_of(packet, this->channel_count_());
  const bool is_ours = piece.count != 0;
  if (!this->is_allowed_ || !this->allows(from.address)) {
    this->feed_.dropped += is_ours;
    return is_ours;
  }

  if (is_ours && packet.kind == Kind::END) {
    if (this->senders_.end(sender, packet.universe - input.first_universe))
      this->lose_senders_(now_ms);
  } else if (is_ours) {
    if (!this->take_data_(sender, packet, piece, now_ms)) {
      this->feed_.dropped++;
      return true;
    }
    this->port_ = from.port;
  }
  // A push that comes with another string's data ends our frame only if that came from the same socket.
  if (packet.kind == Kind::SYNC || (packet.pushes && from.port == this->port_))
    this->take_sync_(sender, packet, now_ms);
  return is_ours;
}

bool Stream::take_data_(const Sender &sender, const Packet &packet, const StreamPiece &piece, uint32_t now_ms) {
  const size_t lane = packet.protocol == Protocol::DDP ? StreamSenders::lane_at(piece.first)
                                                       : packet.universe - this->input(packet.protocol).first_universe;
  const Verdict verdict = this->senders_.admit(sender, packet, lane, now_ms);
  if (verdict == Verdict::BEGINS) {
    // A string that was switched off stays so for a sender that only outranks the last one.
    this->feed_.is_muted &= this->senders_.has_rival(now_ms);
    this->drop_buffered_();
    this->feed_.frame = Frame::ARRIVING;
    memset(this->channel_(0), 0, this->channel_count_());
    this->assembly_ = FrameAssembly(this->channel_count_());
    this->is_released_ = false;
  }
  if (verdict == Verdict::REFUSED || verdict == Verdict::LATE || this->feed_.is_muted)
    return false;

  this->sync_.follow(this->senders_.lead().value_or(sender));
  this->sync_.note_data(packet, now_ms);
  // A packet that the network has doubled must not pass for the start of the next frame.
  if (this->assembly_.is_echo(piece, now_ms) &&
      std::equal(piece.bytes.begin(), piece.bytes.end(), this->channel_(piece.first))) {
    this->feed_.dropped++;
  } else {
    this->add_(piece, packet, now_ms);
  }
  return true;
}

void Stream::add_(const StreamPiece &piece, const Packet &packet, uint32_t now_ms) {
  FrameAssembly &assembly = this->assembly_;
  const uint8_t number = packet.sequence.value_or(0);
  if (assembly.is_empty()) {
    this->sync_.note_frame(assembly.silence_ms(now_ms));
  } else if (assembly.begins_frame(piece, number, now_ms)) {
    this->sync_.note_frame(assembly.silence_ms(now_ms));
    if (this->is_held_(now_ms)) {
      this->end_frame_();
    } else {
      this->show_frame_();
    }
  }
  if (this->feed_.frame == Frame::WHOLE)
    this->drop_buffered_();

  copy_channels(piece.bytes, this->channel_(piece.first));
  this->feed_.frame = Frame::ARRIVING;
  this->feed_.buffered++;
  assembly.add(piece, number, now_ms);
  if (assembly.is_whole() && !this->is_held_(now_ms))
    this->show_frame_();
}

void Stream::take_sync_(const Sender &sender, const Packet &packet, uint32_t now_ms) {
  const std::optional<Sender> &lead = this->senders_.lead();
  if (lead.has_value() && !this->senders_.has(sender))
    return;
  this->sync_.follow(lead.value_or(sender));
  if (!this->sync_.take(packet, now_ms) || this->assembly_.is_empty() || this->feed_.is_muted)
    return;
  // A late sync can land among a frame's packets. So a part is shown at once only if no more is to be expected.
  if (this->assembly_.is_whole() || this->assembly_.silence_ms(now_ms) >= STREAM_BURST_MS || this->sync_.ends_data() ||
      (this->sync_.is_in_step() && this->assembly_.sender_skips())) {
    this->show_frame_();
  } else {
    this->is_released_ = true;
  }
}

void Stream::end_frame_() {
  this->assembly_.end_frame();
  this->is_released_ = false;
}

void Stream::show_frame_() {
  if (!this->assembly_.is_empty())
    this->end_frame_();
  this->feed_.frame = Frame::WHOLE;
  this->feed_.covers = true;
  this->show_();
}

void Stream::advance(uint32_t now_ms) {
  this->sync_.advance(now_ms);
  const std::optional<Sender> lead = this->senders_.lead();
  if (!lead.has_value())
    return;
  const FrameAssembly &assembly = this->assembly_;
  const uint32_t timeout_ms = this->input(lead->protocol).timeout_ms;
  const uint32_t silence_ms = assembly.silence_ms(now_ms);
  if (this->feed_.is_muted) {
    this->uncover_();
  } else if (this->is_held_(now_ms)) {
    // The wait may have no end. So between the sender's frames, the budget and overlays may read the buffer.
    if (this->sync_.is_lost(now_ms) && this->feed_.frame == Frame::ARRIVING && silence_ms >= STREAM_BURST_MS) {
      this->feed_.frame = Frame::READ;
      this->drop_buffered_();
    }
  } else if (!assembly.is_empty()) {
    const bool waits_long = assembly.may_be_stalled() && !this->is_released_;
    const uint32_t wait_ms = waits_long ? std::min(FrameAssembly::STALL_MS, timeout_ms / 2) : STREAM_BURST_MS;
    if (assembly.is_whole() || silence_ms >= wait_ms)
      this->show_frame_();
  }

  if (this->senders_.silence_ms(now_ms) >= timeout_ms) {
    this->lose_senders_(now_ms);
  } else if (lead->protocol == Protocol::E131 && now_ms - this->swept_ms_ >= SWEEP_INTERVAL_MS) {
    this->swept_ms_ = now_ms;
    this->darken_lost_universes_(now_ms);
  }
}

void Stream::darken_lost_universes_(uint32_t now_ms) {
  const StreamInput &input = this->input(Protocol::E131);
  bool has_changed = false;
  for (uint16_t lane = 0; lane < input.universe_count; lane++) {
    if (!this->senders_.expire(lane, input.timeout_ms, now_ms))
      continue;
    const Packet packet{.protocol = Protocol::E131, .universe = static_cast<uint16_t>(input.first_universe + lane)};
    const StreamPiece piece = input.piece_of(packet, this->channel_count_());
    memset(this->channel_(piece.first), 0, piece.count);
    has_changed = true;
  }
  if (has_changed && this->feed_.covers && this->assembly_.is_empty())
    this->show_frame_();
}

// While another sender is waiting, the last frame stays, so that the looks do not flash up in between.
void Stream::lose_senders_(uint32_t now_ms) {
  if (this->feed_.is_muted || !this->senders_.hand_on(now_ms)) {
    this->uncover_();
    this->senders_.clear();
  }
  this->sync_ = {};
}

void Stream::uncover_() {
  this->drop_buffered_();
  this->assembly_ = FrameAssembly(this->channel_count_());
  this->is_released_ = false;
  if (std::exchange(this->feed_.covers, false))
    this->engine_.note_change(Engine::Change::COMMAND);
}

void Stream::drop_buffered_() { this->feed_.dropped += std::exchange(this->feed_.buffered, 0); }

}  // namespace esphome::tm_leds
