// Runs the ESP32's UART line against a stand-in for the driver, in simulated time, and prints a VCD.
// test_uart_line.py gives the numbers.

#include <algorithm>
#include <deque>

#include "support.h"
#include "wire_driver_dmx.h"
#include "wire_line_uart.h"

using namespace esphome::tm_leds;

namespace {

/// Writes are copied to a ring buffer, which an interrupt moves to the hardware. A break follows its
/// write's data, and whatever is queued next follows the break after only the idle bits that were set.
///
/// A break is asked for some time after the data has been moved, and comes only if that is still going out.
/// Otherwise the driver waits for it for ever.
struct Uart {
  struct Write {
    std::vector<uint8_t> bytes;
    int break_bits;
  };

  /// A write is a description and its data, each with a header, and may leave a gap at the ring's end.
  static size_t cost(size_t bytes) { return bytes + 32; }

  size_t used() const {
    size_t total = 0;
    for (const Write &write : this->ring)
      total += cost(write.bytes.size());
    return total;
  }

  int write(const void *bytes, size_t size, int break_bits) {
    require(size != 0, "an empty write");
    require(this->used() + 2 * cost(size) <= this->ring_bytes, "a write would wait for room");
    const auto *first = static_cast<const uint8_t *>(bytes);
    this->ring.push_back({{first, first + size}, break_bits});
    return size;
  }

  /// The hardware can take the next write while it still sends a break.
  uint64_t refill_ps() const {
    return this->done_in_break && this->idle_ps != this->data_end_ps ? this->data_end_ps
                                                                     : this->idle_ps + this->late_ps;
  }

  void run() {
    while (!this->is_stuck && !this->ring.empty() && this->refill_ps() <= this->now_ps + 1000000) {
      const Write &write = this->ring.front();
      this->idle_ps = std::max({this->refill_ps(), this->idle_ps, this->now_ps});
      for (const uint8_t byte : write.bytes) {
        for (int bit = 0; bit < 11; bit++)
          this->hold((0x600 | byte << 1) >> bit & 1, 1);
      }
      this->data_end_ps = this->idle_ps;
      const uint64_t data_ps = write.bytes.size() * 11 * 1000000000000ULL / this->baud_rate;
      if (write.break_bits != 0 && (data_ps <= BREAK_ASKED_PS || --this->breaks_to_loss == 0)) {
        this->is_stuck = true;
      } else if (write.break_bits != 0) {
        this->hold(false, write.break_bits);
        this->hold(true, this->idle_bits);
      }
      this->ring.pop_front();
    }
  }

  void reinstall() {
    this->ring.clear();
    this->is_stuck = false;
    this->idle_bits = 0;
  }

  void hold(bool new_level, int bits) {
    if (new_level != this->level)
      printf("#%lu\n%d!\n", this->idle_ps, new_level);
    this->level = new_level;
    this->idle_ps += bits * 1000000000000ULL / this->baud_rate;
  }

  static constexpr uint64_t BREAK_ASKED_PS = 26000000;

  uint32_t baud_rate;
  size_t ring_bytes;
  /// How long the hardware has been idle when each refill comes.
  uint64_t late_ps;
  /// ESP-IDF does not say whether the hardware counts as done during a break.
  bool done_in_break{false};
  /// The break, counted from 1, that is asked for too late whatever its data; 0 for none.
  int breaks_to_loss{0};
  bool is_stuck{false};
  uint16_t idle_bits{0};
  uint64_t data_end_ps{0};
  std::deque<Write> ring{};
  uint64_t now_ps{0};
  uint64_t idle_ps{0};
  bool level{true};
} uart;

}  // namespace

int uart_write_bytes(uart_port_t, const void *bytes, size_t size) { return uart.write(bytes, size, 0); }

int uart_write_bytes_with_break(uart_port_t, const void *bytes, size_t size, int break_bits) {
  require(break_bits > 0 && break_bits < 256, "the break's length is invalid");
  return uart.write(bytes, size, break_bits);
}

esp_err_t uart_set_tx_idle_num(uart_port_t, uint16_t idle_bits) {
  require(idle_bits < 1024, "the idle time is invalid");
  uart.idle_bits = idle_bits;
  return ESP_OK;
}

esp_err_t uart_wait_tx_done(uart_port_t, uint32_t ticks) {
  require(ticks == 0, "a wait could block");
  return uart.now_ps >= (uart.done_in_break ? uart.data_end_ps : uart.idle_ps) ? ESP_OK : ESP_FAIL;
}

esp_err_t uart_get_tx_buffer_free_size(uart_port_t, size_t *size) {
  *size = uart.ring_bytes - uart.used();
  return ESP_OK;
}

int main(int, char **arguments) {
  const auto next = [&arguments]() -> uint32_t { return atoi(*++arguments); };
  const DmxTiming timing{next(), next(), next(), next(), next(), 4096};
  uart.baud_rate = timing.baud_rate;
  uart.ring_bytes = next();
  uart.late_ps = next() * 1000000ULL;
  const uint32_t pixels = next();
  const uint32_t start_channel = next();
  const uint32_t channel_step = next();
  uart.done_in_break = next() != 0;
  uart.breaks_to_loss = next();
  const bool loses_break = uart.breaks_to_loss != 0;

  UartLine line([] { return 1; }, [] { uart.reinstall(); });
  DmxBus bus(&line, timing);
  DmxDriver driver(&bus, start_channel, channel_step);
  std::vector<uint8_t> buffer(3 * pixels);
  driver.set_frame(buffer);

  // The microsecond clock wraps during the run.
  const uint32_t start_us = UINT32_MAX - 5000;
  driver.start(start_us);
  require(driver.watch().problem() == Problem::NONE, "the line did not start");
  print_vcd_header(false);
  puts("#0\n1!");
  bool has_stalled = false;
  for (uint32_t elapsed_us = 0, loaded = 0;; elapsed_us++) {
    uart.now_ps = elapsed_us * 1000000ULL;
    driver.poll(start_us + elapsed_us);
    has_stalled |= driver.watch().problem() == Problem::STALLED;
    require(loses_break || !has_stalled, "the line stalled");
    require(elapsed_us < 5000000, "the line stayed stalled");
    if (driver.can_load()) {
      if (loaded == 3)
        break;
      std::ranges::copy(test_frame(0, pixels, ++loaded), buffer.begin());
      driver.load({});
    }
    driver.transmit(start_us + elapsed_us);
    uart.run();
  }
  require(has_stalled == loses_break && driver.watch().problem() == Problem::NONE, "the problem is misreported");
  printf("#%lu\n", std::max(uart.now_ps, uart.idle_ps) + 1000000);
}
