#pragma once

#include <algorithm>
#include <cstdint>

namespace esphome::tm_leds {

enum class Unsaved : uint8_t {
  NOTHING,
  /// A light's state, which changes often.
  STATE,
  /// Currents and zones, which must not be lost.
  SETTINGS,
};

/// Decides when preferences go to flash: once in each `flash_write_interval`, and now and then early.
///
/// An early write spends a credit, and only an interval in which we write nothing earns one back. So
/// however often commands come, they cause one write an interval in the long run.
class SavePlan {
 public:
  static constexpr uint32_t NEVER = UINT32_MAX;

  /// With an interval that the user has chosen, light states wait for it.
  SavePlan(uint32_t interval_ms, bool is_chosen)
      : interval_ms_(interval_ms), is_chosen_(is_chosen), credits_(this->most_credits_()) {}

  void start(uint32_t now_ms) { this->written_ms_ = now_ms; }

  void note(Unsaved unsaved, uint32_t now_ms) {
    if (unsaved == Unsaved::NOTHING)
      return;
    if (unsaved > this->unsaved_)
      this->first_ms_ = now_ms;
    this->unsaved_ = std::max(this->unsaved_, unsaved);
    this->last_ms_ = now_ms;
  }
  bool has_unsaved() const { return this->unsaved_ != Unsaved::NOTHING; }

  /// Other components' preferences are due too.
  bool is_interval_over(uint32_t now_ms) const {
    return this->interval_ms_ != NEVER && now_ms - this->written_ms_ >= this->interval_ms_;
  }

  bool is_due(uint32_t now_ms) {
    if (this->credits_ == 0 && this->interval_ms_ == NEVER && now_ms - this->written_ms_ >= HOUR_MS)
      this->credits_++;
    const bool has_settings = this->unsaved_ == Unsaved::SETTINGS;
    const bool is_ripe = now_ms - this->last_ms_ >= QUIET_MS || (has_settings && now_ms - this->first_ms_ >= SOON_MS);
    const bool may_be_early = has_settings || (this->has_unsaved() && !this->is_chosen_);
    return this->is_interval_over(now_ms) || (may_be_early && is_ripe && this->credits_ != 0);
  }

  /// `changed` tells whether any record of ours had to be written.
  void saved(bool changed, uint32_t now_ms) {
    const bool on_time = this->is_interval_over(now_ms);
    if (on_time && !changed && this->credits_ < this->most_credits_())
      this->credits_++;
    if (!on_time && changed && this->credits_ != 0)
      this->credits_--;
    if (on_time || changed)
      this->written_ms_ = now_ms;
    this->unsaved_ = Unsaved::NOTHING;
  }

 protected:
  static constexpr uint32_t QUIET_MS = 3000;
  static constexpr uint32_t SOON_MS = 8000;
  static constexpr uint32_t HOUR_MS = 3600000;

  uint8_t most_credits_() const { return this->is_chosen_ ? 1 : 5; }

  uint32_t interval_ms_;
  bool is_chosen_;
  uint8_t credits_;
  Unsaved unsaved_{Unsaved::NOTHING};
  uint32_t written_ms_{0};
  /// The first and the last change that is not saved.
  uint32_t first_ms_{0};
  uint32_t last_ms_{0};
};

}  // namespace esphome::tm_leds
