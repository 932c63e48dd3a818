#pragma once

#include "edge_quiet.h"
#include "wire_line.h"

namespace esphome::tm_leds {

/// What a string's report shows that no command sets.
struct Readings {
  Quiet live;
  Quiet quiet;
  uint32_t late_refills{0};
  uint16_t probe_channel{0};
  uint8_t edition{0};
  Problem problem{Problem::NONE};

  bool operator==(const Readings &) const = default;
};

/// Decides when a string reports: at once for a command's result, a fault or what sensors show, and
/// otherwise about once a second, for the card.
class ReportTimer {
 public:
  /// A command's result is on its way to the wire.
  void await_result() { this->awaiting_result_ = true; }
  /// Something other than the readings has changed, and can wait.
  void note_change() { this->changed_ = true; }

  bool is_due(const Readings &readings, uint32_t now_ms, bool settled, bool counts_energy) {
    const bool differs = readings != this->reported_;
    if (this->awaiting_result_ && settled) {
      this->awaiting_result_ = false;
      if (differs)
        return true;
    }
    const Readings &was = this->reported_;
    if (readings.problem != was.problem || readings.probe_channel != was.probe_channel || readings.quiet != was.quiet ||
        readings.edition != was.edition)
      return true;
    const uint32_t age_ms = now_ms - this->reported_ms_;
    return differs || this->changed_ ? age_ms >= CHANGE_INTERVAL_MS : counts_energy && age_ms >= ENERGY_INTERVAL_MS;
  }

  void reported(const Readings &readings, uint32_t now_ms) {
    this->reported_ = readings;
    this->reported_ms_ = now_ms;
    this->changed_ = false;
  }

 protected:
  /// A little over a second, so that jitter on the way does not make it two in one.
  static constexpr uint32_t CHANGE_INTERVAL_MS = 1100;
  static constexpr uint32_t ENERGY_INTERVAL_MS = 10000;

  Readings reported_;
  uint32_t reported_ms_{0};
  bool changed_{false};
  bool awaiting_result_{false};
};

}  // namespace esphome::tm_leds
