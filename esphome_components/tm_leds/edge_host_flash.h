#pragma once

// An ESP32's flash keeps a key's old value until the new one is whole. ESPHome's host platform empties
// its file and then writes it again, so these two keep the old file until that is done.

namespace esphome::tm_leds {

void sync_preferences_safely();
/// Call it before any preference is read.
void recover_preferences();

}  // namespace esphome::tm_leds
