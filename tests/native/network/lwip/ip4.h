#pragma once

// Stands in for lwIP's interfaces and routes. interfaces_main.cpp has the functions.

#include <cstdint>
#include <map>

struct ip4_addr_t {
  uint32_t addr;
};

struct netif {
  netif *next;
  uint8_t flags;
  ip4_addr_t ip_addr;
  /// How often each group has been joined.
  std::map<uint32_t, int> groups;
};

enum { ERR_OK = 0, ERR_MEM = -1, NETIF_FLAG_UP = 1, NETIF_FLAG_IGMP = 32 };

inline netif *netif_list = nullptr;
inline const ip4_addr_t *const IP4_ADDR_ANY4 = nullptr;
#define NETIF_FOREACH(each) for ((each) = netif_list; (each) != nullptr; (each) = (each)->next)

inline uint32_t lwip_htonl(uint32_t value) { return __builtin_bswap32(value); }
inline uint32_t lwip_ntohl(uint32_t value) { return __builtin_bswap32(value); }
inline bool netif_is_up(const netif *interface) { return (interface->flags & NETIF_FLAG_UP) != 0; }
inline const ip4_addr_t *netif_ip4_addr(const netif *interface) { return &interface->ip_addr; }
netif *ip4_route(const ip4_addr_t *to);
