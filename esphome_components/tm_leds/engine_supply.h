#pragma once

#include <algorithm>
#include <cstdint>

namespace esphome::tm_leds {

/// A power supply and its budget, shared by one or more strings.
class Supply {
 public:
  /// One string's LEDs.
  struct Load {
    /// What its latest frame would draw with no budget.
    uint32_t demand_ua{0};
    /// The most that it may be drawing: an old frame counts until the new one has latched.
    uint32_t held_ua{0};
    Load *next{nullptr};
  };

  /// Either may be 0, for "not configured".
  Supply(uint32_t budget_ua, uint32_t voltage_mv) : budget_ua_(budget_ua), voltage_mv_(voltage_mv) {}

  void add(Load &load, uint32_t idle_ua) {
    load.next = this->loads_;
    this->loads_ = &load;
    this->idle_ua_ += idle_ua;
  }

  /// What `load` may draw now: its even share, less what the others have not let go of yet.
  uint32_t allowance_ua(const Load &load) const {
    if (this->budget_ua_ == 0)
      return load.demand_ua;
    uint64_t demand_ua = 0;
    uint64_t others_ua = 0;
    for (const Load *each = this->loads_; each != nullptr; each = each->next) {
      demand_ua += each->demand_ua;
      if (each != &load)
        others_ua += each->held_ua;
    }
    const uint64_t room_ua = this->budget_ua_ - std::min(this->idle_ua_, this->budget_ua_);
    const uint64_t share_ua = demand_ua <= room_ua ? load.demand_ua : load.demand_ua * room_ua / demand_ua;
    return std::min(share_ua, room_ua - std::min(others_ua, room_ua));
  }

  uint32_t budget_ua() const { return this->budget_ua_; }
  uint32_t voltage_mv() const { return this->voltage_mv_; }

 protected:
  uint32_t budget_ua_;
  uint32_t voltage_mv_;
  uint32_t idle_ua_{0};
  Load *loads_{nullptr};
};

}  // namespace esphome::tm_leds
