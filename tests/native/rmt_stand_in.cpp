#include "rmt_stand_in.h"

#include <esp_clk_tree.h>
#include <esp_timer.h>

#include <algorithm>
#include <span>
#include <utility>

#include "support.h"

// An interrupt reads the flags, then calls the encoder, then returns. Each of the three takes this long.
static constexpr uint64_t INTERRUPT_STEP_PS = 1300000;

static bool fails() { return rmt.failing_call != 0 && --rmt.failing_call == 0; }

void StandInChannel::refill(size_t end) {
  const auto ask = [this](std::span<rmt_symbol_word_t> room) {
    const size_t count = this->encoder->callback(this->payload, this->payload_size, this->written, room.size(),
                                                 room.data(), &this->done, this->encoder->arg);
    require(count <= room.size(), "the encoder wrote more than it was offered");
    this->written += count;
    return count;
  };
  // As in ESP-IDF 5.5.5: once the encoder has said `done`, what is left in the side buffer after this is lost.
  if (this->done)
    this->overflow.clear();
  while (this->write_place < end && !this->has_stop_symbol) {
    if (!this->overflow.empty()) {
      this->memory[this->write_place++].val = this->overflow.front();
      this->overflow.pop_front();
    } else if (this->done) {
      this->memory[this->write_place].val = 0;
      this->has_stop_symbol = true;
    } else if (const size_t count = ask(std::span(this->memory).first(end).subspan(this->write_place));
               count != 0 || this->done) {
      this->write_place += count;
    } else {
      // An encoder that finds the room too small is given a side buffer of its smallest chunk.
      std::vector<rmt_symbol_word_t> side(this->encoder->min_chunk_size);
      for (const rmt_symbol_word_t symbol : std::span(side).first(ask(side)))
        this->overflow.push_back(symbol.val);
      require(!this->overflow.empty() || this->done, "the encoder refused its own min_chunk_size");
    }
  }
  this->write_place %= this->memory.size();
}

void StandInChannel::send_until(uint64_t end_ps, bool only_to_flag) {
  const size_t size = this->memory.size();
  const uint64_t tick_ps = duration_ps(1);
  while (this->is_running && this->read_ps <= end_ps) {
    if (!this->half_flag) {
      this->flag_ps = this->read_ps;
    } else if (only_to_flag) {
      return;
    }
    const uint32_t symbol = this->memory[this->read_place++].val;
    if ((symbol & 0x7FFF) == 0) {
      this->is_running = false;
      this->stop_flag = true;
      return;
    }
    require((symbol & 0x7FFF0000) != 0, "a duration of 0 would stop the channel");
    this->bursts.back().symbols.push_back(symbol);
    this->read_ps += ((symbol & 0x7FFF) + (symbol >> 16 & 0x7FFF)) * tick_ps;
    // As early as it can be: when the half's last symbol has been read, and not yet sent.
    this->half_flag |= !this->has_stop_symbol && (this->read_place == size / 2 || this->read_place == size);
    this->read_place = this->read_place == size ? 0 : this->read_place;
  }
}

void StandInChannel::interrupt() {
  this->send_until(rmt.now_ps += INTERRUPT_STEP_PS, false);
  const bool has_sent_half = std::exchange(this->half_flag, false);
  const bool has_stopped = std::exchange(this->stop_flag, false);
  this->send_until(rmt.now_ps += INTERRUPT_STEP_PS, false);
  if (has_sent_half)
    this->refill(this->write_place + this->memory.size() / 2);
  if (has_stopped) {
    this->encoder = nullptr;
    const rmt_tx_done_event_data_t event;
    this->callbacks.on_trans_done(this, &event, this->context);
  }
  rmt.now_ps += INTERRUPT_STEP_PS;
}

std::vector<uint32_t> StandInChannel::finish() {
  while (this->encoder != nullptr)
    rmt.pass(1000 * US_PS);
  require(this->bursts.size() == 1, "other than one frame was sent");
  return std::move(std::exchange(this->bursts, {})[0].symbols);
}

uint64_t RmtStandIn::unmasked(uint64_t time_ps) const {
  if (time_ps < this->mask_start_ps)
    return time_ps;
  const uint64_t into_ps = (time_ps - this->mask_start_ps) % this->mask_period_ps;
  return into_ps < this->mask_length_ps ? time_ps + this->mask_length_ps - into_ps : time_ps;
}

void RmtStandIn::pass(uint64_t duration_ps) {
  const uint64_t end_ps = this->now_ps + duration_ps;
  while (true) {
    const uint64_t until_ps = this->unmasked(std::max(end_ps, this->now_ps));
    StandInChannel *first = nullptr;
    for (StandInChannel &channel : this->channels) {
      channel.send_until(until_ps, true);
      if ((channel.half_flag || channel.stop_flag) && (first == nullptr || channel.flag_ps < first->flag_ps))
        first = &channel;
    }
    if (first == nullptr) {
      this->now_ps = until_ps;
      return;
    }
    this->now_ps = this->unmasked(std::max(this->now_ps, first->flag_ps));
    first->interrupt();
  }
}

// The clock's low 32 bits wrap during a run.
int64_t esp_timer_get_time() { return UINT32_MAX - 8000 + rmt.now_ps / US_PS; }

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
  (*channel)->memory.resize(config->mem_block_symbols);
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

esp_err_t rmt_disable(rmt_channel_handle_t channel) {
  channel->enabled = channel->is_running = channel->half_flag = channel->stop_flag = false;
  channel->encoder = nullptr;
  return ESP_OK;
}

/// Lets a microsecond of the task pass, and returns whether a mask began in it.
static bool is_held_up() {
  const uint64_t before_ps = rmt.now_ps;
  rmt.pass(US_PS);
  return before_ps < rmt.mask_start_ps && rmt.mask_start_ps <= rmt.now_ps;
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
  channel->written = channel->write_place = channel->read_place = 0;
  channel->done = channel->has_stop_symbol = false;
  channel->overflow.clear();
  channel->refill(channel->memory.size());
  rmt.masked_before_start |= is_held_up();
  if (rmt.hangs > 0) {
    rmt.hangs--;
    return ESP_OK;
  }
  channel->is_running = true;
  channel->read_ps = rmt.now_ps;
  channel->bursts.push_back({rmt.now_ps, {}});
  rmt.masked_after_start |= is_held_up();
  return ESP_OK;
}
