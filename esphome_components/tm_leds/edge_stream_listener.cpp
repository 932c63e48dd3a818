#include "edge_stream_listener.h"

#include "esphome/core/application.h"
#include "esphome/core/log.h"
#include "esphome/core/version.h"

#ifdef USE_OTA_STATE_LISTENER
#include "esphome/components/ota/ota_backend.h"
#endif
#ifdef USE_WIFI
#include "esphome/components/wifi/wifi_component.h"
#endif

namespace esphome::tm_leds {

static const char *const TAG = "tm_leds.stream";

// However much comes, the lines and the API get their turn after this long.
static constexpr uint32_t LONGEST_RECEIVE_US = 200;
// An ESP32 has few buffers to send from, and a flood of queries must not become one of replies.
static constexpr uint32_t REPLY_INTERVAL_MS = 5;
// The loop does not sleep for this long after data, so neither the next packet nor a waiting frame is late.
static constexpr uint32_t AWAKE_MS = 100;
static constexpr size_t MOST_QUERIES = 4;
static constexpr uint32_t JOIN_INTERVAL_MS = 1000;

#ifdef USE_OTA_STATE_LISTENER
/// An update holds up the loop, and each datagram that waits for it keeps one of Wi-Fi's receive buffers.
/// Once the loop runs again, the update has failed, or is of a kind that lets the sockets be read meanwhile.
class PauseForUpdate : public ota::OTAGlobalStateListener {
 public:
  explicit PauseForUpdate(StreamListener *listener) : listener_(listener) {}

  void on_ota_global_state(ota::OTAState state, float /*progress*/, uint8_t /*error*/,
                           ota::OTAComponent * /*component*/) override {
    if (state == ota::OTA_STARTED)
      this->listener_->pause();
  }

