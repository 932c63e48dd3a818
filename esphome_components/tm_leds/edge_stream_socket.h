#pragma once

#include <memory>
#include <vector>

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
  bool is_open() const { return this->socket_ != nullptr; }
  /// Cheap. Once it is true, it stays so until receive() has found the queue empty.
  bool has_data() { return this->has_data_ = this->has_data_ || (this->is_open() && this->socket_->ready()); }
  std::optional<Datagram> receive(std::span<uint8_t> room);
  void send(std::span<const uint8_t> bytes, Peer to);

  /// Joins or leaves the multicast group of an E1.31 universe.
  bool join(uint16_t universe);
  void leave(uint16_t universe);

 protected:
  std::unique_ptr<socket::Socket> socket_;
#ifdef USE_HOST
  /// Linux gives a socket 20 groups, and their datagrams to every socket on the port.
  std::vector<std::unique_ptr<socket::Socket>> members_;
#endif
  bool has_data_{false};
};

/// The device's address, as `peer` reaches it.
uint32_t own_address(Peer peer);

}  // namespace esphome::tm_leds
