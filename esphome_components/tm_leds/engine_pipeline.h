#pragma once

#include "engine.h"
#include "engine_frame.h"
#include "engine_meter.h"
#include "engine_output.h"
#include "wire_driver_dmx.h"

namespace esphome::tm_leds {

/// One string from its looks to its driver, and the pace at which frames pass along.
class Pipeline {
 public:
  Pipeline(Chip chip, FrameWriter::Options options, const Layout &layout, uint8_t max_zones, Driver *driver,
           Supply *supply)
      : chip_(chip),
        engine_(layout.pixels, max_zones, layout.width),
        currents_(chip.min_ma),
        writer_(options, layout),
        output_(chip, layout, driver, supply) {}

  void set_dmx(DmxDriver *dmx) { this->dmx_ = dmx; }
  void set_currents(PerOutput<uint32_t> current_ua, PerOutput<uint32_t> max_ua) {
    this->currents_.configure(current_ua, max_ua);
  }
  void set_min_frame_interval_us(uint32_t interval_us) { this->min_frame_interval_us_ = interval_us; }

  /// Sends a dark frame first.
  void start(uint32_t now_us);
  /// Whether a frame written now would be sent. Effects that keep state run only then.
  bool wants_frame(uint32_t now_us);
  /// Writes a frame, and returns true, if the pixels have changed and it would be sent.
  bool write_frame(uint32_t now_us, uint32_t now_ms);
  /// Gives the driver a frame, if one waits and it is ready.
  void hand_over();

  /// No frame is waiting, and none will follow.
  bool is_settled() const;
  bool is_frame_due(uint32_t now_us, uint32_t within_us) const {
    return !this->written_us_.has_value() || now_us - *this->written_us_ + within_us >= this->min_frame_interval_us_;
  }
  uint32_t frame_us() const { return std::max(this->output_.driver().frame_us(), this->min_frame_interval_us_); }

  const Chip &chip() const { return this->chip_; }
  Wiring wiring() const { return this->writer_.options().wiring; }
  const Layout &layout() const { return this->writer_.layout(); }
  Engine &engine() { return this->engine_; }
  const Engine &engine() const { return this->engine_; }
  Currents &currents() { return this->currents_; }
  const Currents &currents() const { return this->currents_; }
  Output &output() { return this->output_; }
  const Output &output() const { return this->output_; }
  Meter &meter() { return this->meter_; }
  const Meter &meter() const { return this->meter_; }
  DmxDriver *dmx() const { return this->dmx_; }
  uint16_t probe_channel() const { return this->dmx_ == nullptr ? 0 : this->dmx_->bus().probe_channel(); }

 protected:
  bool is_moving_() const;
  bool has_new_feed_() const;
  bool replaces_waiting_frame_(uint32_t now_us);

  Chip chip_;
  Engine engine_;
  Currents currents_;
  FrameWriter writer_;
  Output output_;
  Meter meter_;
  DmxDriver *dmx_{nullptr};
  uint32_t min_frame_interval_us_{0};
  /// When the last frame was written; cleared once the interval has passed, so the clock may wrap.
  std::optional<uint32_t> written_us_;
  /// Since when a stream has had a newer frame than the one that waits.
  std::optional<uint32_t> outdated_us_;
  uint16_t written_probe_channel_{0};
};

}  // namespace esphome::tm_leds
