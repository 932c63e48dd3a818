#include "wire_line_uart.h"

namespace esphome::tm_leds {

bool UartLine::start(uint16_t mark_bits) {
  const int port = this->find_port_();
  if (port < 0)
    return false;
  this->port_ = static_cast<uart_port_t>(port);
  this->mark_bits_ = mark_bits;
  // The driver does not promise to count a break as busy, so waiting for it could not ensure the mark.
  if (uart_set_tx_idle_num(this->port_, mark_bits) != ESP_OK)
    return false;
  // With no buffer, every write would block.
  return uart_get_tx_buffer_free_size(this->port_, &this->empty_buffer_room_) == ESP_OK &&
         this->empty_buffer_room_ != 0;
}

bool UartLine::send(std::span<const uint8_t> slots, uint8_t break_bits) {
  const int written = break_bits == 0
                          ? uart_write_bytes(this->port_, slots.data(), slots.size())
                          : uart_write_bytes_with_break(this->port_, slots.data(), slots.size(), break_bits);
  return written == static_cast<int>(slots.size());
}

bool UartLine::busy() {
  // uart_wait_tx_done() sees only the hardware, which also looks idle while a refill is late.
  size_t room = 0;
  return uart_get_tx_buffer_free_size(this->port_, &room) != ESP_OK || room < this->empty_buffer_room_ ||
         uart_wait_tx_done(this->port_, 0) != ESP_OK;
}

// A driver that waits for a break which never came has no way out but its own removal.
void UartLine::restart() {
  this->reopen_();
  uart_set_tx_idle_num(this->port_, this->mark_bits_);
}

}  // namespace esphome::tm_leds
