#include "engine_stream.h"

#include <cstring>
#include <utility>

namespace esphome::tm_leds {

using Frame = Feed::Frame;

// After this much silence E1.31 gives a source up, and Art-Net and the others a sync.
static constexpr uint32_t E131_LOSS_MS = 2500;
static constexpr PerProtocol<uint32_t> SYNC_LOSS_MS{2500, 2500, 4000};
// An E1.31 source repeats itself once a second.
static constexpr uint32_t KEEP_ALIVE_MS = 1100;
// The wait for the rest of a frame: over a stall of Wi-Fi, or only over a burst if the rest may never come.
static constexpr uint32_t STALL_MS = 250;
static constexpr uint32_t BURST_MS = 5;
static constexpr int16_t GONE_PRIORITY = -1;

void Stream::start(std::span<Rgb> pixels, std::function<void()> show) {
  this->feed_.pixels = pixels;
  this->show_ = std::move(show);
  this->engine_.attach_feed(&this->feed_);
}

void Stream::set_allowed(bool allowed) {
  this->is_allowed_ = allowed;
  if (!allowed) {
    this->uncover_();
    this->sender_.reset();
  }
}

bool Stream::allows(uint32_t address) const {
  const auto holds = [address](const Network &network) { return (address & network.mask) == network.address; };
  return this->networks_.empty() || std::ranges::any_of(this->networks_, holds);
}

bool Stream::take(const Packet &packet, Peer from, uint32_t now_ms) {
  const Sender sender{packet.protocol, from.address, packet.source_id};
  const Piece piece = packet.kind == Packet::Kind::SYNC ? Piece{} : this->piece_of_(packet);
  const bool is_ours = piece.count != 0;
  if (!this->is_allowed_ || !this->allows(from.address)) {
    this->feed_.dropped += is_ours;
    return is_ours;
  }

  if (is_ours && packet.kind == Packet::Kind::END) {
    if (this->sender_ != sender) {
      this->rival_ms_.reset();
    } else if (this->priority_ != GONE_PRIORITY) {
      this->lose_sender_(now_ms);
    }
  } else if (is_ours) {
    if (this->admit_(sender, packet, now_ms) && this->is_in_order_(packet, now_ms) && !this->feed_.is_muted) {
      this->port_ = from.port;
      this->add_(piece, packet, now_ms);
    } else {
      this->feed_.dropped++;
    }
    if (this->sender_ == sender)
      this->heard_ms_ = now_ms;
  }
  // A push that comes with another string's data ends our frame only if that came from the same socket.
  if (packet.kind == Packet::Kind::SYNC || (packet.pushes && from.port == this->port_))
    this->take_sync_(sender, packet, now_ms);
  return is_ours;
}

Stream::Piece Stream::piece_of_(const Packet &packet) const {
  const StreamInput &input = this->input(packet.protocol);
  uint32_t start = packet.offset;
  uint32_t end = start + packet.data.size();
  if (packet.protocol != Protocol::DDP) {
    if (!input.has_universe(packet.universe))
      return {};
    start = (packet.universe - input.first_universe) * input.channels_per_universe;
    end = start + input.channels_per_universe;
  }
  const uint32_t first = std::max(start, input.first_channel);
  end = std::min<uint32_t>(end, input.first_channel + this->feed_.pixels.size_bytes());
  if (first >= end)
    return {};
  const auto bytes = packet.data.subspan(std::min<size_t>(first - start, packet.data.size()));
  return {first - input.first_channel, end - first, bytes.first(std::min<size_t>(end - first, bytes.size()))};
}

bool Stream::admit_(const Sender &sender, const Packet &packet, uint32_t now_ms) {
  if (this->sender_ != sender) {
    const bool is_held = this->sender_.has_value() && packet.priority <= this->priority_ &&
                         (this->sender_->protocol != Protocol::E131 || now_ms - this->heard_ms_ < E131_LOSS_MS);
    if (is_held) {
      this->rival_ms_ = now_ms;
      return false;
    }
    // The one that is outranked may go on sending, and then gets the string back.
    const bool outranks = this->sender_.has_value() && this->priority_ != GONE_PRIORITY;
    this->rival_ms_ = outranks ? std::optional(this->heard_ms_) : std::nullopt;
    this->feed_.is_muted &= outranks;
    this->feed_.dropped += std::exchange(this->feed_.buffered, 0);
    this->feed_.frame = Frame::ARRIVING;
    memset(this->feed_.pixels.data(), 0, this->feed_.pixels.size_bytes());
    this->sender_ = sender;
    this->has_sequence_.reset();
    this->progress_ = {};
    this->sends_parts_ = false;
  }
  this->priority_ = packet.priority;
  this->sync_universe_ = packet.sync_universe;
  this->forces_sync_ = packet.forces_sync;
  return true;
}

bool Stream::is_in_order_(const Packet &packet, uint32_t now_ms) {
  if (packet.protocol == Protocol::DDP || !packet.sequence.has_value())
    return true;
  const size_t index = packet.universe - this->input(packet.protocol).first_universe;
  const uint8_t behind = this->sequences_[index] - *packet.sequence;
  // Art-Net has no end, so a sender that starts again is known only by its pause. Some never count on.
  const bool is_artnet = packet.protocol == Protocol::ARTNET;
  if (is_artnet && now_ms - this->heard_ms_ >= STALL_MS)
    this->has_sequence_.reset();
  if (this->has_sequence_[index] && behind < 20 && !(is_artnet && behind == 0))
    return false;
  this->has_sequence_[index] = true;
  this->sequences_[index] = *packet.sequence;
  return true;
}

void Stream::add_(const Piece &piece, const Packet &packet, uint32_t now_ms) {
  Feed &feed = this->feed_;
  const bool awaits_sync = this->awaits_sync_(now_ms);
  if (this->progress_.channels != 0 && this->begins_frame_(piece, packet, now_ms) && !awaits_sync)
    this->finish_frame_();
  if (feed.frame == Frame::WHOLE)
    feed.dropped += std::exchange(feed.buffered, 0);

  if (!piece.bytes.empty())
    memcpy(reinterpret_cast<uint8_t *>(feed.pixels.data()) + piece.first, piece.bytes.data(), piece.bytes.size());
  feed.frame = Frame::ARRIVING;
  feed.buffered++;
  const Progress &was = this->progress_;
  this->progress_ = {std::min<uint32_t>(was.channels + piece.count, feed.pixels.size_bytes()),
                     was.channels == 0 ? piece.first : was.first_piece, piece.first, packet.sequence};
  if (this->progress_.channels == feed.pixels.size_bytes() && !awaits_sync)
    this->finish_frame_();
}

// A piece comes again, or the sender goes back after a pause. Within a burst, any order will do.
bool Stream::begins_frame_(const Piece &piece, const Packet &packet, uint32_t now_ms) const {
  const Progress &progress = this->progress_;
  const bool has_same_number = packet.sequence.has_value() && packet.sequence == progress.sequence;
  return piece.first == progress.first_piece || piece.first == progress.last_piece ||
         (piece.first < progress.last_piece && now_ms - this->heard_ms_ >= BURST_MS && !has_same_number);
}

void Stream::take_sync_(const Sender &sender, const Packet &packet, uint32_t now_ms) {
  const bool has_sender = this->sender_.has_value();
  const bool is_named = has_sender && this->sync_universe_ != 0;
  if ((has_sender && this->sender_ != sender) || (is_named && this->sync_universe_ != packet.sync_universe))
    return;
  this->sync_ = {sender, now_ms, packet.sync_universe, is_named};
  if (this->progress_.channels != 0 && !this->feed_.is_muted)
    this->finish_frame_();
}

bool Stream::Sync::is_lost(uint32_t now_ms) const {
  return now_ms - this->at_ms >= SYNC_LOSS_MS[index_of(this->sender.protocol)];
}

// Frames wait only once a sync has come: LedFx names a universe whose sync may never reach us.
bool Stream::awaits_sync_(uint32_t now_ms) const {
  if (!this->sync_.has_value() || this->sender_ != this->sync_->sender)
    return false;
  const Sync &sync = *this->sync_;
  // xLights sends syncs without naming them.
  return (!sync.is_lost(now_ms) || this->insists_on_sync_()) &&
         (this->sync_universe_ == 0 ? !sync.was_named : this->sync_universe_ == sync.universe);
}

bool Stream::insists_on_sync_() const { return this->sync_universe_ != 0 && !this->forces_sync_; }

// The wait may have no end. So between the sender's frames, the budget and overlays may read the buffer.
void Stream::lose_sync_(uint32_t now_ms) {
  if (!this->awaits_sync_(now_ms)) {
    this->sync_.reset();
  } else if (this->feed_.frame == Frame::ARRIVING && now_ms - this->heard_ms_ >= BURST_MS) {
    this->feed_.frame = Frame::READ;
    this->feed_.dropped += std::exchange(this->feed_.buffered, 0);
  }
}

void Stream::finish_frame_() {
  this->sends_parts_ = std::exchange(this->progress_, {}).channels < this->feed_.pixels.size_bytes();
  this->feed_.frame = Frame::WHOLE;
  this->feed_.covers = true;
  this->show_();
}

void Stream::advance(uint32_t now_ms) {
  if (this->sync_.has_value() && this->sync_->is_lost(now_ms))
    this->lose_sync_(now_ms);
  if (!this->sender_.has_value())
    return;
  const uint32_t silence_ms = now_ms - this->heard_ms_;
  const uint32_t timeout_ms = this->input(this->sender_->protocol).timeout_ms;
  if (this->feed_.is_muted) {
    this->uncover_();
  } else if (this->progress_.channels != 0 && !this->awaits_sync_(now_ms) &&
             silence_ms >= (this->sends_parts_ ? BURST_MS : std::min(STALL_MS, timeout_ms / 2))) {
    this->finish_frame_();
  }
  if (silence_ms >= timeout_ms)
    this->lose_sender_(now_ms);
}

// While another sender is waiting, the last frame stays, so that the looks do not flash up in between.
void Stream::lose_sender_(uint32_t now_ms) {
  const std::optional<uint32_t> rival_ms = std::exchange(this->rival_ms_, std::nullopt);
  this->sync_.reset();
  this->has_sequence_.reset();
  if (rival_ms.has_value() && now_ms - *rival_ms < KEEP_ALIVE_MS && !this->feed_.is_muted) {
    this->priority_ = GONE_PRIORITY;
    this->heard_ms_ = now_ms;
  } else {
    this->uncover_();
    this->sender_.reset();
  }
}

void Stream::uncover_() {
  this->feed_.dropped += std::exchange(this->feed_.buffered, 0);
  this->progress_ = {};
  if (std::exchange(this->feed_.covers, false))
    this->engine_.note_change(Engine::Change::COMMAND);
}

}  // namespace esphome::tm_leds
