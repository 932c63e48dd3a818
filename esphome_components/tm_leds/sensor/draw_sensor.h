#pragma once

#include "esphome/components/sensor/sensor.h"
#include "esphome/components/tm_leds/edge_string.h"

namespace esphome::tm_leds {

/// Publishes a string's estimated current in A, or with `as_power` its power in W.
inline void publish_draw(LedString *string, sensor::Sensor *sensor, bool as_power) {
  string->add_on_report_callback([string, sensor, as_power] {
    const float volts = as_power ? string->pipeline().output().supply().voltage_mv() / 1e3f : 1.0f;
    const float value = string->quiet().draw_ua / 1e6f * volts;
    if (value != sensor->get_raw_state())
      sensor->publish_state(value);
  });
}

}  // namespace esphome::tm_leds
