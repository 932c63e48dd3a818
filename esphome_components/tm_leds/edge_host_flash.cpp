#include "edge_host_flash.h"

#include <cstdio>
#include <cstdlib>
#include <string>

#include "esphome/core/application.h"
#include "esphome/core/preferences.h"

namespace esphome::tm_leds {

static std::string preferences_path() {
  const char *folder = getenv("ESPHOME_PREFDIR");
  const char *home = getenv("HOME");
  const std::string base = folder != nullptr ? folder : std::string(home != nullptr ? home : "") + "/.esphome/prefs";
  return base + "/" + App.get_name().c_str() + ".prefs";
}

void sync_preferences_safely() {
  const std::string path = preferences_path();
  const std::string old_path = path + ".old";
  rename(path.c_str(), old_path.c_str());
  if (global_preferences->sync()) {
    remove(old_path.c_str());
  } else {
    recover_preferences();
  }
}

void recover_preferences() {
  const std::string path = preferences_path();
  rename((path + ".old").c_str(), path.c_str());
}

}  // namespace esphome::tm_leds