 protected:
  StreamListener *listener_;
};
#endif

void StreamListener::setup() {
  this->queries_.reserve(MOST_QUERIES);
  for (LedString *string : this->strings_) {
    if (string->has_memory() && string->stream()->set_up(*string, [this] { this->hub_.write_frames(false); })) {
      this->router_.add(string->stream());
    } else {
      this->status_set_error(LOG_STR("Not enough memory for a stream; lower num_leds"));
    }
  }
  this->open_sockets_();
  for (auto universe = this->router_.next_universe(Protocol::E131, 0); universe.has_value();
       universe = this->router_.next_universe(Protocol::E131, *universe + 1))
    this->groups_.add(*universe);
  this->join_groups_(millis());
#ifdef USE_OTA_STATE_LISTENER
  ota::get_global_ota_callback()->add_global_state_listener(new PauseForUpdate(this));
#endif
}

void StreamListener::open_sockets_() {
  for (const Protocol protocol : PROTOCOLS) {
    const auto listens = [protocol](const Stream *stream) { return stream->input(protocol).listens(); };
    if (std::ranges::any_of(this->router_.streams(), listens) &&
        !this->sockets_[index_of(protocol)].open(PROTOCOL_PORTS[index_of(protocol)]))
      this->status_set_error(LOG_STR("A stream's port did not open; is another component on it?"));
  }
}

void StreamListener::pause() {
  for (StreamSocket &socket : this->sockets_)
    socket.close();
  this->is_paused_ = true;
}

void StreamListener::dump_config() {
  for (const Protocol protocol : PROTOCOLS) {
    const size_t index = index_of(protocol);
    if (this->sockets_[index].is_open())
      ESP_LOGCONFIG(TAG, "Listening to %s on UDP port %u", PROTOCOL_NAMES[index].data(), PROTOCOL_PORTS[index]);
  }
}

void StreamListener::loop() {
  if (std::exchange(this->is_paused_, false))
    this->open_sockets_();
  bool has_more = false;
  for (const Protocol protocol : PROTOCOLS)
    has_more |= this->receive_(protocol);

  const uint32_t now_ms = millis();
  bool is_streaming = false;
  for (LedString *string : this->strings_) {
    StringStream &stream = *string->stream();
    // While datagrams wait to be read, the time that we have taken is no silence of the sender's.
    stream.advance(has_more ? this->received_ms_ : now_ms);
    if (stream.take_news())
      string->report_change(Unsaved::NOTHING);
    is_streaming |= stream.feed().covers;
  }
  this->answer_query_(now_ms);
  if (now_ms - this->joined_ms_ >= JOIN_INTERVAL_MS)
    this->join_groups_(now_ms);
  this->keep_wifi_awake_(is_streaming);
  if (this->data_ms_.has_value() && now_ms - *this->data_ms_ >= AWAKE_MS)
    this->data_ms_.reset();
  if (has_more || this->data_ms_.has_value() || !this->queries_.empty()) {
    this->fast_loop_.start();
  } else {
    this->fast_loop_.stop();
  }
}

bool StreamListener::receive_(Protocol protocol) {
  StreamSocket &socket = this->sockets_[index_of(protocol)];
  if (!socket.has_data())
    return false;
  const uint32_t start_us = micros();
  do {
    const auto datagram = socket.receive(this->room_);
    if (!datagram.has_value())
      return false;
    const uint32_t now_ms = this->received_ms_ = millis();
    const Packet packet = this->router_.take(protocol, datagram->bytes, datagram->from, now_ms);
    if (packet.kind == Packet::Kind::QUERY)
      this->note_query_(protocol, datagram->from);
    if (packet.kind == Packet::Kind::DATA || packet.kind == Packet::Kind::SYNC)
      this->data_ms_ = now_ms;
    // Wi-Fi holds multicast back. Data that comes by unicast, as LedFx's does, must not wait for such a sync.
    if (packet.kind == Packet::Kind::DATA && datagram->by_multicast)
      this->follow_sync_universe_(packet.sync_universe, now_ms);
  } while (micros() - start_us < LONGEST_RECEIVE_US);
  return true;
}

void StreamListener::note_query_(Protocol protocol, Peer from) {
  if (protocol == Protocol::ARTNET)
    from.port = PROTOCOL_PORTS[index_of(protocol)];
  const auto is_same = [&](const Query &query) { return query.protocol == protocol && query.from == from; };
  if (this->queries_.size() < MOST_QUERIES && std::ranges::none_of(this->queries_, is_same))
    this->queries_.push_back({protocol, from});
}

void StreamListener::answer_query_(uint32_t now_ms) {
  if (this->queries_.empty() || now_ms - this->answered_ms_ < REPLY_INTERVAL_MS)
    return;
  this->answered_ms_ = now_ms;
  Query &query = this->queries_[0];
  Node node{{App.get_name().c_str(), App.get_name().size()}, ESPHOME_VERSION, own_address(query.from), {}};
  get_mac_address_raw(node.mac.data());
  NodeReply room;
  StreamSocket &socket = this->sockets_[index_of(query.protocol)];
  if (query.protocol == Protocol::DDP) {
    socket.send(write_ddp_status(node, room), query.from);
  } else if (const auto universe = this->router_.next_universe(query.protocol, query.next_universe)) {
    socket.send(write_art_poll_reply(node, *universe, ++query.replies, room), query.from);
    query.next_universe = *universe + 1;
    return;
  }
  this->queries_.erase(this->queries_.begin());
}

void StreamListener::join_groups_(uint32_t now_ms) {
  this->joined_ms_ = now_ms;
  if (!this->sockets_[index_of(Protocol::E131)].is_open())
    return;
  const bool had_all = std::exchange(this->has_all_groups_, this->groups_.join());
  if (had_all && !this->has_all_groups_)
    ESP_LOGW(TAG, "Could not join every E1.31 universe's multicast group. Send by unicast.");
}

void StreamListener::follow_sync_universe_(uint16_t universe, uint32_t now_ms) {
  if (universe == 0 || universe == this->sync_universe_ ||
      (this->sync_universe_ != 0 && now_ms - this->sync_joined_ms_ < JOIN_INTERVAL_MS) ||
      this->router_.next_universe(Protocol::E131, universe) == universe)
    return;
  if (this->sync_universe_ != 0)
    this->groups_.remove(this->sync_universe_);
  this->groups_.add(universe);
  this->join_groups_(now_ms);
  this->sync_universe_ = universe;
  this->sync_joined_ms_ = now_ms;
}

// Asleep, or scanning for a better access point, the radio misses packets for 100 ms or more.
void StreamListener::keep_wifi_awake_(bool awake) {
  if (std::exchange(this->keeps_wifi_awake_, awake) == awake)
    return;
#if defined(USE_ESP32) && defined(USE_WIFI)
  if (awake) {
    wifi::global_wifi_component->request_high_performance();
    wifi::global_wifi_component->request_roaming_suppression();
  } else {
    wifi::global_wifi_component->release_high_performance();
    wifi::global_wifi_component->release_roaming_suppression();
  }
#endif
}

}  // namespace esphome::tm_leds
