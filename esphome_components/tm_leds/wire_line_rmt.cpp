#include "wire_line_rmt.h"

#include <esp_attr.h>
#include <esp_clk_tree.h>
#include <esp_timer.h>

// The RMT sends its memory round and round, and an interrupt refills each half while the other is sent. If that
// is late, the old symbols go out again, and a TM1829 can take them for a current.
//
// So each refill ends by putting a stop symbol at the start of the other half, which the RMT has already passed.
// The next refill writes over it, or comes too late and finds the channel stopped. The first stop symbol can
// itself be late, so the first refill also reads the clock, which takes too long for all of them. (A C3's cycle
// counter would be quick, but stands still while the processor idles.)

namespace esphome::tm_leds {

static constexpr uint32_t STOP_SYMBOL = 0;
// For the clock's steps, and for writing the first symbols.
static constexpr uint32_t CLOCK_MARGIN_US = 2;
// From the start of a frame until rmt_transmit() has returned, when nothing comes between.
static constexpr uint32_t RETURN_US = 5;

[[gnu::always_inline]] static inline uint32_t clock_us() { return esp_timer_get_time(); }

/// The driver's callbacks, and their parts. They may run while the flash cache is off.
struct RmtInterrupt {
  static size_t encode(const void *data, size_t size, size_t written, size_t free, rmt_symbol_word_t *symbols,
                       bool *done, void *channel);
  static bool done(rmt_channel_handle_t handle, const rmt_tx_done_event_data_t *event, void *channel);

  [[gnu::always_inline]] static inline size_t fill(RmtChannel &channel, size_t written, size_t free,
                                                   volatile uint32_t *symbols, bool *done);
  /// It takes encode()'s arguments as they are, which spares the other refills the moving of them.
  [[gnu::noipa]] static size_t encode_timed(const void *data, size_t size, size_t written, size_t free,
                                            rmt_symbol_word_t *symbols, bool *done, void *channel);
  static bool is_late(const RmtChannel &channel, size_t written);
};

size_t IRAM_ATTR RmtInterrupt::encode(const void *data, size_t size, size_t written, size_t free,
                                      rmt_symbol_word_t *symbols, bool *done, void *channel) {
  RmtChannel &self = *static_cast<RmtChannel *>(channel);
  if (written - self.progress_.first_untimed < self.progress_.untimed_symbols)
    return fill(self, written, free, &symbols->val, done);
  return encode_timed(data, size, written, free, symbols, done, channel);
}

size_t RmtInterrupt::fill(RmtChannel &channel, size_t written, size_t free, volatile uint32_t *symbols, bool *done) {
  const size_t count = channel.encoder_.encode(written, free, symbols, done);
  if (symbols + count == channel.progress_.middle) {
    symbols[count] = STOP_SYMBOL;
  } else if (symbols + count == channel.progress_.end) {
    *channel.progress_.memory = STOP_SYMBOL;
  }
  return count;
}

size_t IRAM_ATTR RmtInterrupt::encode_timed(const void * /*data*/, size_t /*size*/, size_t written, size_t free,
                                            rmt_symbol_word_t *symbols, bool *done, void *channel) {
  RmtChannel &self = *static_cast<RmtChannel *>(channel);
  RmtChannel::Progress &progress = self.progress_;
  const RmtChannelConfig &config = self.config_;
  if (written == 0)
    progress.memory = &symbols->val;
  const bool is_refill = written >= config.symbols;
  if (is_refill && written <= progress.data_symbols && progress.end == nullptr && is_late(self, written)) {
    // What DMA has yet to read is not stale.
    for (size_t i = 0; !config.dma && i < config.symbols; i++)
      progress.memory[i] = STOP_SYMBOL;
    *done = true;
    return 0;
  }
  progress.has_refilled = is_refill;
  if (is_refill && config.stops_itself) {
    progress.middle = progress.memory + config.symbols / 2;
    progress.end = progress.memory + config.symbols;
  }

  const size_t count = fill(self, written, free, &symbols->val, done);
  if (!is_refill)
    progress.started_us = clock_us();
  if (written == progress.data_symbols) {
    progress.has_reset = true;
    progress.ended_us = clock_us();
  }
  return count;
}

bool IRAM_ATTR RmtInterrupt::is_late(const RmtChannel &channel, size_t written) {
  // DMA reads ahead, and is given a half only when it is full.
  const size_t lead = channel.config_.dma ? channel.config_.symbols / 16 : 0;
  const uint32_t due_us = (written - lead) * channel.period_ns_ / 1000;
  return clock_us() - channel.progress_.started_us + CLOCK_MARGIN_US > due_us;
}

bool IRAM_ATTR RmtInterrupt::done(rmt_channel_handle_t /*handle*/, const rmt_tx_done_event_data_t * /*event*/,
                                  void *channel) {
  RmtChannel &self = *static_cast<RmtChannel *>(channel);
  const uint32_t now_us = clock_us();
  // A late last refill writes the reset into a channel that has stopped, and the end is reported right after.
  const bool is_whole = self.progress_.has_reset && now_us - self.progress_.ended_us >= self.reset_us_ / 2;
  self.progress_.ended_us = now_us;
  self.state_.store(is_whole ? RmtChannel::IDLE : RmtChannel::CUT_SHORT);
  if (!is_whole)
    self.config_.wake_loop();
  return false;
}

bool RmtChannel::start(const PulseTiming &timing) {
  uint32_t clock_hz = 0;
  if (esp_clk_tree_src_get_freq_hz(static_cast<soc_module_clk_t>(RMT_CLK_SRC_DEFAULT),
                                   ESP_CLK_TREE_SRC_FREQ_PRECISION_CACHED, &clock_hz) != ESP_OK)
    return false;
  this->encoder_.configure(timing, clock_hz);
  this->period_ns_ = this->encoder_.period_ns();
  this->reset_us_ = timing.reset_ns / 1000;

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
  Progress &progress = this->progress_;
  progress = {.data_symbols = frame.total * PulseEncoder::SYMBOLS_PER_BYTE,
              .first_untimed = this->config_.symbols + PulseEncoder::SYMBOLS_PER_BYTE};
  if (this->config_.stops_itself && progress.data_symbols > progress.first_untimed)
    progress.untimed_symbols = progress.data_symbols - progress.first_untimed;

  rmt_transmit_config_t config{};
  config.flags.queue_nonblocking = true;
  // Set first: a short frame can be over before rmt_transmit() returns.
  this->state_.store(SENDING);
  if (rmt_transmit(this->channel_, this->encoder_handle_, frame.bytes, frame.size, &config) != ESP_OK) {
    this->state_.store(IDLE);
    return false;
  }
  const uint32_t now_us = clock_us();
  // A channel that a restart has left disabled only queues the frame.
  if (progress.has_refilled || progress.memory == nullptr)
    return true;
  if (this->config_.stops_itself)
    *progress.memory = STOP_SYMBOL;
  // Another task may have run between the filling of the memory and the start, and that made nothing late.
  if (now_us - progress.started_us > RETURN_US)
    progress.started_us = now_us - RETURN_US;
  return true;
}

bool RmtChannel::busy() const {
  const uint32_t state = this->state_.load();
  return state == SENDING || (state == CUT_SHORT && clock_us() - this->progress_.ended_us <= this->reset_us_);
}

// If either call fails, the next frame stalls too, and they are tried again.
void RmtChannel::restart() {
  rmt_disable(this->channel_);
  rmt_enable(this->channel_);
  this->state_.store(IDLE);
}

}  // namespace esphome::tm_leds
