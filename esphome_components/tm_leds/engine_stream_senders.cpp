#include "engine_stream_senders.h"

#include <utility>

namespace esphome::tm_leds {

// After this much silence E1.31 gives a source up.
static constexpr uint32_t E131_LOSS_MS = 2500;
// An E1.31 source repeats itself once a second.
static constexpr uint32_t KEEP_ALIVE_MS = 1100;

// All installations of xLights have one source id, so the address counts too.
static uint32_t key_of(const Sender &sender) { return sender.id + sender.address * 2654435761U; }

void StreamSenders::make_room(Protocol protocol, const StreamInput &input) {
  const size_t count = protocol == Protocol::DDP ? DDP_LANES : input.universe_count;
  if (count > this->lanes_.size())
    this->lanes_ = std::vector<Lane>(count);
}

StreamSenders::Verdict StreamSenders::admit(const Sender &sender, const Packet &packet, size_t lane_index,
                                            uint32_t now_ms) {
  const bool begins = this->is_vacant_ || (this->lead_ != sender && !this->shares_string_with_(sender, now_ms));
  if (begins) {
    if (!this->yields_string_(packet.priority, now_ms)) {
      this->rival_ms_ = now_ms;
      return Verdict::REFUSED;
    }
    this->begin_(sender);
  }

  Lane &lane = this->lanes_[lane_index];
  const uint32_t owner = packet.protocol == Protocol::DDP ? packet.offset : key_of(sender);
  const bool is_known = lane.is_held_by(owner);
  if (packet.protocol == Protocol::E131 && !is_known && !this->claim_(lane, sender, packet.priority, now_ms))
    return Verdict::REFUSED;
  const uint32_t since_ms = now_ms - std::exchange(lane.heard_ms, now_ms);
  lane.owner = owner;
  lane.priority = packet.priority;
  this->heard_ms_ = now_ms;
  if (this->lead_ != sender && !this->has(this->lead_.value_or(sender)))
    this->lead_ = sender;

  const uint8_t number = packet.sequence.value_or(0);
  this->look_for_shared_counter_(lane_index, number);
  if (!is_known || !packet.sequence.has_value()) {
    lane.numbering = Numbering(number);
  } else if (lane.numbering.is_late(packet.protocol, number, since_ms, this->shares_counter_)) {
    return Verdict::LATE;
  }
  return begins ? Verdict::BEGINS : Verdict::ADMITTED;
}

bool StreamSenders::shares_string_with_(const Sender &sender, uint32_t now_ms) const {
  return sender.protocol == Protocol::E131 && this->lead_.has_value() && this->lead_->protocol == Protocol::E131 &&
         (this->silence_ms(now_ms) < E131_LOSS_MS || this->has(sender));
}

bool StreamSenders::yields_string_(uint8_t priority, uint32_t now_ms) const {
  if (!this->lead_.has_value() || this->is_vacant_ ||
      (this->lead_->protocol == Protocol::E131 && this->silence_ms(now_ms) >= E131_LOSS_MS))
    return true;
  const auto withstands = [priority](const Lane &lane) { return lane.is_held() && lane.priority >= priority; };
  return std::ranges::none_of(this->lanes_, withstands);
}

void StreamSenders::begin_(const Sender &sender) {
  // The one that is outranked may go on sending, and then gets the string back.
  const bool outranks = this->lead_.has_value() && !this->is_vacant_;
  this->rival_ms_ = outranks ? std::optional(this->heard_ms_) : std::nullopt;
  this->lead_ = sender;
  this->is_vacant_ = this->shares_counter_ = false;
  this->last_lane_ = this->lanes_.size();
  std::ranges::fill(this->lanes_, Lane{});
}

bool StreamSenders::claim_(Lane &lane, const Sender &sender, uint8_t priority, uint32_t now_ms) {
  if (!lane.is_held() || !this->was_heard_(lane, E131_LOSS_MS, now_ms))
    return true;
  this->rival_ms_ = now_ms;
  return priority > lane.priority || (priority == lane.priority && this->lead_ == sender);
}

bool StreamSenders::was_heard_(const Lane &lane, uint32_t within_ms, uint32_t now_ms) const {
  const auto is_recent = [&](const Lane &each) {
    return each.is_held_by(lane.owner) && now_ms - each.heard_ms < within_ms;
  };
  return is_recent(lane) || std::ranges::any_of(this->lanes_, is_recent);
}

// A counter that runs on from one universe to the next counts packets, and maybe other devices' too.
void StreamSenders::look_for_shared_counter_(size_t lane, uint8_t number) {
  this->shares_counter_ |= lane > this->last_lane_ && number == this->last_number_ + 1;
  this->last_lane_ = lane;
  this->last_number_ = number;
}

bool StreamSenders::end(const Sender &sender, size_t lane_index) {
  if (!this->lead_.has_value() || this->is_vacant_)
    return false;
  Lane &lane = this->lanes_[lane_index];
  if (this->lead_->protocol == Protocol::E131 && lane.owner == key_of(sender)) {
    lane.priority = Lane::ENDED;
    return std::ranges::none_of(this->lanes_, &Lane::is_held);
  }
  if (!this->has(sender))
    this->rival_ms_.reset();
  return false;
}

bool StreamSenders::expire(size_t lane_index, uint32_t timeout_ms, uint32_t now_ms) {
  Lane &lane = this->lanes_[lane_index];
  if (lane.priority == Lane::FREE || this->is_vacant_ || this->has_rival(now_ms) ||
      (lane.is_held() && this->was_heard_(lane, timeout_ms, now_ms)))
    return false;
  lane.priority = Lane::FREE;
  return true;
}

bool StreamSenders::hand_on(uint32_t now_ms) {
  this->is_vacant_ = this->has_rival(now_ms);
  this->rival_ms_.reset();
  this->heard_ms_ = now_ms;
  return this->is_vacant_;
}

bool StreamSenders::has(const Sender &sender) const {
  if (!this->lead_.has_value() || this->lead_->protocol != Protocol::E131)
    return this->lead_ == sender;
  const auto is_its = [key = key_of(sender)](const Lane &lane) { return lane.is_held_by(key); };
  return sender.protocol == Protocol::E131 && std::ranges::any_of(this->lanes_, is_its);
}

bool StreamSenders::has_rival(uint32_t now_ms) const {
  return this->rival_ms_.has_value() && now_ms - *this->rival_ms_ < KEEP_ALIVE_MS;
}

}  // namespace esphome::tm_leds
