#pragma once

// The part of ESP-IDF's UART API that wire_line_uart.cpp uses. uart_main.cpp plays the driver.

#include <cstddef>
#include <cstdint>

#include "esp_err.h"

enum uart_port_t : int {};

int uart_write_bytes(uart_port_t port, const void *bytes, size_t size);
int uart_write_bytes_with_break(uart_port_t port, const void *bytes, size_t size, int break_bits);
esp_err_t uart_set_tx_idle_num(uart_port_t port, uint16_t idle_bits);
esp_err_t uart_wait_tx_done(uart_port_t port, uint32_t ticks);
esp_err_t uart_get_tx_buffer_free_size(uart_port_t port, size_t *size);
