#pragma once

#include <driver/rmt_tx.h>

#include <deque>
#include <vector>

/// A transmit channel as ESP-IDF documents it: its memory is filled whole, then each half is refilled
/// as soon as it has been sent.
struct StandInChannel {
  /// Sends the transaction to its end, and returns the symbols that left the pin.
  std::vector<uint32_t> finish();

  rmt_tx_channel_config_t config{};
  rmt_tx_event_callbacks_t callbacks{};
  void *context{nullptr};
  bool enabled{false};

  /// The transaction in progress, if any.
  rmt_encoder_handle_t encoder{nullptr};
  const void *payload{nullptr};
  size_t payload_size{0};
  size_t written{0};
  bool done{false};
  std::deque<uint32_t> overflow;
  std::vector<uint32_t> sent;

  void refill(size_t room);
};

struct RmtStandIn {
  uint32_t clock_hz{80000000};
  /// The call to the driver, counted from 1, that fails; 0 for none.
  int failing_call{0};
  std::deque<StandInChannel> channels;
  std::deque<rmt_simple_encoder_config_t> encoders;
};

inline RmtStandIn rmt;
