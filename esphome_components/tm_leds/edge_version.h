#pragma once

namespace esphome::tm_leds {

// script/version writes this line from the integration's manifest.json.
inline constexpr char VERSION[] = "0.3.0";

}  // namespace esphome::tm_leds
