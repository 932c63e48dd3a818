#include "wire_line_host.h"

#include <algorithm>
#include <cstdlib>

namespace esphome::tm_leds {

static constexpr uint64_t NS_PER_S = 1000000000;
static constexpr uint32_t CLOCK_MHZ = 80;
static constexpr uint32_t FAULTY_FRAME = 4;

bool HostWire::has_fault_(const char *fault) const {
  const char *faults = getenv("TM_LEDS_FAULT");
  const std::string listed = std::string(",") + (faults == nullptr ? "" : faults) + ",";
  return std::ranges::any_of(this->light_ids_, [&](const std::string &id) {
    return listed.find("," + id + ":" + fault + ",") != std::string::npos;
  });
}

bool HostWire::open_(std::span<const bool> idle_levels) {
  this->trace_.open(this->light_ids_, idle_levels);
  this->stalls_ = this->has_fault_("stall") || this->has_fault_("stall_once");
  return !this->has_fault_("start");
}

uint64_t HostWire::next_start_ns_() const { return std::max(monotonic_ns(), this->end_ns_); }

void HostWire::end_frame_(uint64_t end_ns) {
  this->end_ns_ = end_ns;
  this->frames_++;
  if (this->trace_.is_open())
    this->trace_.end_frame(end_ns);
}

bool HostWire::busy_() const {
  return monotonic_ns() < this->end_ns_ || (this->stalls_ && this->frames_ >= FAULTY_FRAME);
}

void HostWire::restart_() { this->stalls_ = this->has_fault_("stall"); }

namespace {

/// Steps through the halves of a frame's symbols, refilling as the smallest RMT memory would.
class SymbolReader {
 public:
  explicit SymbolReader(const PulseEncoder &encoder) : encoder_(&encoder) {}

  bool next() {
    this->start_ticks = this->end_ticks;
    if (this->half_ == 2 * this->count_) {
      bool done = false;
      this->count_ = this->encoder_->encode(this->written_, std::size(this->symbols_), this->symbols_, &done);
      this->written_ += this->count_;
      this->half_ = 0;
      if (done)
        return false;
    }
    const uint32_t half = this->symbols_[this->half_ / 2] >> (this->half_ % 2 * 16);
    this->half_++;
    this->level = (half & PulseEncoder::LEVEL_BIT) != 0;
    this->end_ticks += half & (PulseEncoder::LEVEL_BIT - 1);
    return true;
  }

  uint64_t start_ticks{0};
  uint64_t end_ticks{0};
  bool level{false};

 protected:
  const PulseEncoder *encoder_;
  uint32_t symbols_[24]{};
  size_t written_{0};
  size_t count_{0};
  size_t half_{0};
};

}  // namespace

bool HostPulseLine::start(const PulseTiming &timing) {
  for (PulseEncoder &encoder : this->encoders_)
    encoder.configure(timing, CLOCK_MHZ * 1000000);
  this->is_often_late_ = this->has_fault_("late");
  this->is_late_once_ = this->has_fault_("late_once");
  return this->open_({this->invert_, this->signals_});
}

bool HostPulseLine::send(const PulseFrame &data, const PulseFrame &backup) {
  this->encoders_[0].set_frame(data);
  this->encoders_[1].set_frame(backup);
  const uint64_t start_ns = this->next_start_ns_();
  const auto time_ns = [start_ns](uint64_t ticks) { return start_ns + ticks * 1000 / CLOCK_MHZ; };

  SymbolReader readers[] = {SymbolReader(this->encoders_[0]), SymbolReader(this->encoders_[1])};
  bool running[] = {readers[0].next(), this->signals_ == 2 && readers[1].next()};
  bool levels[] = {false, false};
  while (running[0] || running[1]) {
    const size_t signal = !running[0] || (running[1] && readers[1].start_ticks < readers[0].start_ticks) ? 1 : 0;
    SymbolReader &reader = readers[signal];
    if (this->trace_.is_open() && reader.level != levels[signal]) {
      levels[signal] = reader.level;
      this->trace_.set(time_ns(reader.start_ticks), signal, reader.level != this->invert_[signal]);
    }
    running[signal] = reader.next();
  }
  this->end_frame_(time_ns(std::max(readers[0].end_ticks, readers[1].end_ticks)));
  return true;
}

// The trace has such a frame whole.
bool HostPulseLine::was_late() const {
  return (this->is_often_late_ && this->frames_ % 2 == 0) || (this->is_late_once_ && this->frames_ == FAULTY_FRAME);
}

bool HostSerialLine::start(uint16_t mark_bits) {
  this->mark_bits_ = mark_bits;
  const bool mark = true;
  return this->open_({&mark, 1});
}

bool HostSerialLine::send(std::span<const uint8_t> slots, uint8_t break_bits) {
  const uint64_t start_ns = this->next_start_ns_();
  uint64_t bits = 0;
  bool level = true;
  const auto time_ns = [&] { return start_ns + bits * NS_PER_S / this->baud_rate_; };
  const auto hold = [&](bool new_level, uint32_t count) {
    if (this->trace_.is_open() && new_level != level)
      this->trace_.set(time_ns(), 0, new_level);
    level = new_level;
    bits += count;
  };

  for (const uint8_t slot : slots) {
    hold(false, 1);
    for (int bit = 0; bit < 8; bit++)
      hold((slot >> bit & 1) != 0, 1);
    hold(true, 2);
  }
  if (break_bits == 0) {
    this->end_ns_ = time_ns();
    return true;
  }
  hold(false, break_bits);
  hold(true, this->mark_bits_);
  this->end_frame_(time_ns());
  return true;
}

}  // namespace esphome::tm_leds
