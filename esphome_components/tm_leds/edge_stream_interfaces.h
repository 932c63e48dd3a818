#pragma once

#include <memory>
#include <vector>

#include "engine_stream_packet.h"
#include "esphome/core/defines.h"

#ifdef USE_HOST
#include "esphome/components/socket/socket.h"
#endif

// What a stream needs of the network's interfaces. A device may have Ethernet, Wi-Fi and an access point
// of its own, and each comes and goes at any time.

namespace esphome::tm_leds {

/// The multicast groups of E1.31's universes.
class MulticastGroups {
 public:
  void add(uint16_t universe) { this->universes_.push_back(universe); }
  void remove(uint16_t universe);
  /// Joins the groups on each interface that is up and lacks them. Returns false if some could not be joined.
  bool join();

 protected:
  std::vector<uint16_t> universes_;
#ifdef USE_HOST
  /// Linux gives a socket 20 groups, and their datagrams to every socket on the port.
  std::vector<std::unique_ptr<socket::Socket>> members_;
  /// Each an interface and a universe.
  std::vector<std::pair<unsigned, uint16_t>> memberships_;
#elif defined(USE_ETHERNET)
  void open_ethernet_filter_();

  bool is_filter_open_{false};
#endif
};

/// The device's address, as `peer` reaches it.
uint32_t own_address(Peer peer);

/// 239.255.high.low.
constexpr uint32_t group_of(uint16_t universe) { return 0xEFFF0000 | universe; }

}  // namespace esphome::tm_leds
