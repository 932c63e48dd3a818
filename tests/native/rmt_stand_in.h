#pragma once

#include <driver/rmt_tx.h>

#include <deque>
#include <vector>

inline constexpr uint64_t US_PS = 1000000;

/// The symbols that left the pin from one start to the next stop.
struct Burst {
  uint64_t start_ps;
  std::vector<uint32_t> symbols;
};

/// A transmit channel, and ESP-IDF's driver for it. The hardware sends its memory round and round until it reads a
/// stop symbol, and raises a flag after each half. It does not know whether that half has been refilled.
struct StandInChannel {
  /// Lets time pass until the transaction has ended, and returns its symbols.
  std::vector<uint32_t> finish();

  rmt_tx_channel_config_t config{};
  rmt_tx_event_callbacks_t callbacks{};
  void *context{nullptr};
  bool enabled{false};
  std::vector<Burst> bursts;

  /// The transaction in progress, if any.
  rmt_encoder_handle_t encoder{nullptr};
  const void *payload{nullptr};
  size_t payload_size{0};
  size_t written{0};
  bool done{false};
  bool has_stop_symbol{false};
  size_t write_place{0};
  std::deque<uint32_t> overflow;

  std::vector<rmt_symbol_word_t> memory;
  bool is_running{false};
  size_t read_place{0};
  uint64_t read_ps{0};
  /// A flag that is raised again before the interrupt has run is seen once.
  bool half_flag{false};
  bool stop_flag{false};
  uint64_t flag_ps{0};

  void refill(size_t end);
  void send_until(uint64_t end_ps, bool only_to_flag);
  void interrupt();
};

struct RmtStandIn {
  /// Interrupts are served meanwhile. It returns only when they are not masked.
  void pass(uint64_t duration_ps);
  /// The first moment from `time_ps` on at which interrupts are not masked.
  uint64_t unmasked(uint64_t time_ps) const;

  uint32_t clock_hz{80000000};
  /// The call to the driver, counted from 1, that fails; 0 for none.
  int failing_call{0};
  /// That many of the next transactions never start.
  int hangs{0};
  uint64_t now_ps{0};
  uint64_t mask_start_ps{0};
  uint64_t mask_length_ps{0};
  uint64_t mask_period_ps{UINT64_MAX};
  /// Whether a mask has begun inside rmt_transmit(), before or after it started the channel.
  bool masked_before_start{false};
  bool masked_after_start{false};
  std::deque<StandInChannel> channels;
  std::deque<rmt_simple_encoder_config_t> encoders;
};

inline RmtStandIn rmt;

inline uint64_t duration_ps(uint32_t half_symbol) { return (half_symbol & 0x7FFF) * (1000000000000 / rmt.clock_hz); }
