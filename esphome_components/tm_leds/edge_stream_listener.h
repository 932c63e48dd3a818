#pragma once

#include "edge_hub.h"
#include "edge_stream_interfaces.h"
#include "edge_stream_socket.h"
#include "engine_stream_router.h"

namespace esphome::tm_leds {

/// Listens on the ports of the protocols in use, for all the strings that have a stream.
class StreamListener : public Component {
 public:
  explicit StreamListener(Hub *hub) : hub_(*hub) {}

  void add_string(LedString *string) { this->strings_.push_back(string); }
  /// Closes the ports until the loop next runs.
  void pause();

  void setup() override;
  void loop() override;
  void dump_config() override;
  float get_setup_priority() const override { return setup_priority::AFTER_WIFI; }

 protected:
  /// Someone who has asked who is there. Art-Net has a reply for each universe.
  struct Query {
    Protocol protocol;
    Peer from;
    uint32_t next_universe{0};
    uint8_t replies{0};
  };

  void open_sockets_();
  /// Returns whether it has left datagrams for the next pass.
  bool receive_(Protocol protocol);
  void note_query_(Protocol protocol, Peer from);
  void answer_query_(uint32_t now_ms);
  void join_groups_(uint32_t now_ms);
  void follow_sync_universe_(uint16_t universe, uint32_t now_ms);
  void keep_wifi_awake_(bool awake);

  Hub &hub_;
  std::vector<LedString *> strings_;
  StreamRouter router_;
  PerProtocol<StreamSocket> sockets_;
  MulticastGroups groups_;
  std::array<uint8_t, MAX_DATAGRAM_BYTES> room_{};
  std::vector<Query> queries_;
  HighFrequencyLoopRequester fast_loop_;
  std::optional<uint32_t> data_ms_;
  uint32_t received_ms_{0};
  uint32_t answered_ms_{0};
  uint32_t joined_ms_{0};
  /// The one group that is joined beside the strings' own, and since when.
  uint16_t sync_universe_{0};
  uint32_t sync_joined_ms_{0};
  bool has_all_groups_{true};
  bool is_paused_{false};
  bool keeps_wifi_awake_{false};
};

}  // namespace esphome::tm_leds
