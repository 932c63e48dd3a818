// Counts the instructions of the real RMT line's interrupt. ESP-IDF's driver does nothing but call it.

#include <esp_clk_tree.h>
#include <esp_timer.h>

#include "board.h"
#include "esphome/components/tm_leds/wire_line_rmt.h"

using namespace esphome::tm_leds;

namespace {

constexpr uint32_t CLOCK_HZ = 80000000;
constexpr uint32_t REFILLS = 10;

rmt_simple_encoder_config_t simple_encoder;
rmt_symbol_word_t memory[192];

/// What the callback would be if it did not look out for a late refill.
size_t only_encode(const void * /*data*/, size_t /*size*/, size_t written, size_t free, rmt_symbol_word_t *symbols,
                   bool *done, void *encoder) {
  return static_cast<PulseEncoder *>(encoder)->encode(written, free, &symbols->val, done);
}

/// The most that one refill takes, after a frame's first.
[[gnu::noipa]] uint32_t instructions_of(const rmt_simple_encoder_config_t &encoder, uint32_t symbols) {
  bool done = false;
  size_t written = encoder.callback(nullptr, 0, 0, 2 * symbols, memory, &done, encoder.arg);
  uint32_t most = 0;
  for (uint32_t i = 0; i < REFILLS; i++) {
    const uint32_t before = board::instructions();
    written += encoder.callback(nullptr, 0, written, symbols, memory + i % 2 * symbols, &done, encoder.arg);
    most = i == 0 ? 0 : std::max(most, board::instructions() - before);
  }
  return most;
}

}  // namespace

board::RefillCost board::refill_cost(const PulseTiming &timing, uint32_t symbols) {
  static const uint8_t BYTES[256]{};
  const PulseFrame frame{BYTES, sizeof(BYTES), sizeof(BYTES)};
  RmtChannel channel({.symbols = static_cast<uint16_t>(2 * symbols), .stops_itself = true});
  channel.start(timing);
  channel.send(frame);
  PulseEncoder encoder;
  encoder.configure(timing, CLOCK_HZ);
  encoder.set_frame(frame);
  return {instructions_of(simple_encoder, symbols), instructions_of({only_encode, &encoder}, symbols)};
}

int64_t esp_timer_get_time() { return 0; }

esp_err_t esp_clk_tree_src_get_freq_hz(soc_module_clk_t, esp_clk_tree_src_freq_precision_t, uint32_t *hz) {
  *hz = CLOCK_HZ;
  return ESP_OK;
}

esp_err_t rmt_new_simple_encoder(const rmt_simple_encoder_config_t *config, rmt_encoder_handle_t *) {
  simple_encoder = *config;
  return ESP_OK;
}

esp_err_t rmt_new_tx_channel(const rmt_tx_channel_config_t *, rmt_channel_handle_t *) { return ESP_OK; }
esp_err_t rmt_tx_register_event_callbacks(rmt_channel_handle_t, const rmt_tx_event_callbacks_t *, void *) {
  return ESP_OK;
}
esp_err_t rmt_enable(rmt_channel_handle_t) { return ESP_OK; }
esp_err_t rmt_transmit(rmt_channel_handle_t, rmt_encoder_handle_t, const void *, size_t,
                       const rmt_transmit_config_t *) {
  return ESP_OK;
}
