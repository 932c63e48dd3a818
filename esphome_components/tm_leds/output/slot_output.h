#pragma once

#include <algorithm>
#include <cmath>

#include "esphome/components/output/float_output.h"
#include "esphome/components/tm_leds/wire_driver_dmx.h"

namespace esphome::tm_leds {

/// One slot of a DMX bus, for other gear. No gamma or budget of ours applies to it.
class SlotOutput : public output::FloatOutput {
 public:
  SlotOutput(DmxBus *bus, uint16_t channel) : bus_(bus), number_(bus->add_slot(channel)) {}

 protected:
  // NAN becomes 0.
  void write_state(float state) override {
    this->bus_->set_slot(this->number_, std::lround(std::min(1.0f, std::max(0.0f, state)) * UINT8_MAX));
  }

  DmxBus *bus_;
  size_t number_;
};

}  // namespace esphome::tm_leds
