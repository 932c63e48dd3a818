#include "rmt_stand_in.h"

#include <esp_clk_tree.h>

#include "support.h"

static bool fails() { return rmt.failing_call != 0 && --rmt.failing_call == 0; }

void StandInChannel::refill(size_t room) {
  // Memory of exactly the size offered, so that the sanitizer sees a write past it.
  const auto ask = [this](size_t offered, auto &into) {
    std::vector<rmt_symbol_word_t> memory(offered);
    const size_t count = this->encoder->callback(this->payload, this->payload_size, this->written, offered,
                                                 memory.data(), &this->done, this->encoder->arg);
    require(count <= offered, "the encoder wrote more than it was offered");
    this->written += count;
    into.insert(into.end(), &memory.data()->val, &memory.data()->val + count);
    return count;
  };
  while (room != 0) {
    if (!this->overflow.empty()) {
      this->sent.push_back(this->overflow.front());
      this->overflow.pop_front();
      room--;
    } else if (this->done) {
      break;
    } else if (const size_t count = ask(room, this->sent); count != 0 || this->done) {
      room -= count;
    } else {
      // An encoder that finds the room too small is given a side buffer of its smallest chunk.
      require(ask(this->encoder->min_chunk_size, this->overflow) != 0 || this->done,
              "the encoder refused its own min_chunk_size");
    }
  }
  // As in ESP-IDF 5.5.5: once the encoder has said `done`, what is left in the side buffer is lost.
}

std::vector<uint32_t> StandInChannel::finish() {
  require(this->encoder != nullptr, "nothing was being sent");
  while (!this->done)
    this->refill(this->config.mem_block_symbols / 2);
  this->encoder = nullptr;
  const rmt_tx_done_event_data_t event;
  this->callbacks.on_trans_done(this, &event, this->context);
  return std::move(this->sent);
}

esp_err_t esp_clk_tree_src_get_freq_hz(soc_module_clk_t, esp_clk_tree_src_freq_precision_t, uint32_t *hz) {
  *hz = rmt.clock_hz;
  return fails() ? ESP_FAIL : ESP_OK;
}

esp_err_t rmt_new_tx_channel(const rmt_tx_channel_config_t *config, rmt_channel_handle_t *channel) {
  require(config->mem_block_symbols >= 48 && config->mem_block_symbols % 2 == 0, "the memory size is invalid");
  require(config->resolution_hz == rmt.clock_hz && config->trans_queue_depth != 0, "the channel is misconfigured");
  if (fails())
    return ESP_FAIL;
  *channel = &rmt.channels.emplace_back();
  (*channel)->config = *config;
  return ESP_OK;
}

esp_err_t rmt_new_simple_encoder(const rmt_simple_encoder_config_t *config, rmt_encoder_handle_t *encoder) {
  if (fails())
    return ESP_FAIL;
  *encoder = &rmt.encoders.emplace_back(*config);
  return ESP_OK;
}

esp_err_t rmt_tx_register_event_callbacks(rmt_channel_handle_t channel, const rmt_tx_event_callbacks_t *callbacks,
                                          void *context) {
  channel->callbacks = *callbacks;
  channel->context = context;
  return fails() ? ESP_FAIL : ESP_OK;
}

esp_err_t rmt_enable(rmt_channel_handle_t channel) {
  channel->enabled = !fails();
  return channel->enabled ? ESP_OK : ESP_FAIL;
}

esp_err_t rmt_transmit(rmt_channel_handle_t channel, rmt_encoder_handle_t encoder, const void *payload, size_t size,
                       const rmt_transmit_config_t *config) {
  require(channel != nullptr && channel->enabled && payload != nullptr && size != 0, "an invalid transmission");
  require(config->flags.queue_nonblocking, "a transmission could block");
  require(channel->encoder == nullptr, "a transmission began while the channel was busy");
  if (fails())
    return ESP_FAIL;
  channel->encoder = encoder;
  channel->payload = payload;
  channel->payload_size = size;
  channel->written = 0;
  channel->done = false;
  channel->overflow.clear();
  channel->sent.clear();
  channel->refill(channel->config.mem_block_symbols);
  return ESP_OK;
}
