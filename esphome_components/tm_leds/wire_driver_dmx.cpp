#include "wire_driver_dmx.h"

#include <algorithm>

namespace esphome::tm_leds {

static constexpr uint64_t BITS_PER_SLOT = 11;
static constexpr uint64_t US_PER_S = 1000000;
// Packets are built piece by piece, so a high channel or a wide step costs no memory.
static constexpr size_t PIECE_SLOTS = 256;

static uint64_t divide_up(uint64_t dividend, uint64_t divisor) { return (dividend + divisor - 1) / divisor; }

void DmxBus::start(uint32_t now_us) {
  if (this->slots_ != 0)
    return;
  const uint64_t baud_rate = this->timing_.baud_rate;
  this->break_bits_ = divide_up(this->timing_.break_us * baud_rate, US_PER_S);
  this->mark_bits_ = divide_up(this->timing_.mark_after_break_us * baud_rate, US_PER_S);
  this->slots_ = this->least_slots_ = divide_up(this->timing_.min_packet_us * baud_rate, BITS_PER_SLOT * US_PER_S);
  for (const DmxDriver *driver : this->drivers_)
    this->slots_ = std::max(this->slots_, driver->last_channel_() + 1);
  for (const Slot &slot : this->single_slots_)
    this->slots_ = std::max<uint32_t>(this->slots_, slot.channel + 1);
  this->packet_us_ = this->duration_us_(this->slots_);
  this->watch_.started(this->line_->start(this->mark_bits_), now_us);
}

uint32_t DmxBus::duration_us_(uint32_t slots) const {
  return (slots * BITS_PER_SLOT + this->break_bits_ + this->mark_bits_) * US_PER_S / this->timing_.baud_rate;
}

void DmxBus::poll(uint32_t now_us) {
  if (this->watch_.poll(*this->line_, now_us)) {
    this->primed_ = false;
    this->has_fresh_slot_ = true;
    for (DmxDriver *driver : this->drivers_)
      driver->fresh_ = true;
  }
  this->probe_elapsed_us_ += now_us - this->polled_us_;
  this->polled_us_ = now_us;
  if (this->probe_channel_ != 0)
    this->advance_probe_();
}

void DmxBus::set_probe(const Probe &probe) {
  this->probe_ = probe;
  this->probe_elapsed_us_ = 0;
  this->advance_probe_();
}

void DmxBus::advance_probe_() {
  const uint32_t elapsed_ms = this->probe_elapsed_us_ / 1000;
  const bool steps = this->probe_.last_channel != 0;
  const uint32_t channel = this->probe_.first_channel + (steps ? elapsed_ms / this->probe_.period_ms : 0);
  const bool over = elapsed_ms >= this->probe_.duration_ms || (steps && channel > this->probe_.last_channel);
  this->probe_channel_ = over ? 0 : channel;
}

void DmxBus::transmit(uint32_t now_us) {
  if (this->watch_.busy())
    return;
  if (!this->primed_) {
    // The first packet needs a break too, and a UART sends one only behind slots that are still going out.
    // Chips that have heard a break before a restart take them for a short dark packet.
    const std::array<uint8_t, PIECE_SLOTS> filler{};
    this->primed_ = this->line_->send(std::span(filler).first(this->least_slots_), this->break_bits_);
    this->watch_.sent(this->primed_, now_us, this->duration_us_(this->least_slots_));
    return;
  }

  // Pacing counts from when the break was seen to be over, since a late refill can delay it.
  if (!this->idle_since_us_.has_value())
    this->idle_since_us_ = now_us;
  const uint32_t idle_us = now_us - *this->idle_since_us_;
  const bool fresh = this->has_fresh_slot_ || std::ranges::any_of(this->drivers_, &DmxDriver::pending);
  if (!fresh && !this->refresh_.is_due(now_us))
    return;
  // The packet must still reach the channel last probed, or its fixture would stay lit.
  const uint32_t slots =
      std::max<uint32_t>(this->slots_, std::max(this->probe_channel_, this->sent_probe_channel_) + 1);
  const uint32_t duration_us = slots == this->slots_ ? this->packet_us_ : this->duration_us_(slots);
  if (idle_us + duration_us < this->timing_.min_break_to_break_us)
    return;

  this->idle_since_us_.reset();
  // After a failure the line may hold half a packet, with no break behind it.
  this->primed_ = this->send_packet_(slots);
  this->watch_.sent(this->primed_, now_us, duration_us);
  if (!this->primed_)
    return;
  this->refresh_.sent(now_us);
  this->sent_probe_channel_ = this->probe_channel_;
  this->has_fresh_slot_ = false;
  for (DmxDriver *driver : this->drivers_)
    driver->fresh_ = false;
}

bool DmxBus::refresh_needs_fast_loop(uint32_t now_us, uint32_t sleep_us) const {
  return this->watch_.problem() == Problem::NONE && this->refresh_.needs_fast_loop(now_us, sleep_us, this->packet_us_);
}

bool DmxBus::send_packet_(uint32_t slots) {
  // The short piece goes first: the last must still be going out when its break is asked for.
  for (uint32_t first = 0; first < slots;) {
    // Slot 0, the start code, stays 0.
    std::array<uint8_t, PIECE_SLOTS> buffer{};
    const std::span<uint8_t> piece(buffer.data(), (slots - first - 1) % PIECE_SLOTS + 1);
    // A string that owns the probed channel overwrites this with what its budget allows.
    if (this->probe_channel_ != 0 && this->probe_channel_ - first < piece.size())
      piece[this->probe_channel_ - first] = 0xFF;
    for (const DmxDriver *driver : this->drivers_)
      driver->fill_(first, piece);
    // A probe leaves these alone: one may be a fog machine's.
    for (const Slot &slot : this->single_slots_) {
      if (slot.channel - first < piece.size())
        piece[slot.channel - first] = slot.value;
    }
    first += piece.size();
    if (!this->line_->send(piece, first == slots ? this->break_bits_ : 0))
      return false;
  }
  return true;
}

uint32_t DmxDriver::last_channel_() const {
  return this->chips_() == 0 ? 0 : this->fixture_(this->chips_() - 1).channel + BYTES_PER_PIXEL - 1;
}

size_t DmxDriver::first_reaching_(uint32_t channel) const {
  size_t low = 0;
  for (size_t high = this->chips_(); low != high;) {
    const size_t middle = (low + high) / 2;
    if (this->fixture_(middle).channel + BYTES_PER_PIXEL <= channel) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

std::optional<size_t> DmxDriver::byte_of(uint32_t channel) const {
  const size_t number = this->first_reaching_(channel);
  if (number == this->chips_() || channel < this->fixture_(number).channel)
    return std::nullopt;
  const Fixture fixture = this->fixture_(number);
  return fixture.chip * BYTES_PER_PIXEL + channel - fixture.channel;
}

void DmxDriver::fill_(uint32_t first_channel, std::span<uint8_t> slots) const {
  const size_t chips = this->chips_();
  for (size_t number = this->first_reaching_(first_channel); number < chips; number++) {
    const Fixture fixture = this->fixture_(number);
    if (fixture.channel >= first_channel + slots.size())
      return;
    const uint8_t *bytes = this->frame_.data() + fixture.chip * BYTES_PER_PIXEL;
    for (uint32_t output = 0; output < BYTES_PER_PIXEL; output++) {
      // A channel before the piece wraps round to a large number.
      const uint32_t slot = fixture.channel + output - first_channel;
      if (slot < slots.size())
        slots[slot] = bytes[output];
    }
  }
}

}  // namespace esphome::tm_leds
