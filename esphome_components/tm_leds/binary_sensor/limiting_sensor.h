#pragma once

#include "esphome/components/binary_sensor/binary_sensor.h"
#include "esphome/components/tm_leds/edge_string.h"

namespace esphome::tm_leds {

inline void publish_limiting(LedString *string, binary_sensor::BinarySensor *sensor) {
  string->add_on_report_callback([string, sensor] { sensor->publish_state(string->quiet().limiting); });
}

}  // namespace esphome::tm_leds
