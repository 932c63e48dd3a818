// Runs the ESP32's half of edge_stream_interfaces.cpp against the stand-ins in network/.

#include <lwip/igmp.h>

#include "edge_stream_interfaces.h"
#include "esphome/components/ethernet/ethernet_component.h"
#include "esphome/core/helpers.h"
#include "support.h"

using namespace esphome::tm_leds;

namespace {

constexpr uint32_t address(uint32_t net, uint32_t host) { return 0x0A000000 | net << 8 | host; }

netif access_point{nullptr, NETIF_FLAG_IGMP, {lwip_htonl(address(3, 1))}, {}};
netif station{&access_point, NETIF_FLAG_IGMP, {lwip_htonl(address(2, 1))}, {}};
netif wired{&station, NETIF_FLAG_IGMP, {lwip_htonl(address(1, 1))}, {}};
netif loopback{&wired, NETIF_FLAG_UP, {lwip_htonl(0x7F000001)}, {}};
bool has_memory = true;
int filter_openings = 0;

void require_lock() { require(esphome::LwIPLock::is_held, "lwIP is called under its lock"); }

bool has_once(const netif &interface, std::initializer_list<uint32_t> groups) {
  std::map<uint32_t, int> wanted;
  for (const uint32_t group : groups)
    wanted[lwip_htonl(group)] = 1;
  return interface.groups == wanted;
}

}  // namespace

void *igmp_lookfor_group(netif *interface, const ip4_addr_t *group) {
  require_lock();
  return interface->groups.contains(group->addr) ? interface : nullptr;
}

int igmp_joingroup_netif(netif *interface, const ip4_addr_t *group) {
  require_lock();
  require((interface->flags & NETIF_FLAG_IGMP) != 0, "only an interface with IGMP joins");
  if (has_memory)
    interface->groups[group->addr]++;
  return has_memory ? ERR_OK : ERR_MEM;
}

int igmp_leavegroup(const ip4_addr_t * /*own*/, const ip4_addr_t *group) {
  require_lock();
  netif *interface = nullptr;
  NETIF_FOREACH(interface) {
    if (--interface->groups[group->addr] <= 0)
      interface->groups.erase(group->addr);
  }
  return ERR_OK;
}

netif *ip4_route(const ip4_addr_t *to) {
  require_lock();
  netif *interface = nullptr;
  NETIF_FOREACH(interface) {
    if (netif_is_up(interface) && lwip_ntohl(interface->ip_addr.addr ^ to->addr) < 256)
      break;
  }
  return interface;
}

int esp_eth_ioctl(void *driver, esp_eth_io_cmd_t /*command*/, void *data) {
  require(driver != nullptr, "the Ethernet driver is installed");
  require(wired.groups.empty(), "the filter is opened before the first group");
  filter_openings += *static_cast<bool *>(data);
  return 0;
}

int main() {
  static constexpr uint32_t FIRST = 0xEFFF0001, SECOND = 0xEFFF012C;
  netif_list = &loopback;
  MulticastGroups groups;
  groups.add(1);
  groups.add(300);

  access_point.flags |= NETIF_FLAG_UP;
  require(groups.join() && has_once(access_point, {FIRST, SECOND}), "an access point alone joins");
  require(own_address({address(3, 9), 1}) == address(3, 1), "and answers with its address");
  require(own_address({address(1, 9), 1}) == 0, "an interface that is down gives no address");

  esphome::ethernet::global_eth_component->driver = &wired;
  wired.flags |= NETIF_FLAG_UP;
  require(groups.join() && has_once(wired, {FIRST, SECOND}), "Ethernet joins when it comes up");

  station.flags |= NETIF_FLAG_UP;
  has_memory = false;
  require(!groups.join(), "a group that cannot be joined is reported");
  has_memory = true;
  require(groups.join() && has_once(station, {FIRST, SECOND}), "and is joined later");
  require(own_address({address(2, 9), 1}) == address(2, 1), "Wi-Fi answers with its own address");
  require(own_address({address(1, 9), 1}) == address(1, 1), "and so does Ethernet");

  station.groups.clear();
  groups.remove(300);
  require(groups.join() && has_once(station, {FIRST}), "an interface that was stopped joins again");
  require(has_once(wired, {FIRST}) && has_once(access_point, {FIRST}), "a group is left everywhere");
  require(filter_openings == 1, "Ethernet takes all multicast, and is told so once");
}
