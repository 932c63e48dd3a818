#pragma once

// The part of ESP-IDF's RMT API that wire_line_rmt.cpp uses. rmt_stand_in.cpp plays the driver.

#include <cstddef>
#include <cstdint>

#include "esp_err.h"

enum gpio_num_t : int {};
enum rmt_clock_source_t { RMT_CLK_SRC_DEFAULT };

using rmt_channel_handle_t = struct StandInChannel *;
using rmt_encoder_handle_t = struct rmt_simple_encoder_config_t *;

struct rmt_symbol_word_t {
  uint32_t val;
};

struct rmt_tx_channel_config_t {
  gpio_num_t gpio_num;
  rmt_clock_source_t clk_src;
  uint32_t resolution_hz;
  size_t mem_block_symbols;
  size_t trans_queue_depth;
  int intr_priority;
  struct {
    bool invert_out;
    bool with_dma;
  } flags;
};

struct rmt_simple_encoder_config_t {
  size_t (*callback)(const void *, size_t, size_t, size_t, rmt_symbol_word_t *, bool *, void *);
  void *arg;
  size_t min_chunk_size;
};

struct rmt_tx_done_event_data_t {};

struct rmt_tx_event_callbacks_t {
  bool (*on_trans_done)(rmt_channel_handle_t, const rmt_tx_done_event_data_t *, void *);
};

struct rmt_transmit_config_t {
  struct {
    bool queue_nonblocking;
  } flags;
};

esp_err_t rmt_new_tx_channel(const rmt_tx_channel_config_t *config, rmt_channel_handle_t *channel);
esp_err_t rmt_new_simple_encoder(const rmt_simple_encoder_config_t *config, rmt_encoder_handle_t *encoder);
esp_err_t rmt_tx_register_event_callbacks(rmt_channel_handle_t channel, const rmt_tx_event_callbacks_t *callbacks,
                                          void *context);
esp_err_t rmt_enable(rmt_channel_handle_t channel);
esp_err_t rmt_disable(rmt_channel_handle_t channel);
esp_err_t rmt_transmit(rmt_channel_handle_t channel, rmt_encoder_handle_t encoder, const void *payload, size_t size,
                       const rmt_transmit_config_t *config);
