#include "wire_line_rmt.h"

#include <esp_attr.h>
#include <esp_clk_tree.h>

namespace esphome::tm_leds {

/// The driver's callbacks. They may run while the flash cache is off.
struct RmtInterrupt {
  static size_t encode(const void *data, size_t size, size_t written, size_t free, rmt_symbol_word_t *symbols,
                       bool *done, void *channel);
  static bool done(rmt_channel_handle_t handle, const rmt_tx_done_event_data_t *event, void *channel);
};

size_t IRAM_ATTR RmtInterrupt::encode(const void * /*data*/, size_t /*size*/, size_t written, size_t free,
                                      rmt_symbol_word_t *symbols, bool *done, void *channel) {
  return static_cast<RmtChannel *>(channel)->encoder_.encode(written, free, &symbols->val, done);
}

bool IRAM_ATTR RmtInterrupt::done(rmt_channel_handle_t /*handle*/, const rmt_tx_done_event_data_t * /*event*/,
                                  void *channel) {
  static_cast<RmtChannel *>(channel)->busy_.store(0);
  return false;
}

bool RmtChannel::start(const PulseTiming &timing) {
  uint32_t clock_hz = 0;
  if (esp_clk_tree_src_get_freq_hz(static_cast<soc_module_clk_t>(RMT_CLK_SRC_DEFAULT),
                                   ESP_CLK_TREE_SRC_FREQ_PRECISION_CACHED, &clock_hz) != ESP_OK)
    return false;
  this->encoder_.configure(timing, clock_hz);

  rmt_tx_channel_config_t channel{};
  channel.gpio_num = static_cast<gpio_num_t>(this->config_.pin);
  channel.clk_src = RMT_CLK_SRC_DEFAULT;
  channel.resolution_hz = clock_hz;
  channel.mem_block_symbols = this->config_.symbols;
  channel.trans_queue_depth = 1;
  channel.intr_priority = this->config_.interrupt_priority;
  channel.flags.invert_out = this->config_.invert;
  channel.flags.with_dma = this->config_.dma;

  rmt_simple_encoder_config_t encoder{};
  encoder.callback = RmtInterrupt::encode;
  encoder.arg = this;
  encoder.min_chunk_size = PulseEncoder::SYMBOLS_PER_BYTE;

  rmt_tx_event_callbacks_t callbacks{};
  callbacks.on_trans_done = RmtInterrupt::done;

  return rmt_new_tx_channel(&channel, &this->channel_) == ESP_OK &&
         rmt_new_simple_encoder(&encoder, &this->encoder_handle_) == ESP_OK &&
         rmt_tx_register_event_callbacks(this->channel_, &callbacks, this) == ESP_OK &&
         rmt_enable(this->channel_) == ESP_OK;
}

bool RmtChannel::send(const PulseFrame &frame) {
  this->encoder_.set_frame(frame);
  rmt_transmit_config_t config{};
  config.flags.queue_nonblocking = true;
  // Set first: a short frame can be over before rmt_transmit() returns.
  this->busy_.store(1);
  if (rmt_transmit(this->channel_, this->encoder_handle_, frame.bytes, frame.size, &config) == ESP_OK)
    return true;
  this->busy_.store(0);
  return false;
}

}  // namespace esphome::tm_leds
