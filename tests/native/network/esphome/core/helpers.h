#pragma once

namespace esphome {

struct LwIPLock {
  static inline bool is_held = false;

  LwIPLock() { is_held = true; }
  ~LwIPLock() { is_held = false; }
};

}  // namespace esphome
