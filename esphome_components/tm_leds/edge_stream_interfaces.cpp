#include "edge_stream_interfaces.h"

#include <algorithm>

#ifdef USE_HOST
#include <ifaddrs.h>
#include <net/if.h>

#include "edge_stream_socket.h"
#else
#include <lwip/igmp.h>
#include <lwip/ip4.h>

#include "esphome/core/helpers.h"
#ifdef USE_ETHERNET
#include <esp_idf_version.h>

#include "esphome/components/ethernet/ethernet_component.h"
#endif
#endif

namespace esphome::tm_leds {

#ifndef USE_HOST

// Through a socket, a device could join only as many groups as it has sockets. lwIP forgets an interface's
// groups when that is stopped, and not when it only loses its link, so it is asked which it has.
bool MulticastGroups::join() {
#ifdef USE_ETHERNET
  this->open_ethernet_filter_();
#endif
  const LwIPLock lock;
  bool has_all = true;
  netif *interface = nullptr;
  NETIF_FOREACH(interface) {
    if (!netif_is_up(interface) || (interface->flags & NETIF_FLAG_IGMP) == 0)
      continue;
    for (const uint16_t universe : this->universes_) {
      const ip4_addr_t group{lwip_htonl(group_of(universe))};
      has_all &= igmp_lookfor_group(interface, &group) != nullptr || igmp_joingroup_netif(interface, &group) == ERR_OK;
    }
  }
  return has_all;
}

void MulticastGroups::remove(uint16_t universe) {
  std::erase(this->universes_, universe);
  const ip4_addr_t group{lwip_htonl(group_of(universe))};
  const LwIPLock lock;
  igmp_leavegroup(IP4_ADDR_ANY4, &group);
}

#ifdef USE_ETHERNET
// Since ESP-IDF 5.5 the built-in MAC filters multicast. It has room for 8 groups, and is never given the one in
// which a switch asks who still listens.
// The filter is opened once, before any group is joined: a W5500 counts its groups from then, and closes at none.
void MulticastGroups::open_ethernet_filter_() {
  ethernet::EthernetComponent *ethernet = ethernet::global_eth_component;
  // With enable_on_boot off, the driver is installed later.
  if (this->is_filter_open_ || ethernet->get_esp_netif() == nullptr || ethernet->is_failed())
    return;
  this->is_filter_open_ = true;
#if ESP_IDF_VERSION >= ESP_IDF_VERSION_VAL(5, 5, 0)
  bool takes_all = true;
  esp_eth_ioctl(ethernet->get_eth_handle(), ETH_CMD_S_ALL_MULTICAST, &takes_all);
#endif
}
#endif

uint32_t own_address(Peer peer) {
  const ip4_addr_t address{lwip_htonl(peer.address)};
  const LwIPLock lock;
  const netif *interface = ip4_route(&address);
  return interface == nullptr ? 0 : lwip_ntohl(netif_ip4_addr(interface)->addr);
}

#else

static std::vector<unsigned> multicast_interfaces() {
  std::vector<unsigned> indexes;
  ifaddrs *first = nullptr;
  if (getifaddrs(&first) != 0)
    return indexes;
  for (const ifaddrs *each = first; each != nullptr; each = each->ifa_next) {
    const unsigned wanted = IFF_UP | IFF_MULTICAST;
    if ((each->ifa_flags & wanted) == wanted && each->ifa_addr != nullptr && each->ifa_addr->sa_family == AF_INET)
      indexes.push_back(if_nametoindex(each->ifa_name));
  }
  freeifaddrs(first);
  return indexes;
}

static bool add_membership(socket::Socket *member, unsigned interface, uint16_t universe) {
  const ip_mreqn request{{htonl(group_of(universe))}, {INADDR_ANY}, static_cast<int>(interface)};
  return member != nullptr &&
         (member->setsockopt(IPPROTO_IP, IP_ADD_MEMBERSHIP, &request, sizeof(request)) == 0 || errno == EADDRINUSE);
}

// The old sockets close only after the new ones have joined, so no group is left in between.
bool MulticastGroups::join() {
  decltype(this->memberships_) wanted;
  for (const unsigned interface : multicast_interfaces()) {
    for (const uint16_t universe : this->universes_)
      wanted.emplace_back(interface, universe);
  }
  if (wanted == this->memberships_)
    return true;

  decltype(this->members_) members;
  bool has_all = true;
  for (const auto &[interface, universe] : wanted) {
    if (!members.empty() && add_membership(members.back().get(), interface, universe))
      continue;
    members.push_back(socket::socket(AF_INET, SOCK_DGRAM, IPPROTO_IP));
    has_all &= add_membership(members.back().get(), interface, universe);
  }
  this->members_ = std::move(members);
  this->memberships_ = std::move(wanted);
  return has_all;
}

void MulticastGroups::remove(uint16_t universe) {
  std::erase(this->universes_, universe);
  this->join();
}

// Connecting a UDP socket sends nothing, and only chooses the route.
uint32_t own_address(Peer peer) {
  sockaddr_in address = to_sockaddr(peer);
  socklen_t size = sizeof(address);
  const auto probe = socket::socket(AF_INET, SOCK_DGRAM, IPPROTO_IP);
  const bool is_known = probe != nullptr && probe->connect(reinterpret_cast<sockaddr *>(&address), size) == 0 &&
                        probe->getsockname(reinterpret_cast<sockaddr *>(&address), &size) == 0;
  return is_known ? ntohl(address.sin_addr.s_addr) : 0;
}

#endif

}  // namespace esphome::tm_leds
