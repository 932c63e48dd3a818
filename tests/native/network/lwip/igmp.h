#pragma once

#include "ip4.h"

void *igmp_lookfor_group(netif *interface, const ip4_addr_t *group);
int igmp_joingroup_netif(netif *interface, const ip4_addr_t *group);
int igmp_leavegroup(const ip4_addr_t *own, const ip4_addr_t *group);
