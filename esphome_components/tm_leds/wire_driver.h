#pragma once

#include "wire_line.h"
#include "wire_pixel.h"

namespace esphome::tm_leds {

/// Decides what goes on a line, and when, so that its chips come to show the loaded frame.
/// Each pass of the main loop polls every driver, then loads, then transmits.
class Driver {
 public:
  /// Zero bytes that must lie before the frame: a backup line sends them as its dummy pixel.
  static constexpr size_t LEAD_BYTES = BYTES_PER_PIXEL;

  virtual ~Driver() = default;

  /// The buffer that frames are written to. It starts dark, and may be swapped for another before a load().
  void set_frame(std::span<const uint8_t> frame) { this->frame_ = frame; }

  virtual void start(uint32_t now_us) = 0;
  virtual void poll(uint32_t now_us) = 0;
  virtual void transmit(uint32_t now_us) = 0;

  /// Whether the last frame has latched and its buffer may be written.
  virtual bool can_load() const = 0;
  /// Takes the buffer's new frame, meant for these currents (in wire order).
  virtual void load(const PerOutput<uint32_t> & /*current_ua*/) { this->fresh_ = true; }
  /// Whether a frame that a user waits for may take the place of the loaded one, sent or not, from another buffer.
  virtual bool can_interrupt() const { return this->can_load(); }
  /// A user waits for the loaded frame.
  virtual void hurry() {}
  /// Whether some of the loaded frame has yet to be sent.
  virtual bool pending() const { return this->fresh_; }
  /// The chips have just been given power.
  virtual void powered_up() {}
  /// Whether a still picture's next refresh would be too late if the loop now slept for `sleep_us`.
  virtual bool refresh_needs_fast_loop(uint32_t now_us, uint32_t sleep_us) const = 0;

  virtual const LineWatch &watch() const = 0;
  virtual uint32_t frame_us() const = 0;

 protected:
  std::span<const uint8_t> frame_;
  /// The buffer holds a frame that has not been sent.
  bool fresh_{true};
};

}  // namespace esphome::tm_leds
