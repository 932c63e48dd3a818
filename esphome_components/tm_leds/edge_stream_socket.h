#pragma once

#include <memory>

#include "engine_stream_packet.h"
#include "esphome/components/socket/socket.h"

namespace esphome::tm_leds {

/// One UDP port, on every IPv4 interface.
class StreamSocket {
 public:
  struct Datagram {
    std::span<const uint8_t> bytes;
    Peer from;
    bool by_multicast;
  };

  bool open(uint16_t port);
  /// Frees what is queued.
  void close();
  bool is_open() const { return this->socket_ != nullptr; }
  /// Cheap. Once it is true, it stays so until receive() has found the queue empty.
  bool has_data() { return this->has_data_ = this->has_data_ || (this->is_open() && this->socket_->ready()); }
  std::optional<Datagram> receive(std::span<uint8_t> room);
  void send(std::span<const uint8_t> bytes, Peer to);

 protected:
  std::unique_ptr<socket::Socket> socket_;
  bool has_data_{false};
};

sockaddr_in to_sockaddr(Peer peer);

}  // namespace esphome::tm_leds
