#pragma once

#include <driver/uart.h>

#include "wire_line.h"

namespace esphome::tm_leds {

/// A port that ESPHome's `uart:` bus has opened, with a transmit buffer that holds any packet.
class UartLine : public SerialLine {
 public:
  /// `find_port` gives a negative number if the bus failed. Ports are handed out during set-up.
  /// `reopen` installs the port's driver anew.
  UartLine(int (*find_port)(), void (*reopen)()) : find_port_(find_port), reopen_(reopen) {}

  bool start(uint16_t mark_bits) override;
  bool send(std::span<const uint8_t> slots, uint8_t break_bits) override;
  bool busy() override;
  void restart() override;

 protected:
  int (*find_port_)();
  void (*reopen_)();
  uart_port_t port_{};
  uint16_t mark_bits_{0};
  size_t empty_buffer_room_{0};
};

}  // namespace esphome::tm_leds
