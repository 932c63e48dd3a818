#include "edge_stream_socket.h"

#ifdef USE_ESP32
#include <lwip/igmp.h>

#include "esphome/components/network/util.h"
#endif

namespace esphome::tm_leds {

static sockaddr_in to_sockaddr(Peer peer) {
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_port = htons(peer.port);
  address.sin_addr.s_addr = htonl(peer.address);
  return address;
}

/// 239.255.high.low, in network order.
static uint32_t group_of(uint16_t universe) { return htonl(0xEFFF0000 | universe); }

bool StreamSocket::open(uint16_t port) {
  const int on = 1;
  const sockaddr_in any = to_sockaddr({0, port});
  auto opened = socket::socket_loop_monitored(AF_INET, SOCK_DGRAM, IPPROTO_IP);
  if (opened == nullptr || opened->setblocking(false) != 0)
    return false;
  opened->setsockopt(SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
  opened->setsockopt(IPPROTO_IP, IP_PKTINFO, &on, sizeof(on));
  if (opened->bind(reinterpret_cast<const sockaddr *>(&any), sizeof(any)) != 0)
    return false;
  this->socket_ = std::move(opened);
  return true;
}

std::optional<StreamSocket::Datagram> StreamSocket::receive(std::span<uint8_t> room) {
  sockaddr_in from{};
  iovec buffer{room.data(), room.size()};
  alignas(cmsghdr) uint8_t control[CMSG_SPACE(sizeof(in_pktinfo))]{};
  msghdr message{};
  message.msg_name = &from;
  message.msg_namelen = sizeof(from);
  message.msg_iov = &buffer;
  message.msg_iovlen = 1;
  message.msg_control = control;
  message.msg_controllen = sizeof(control);
  const ssize_t size = ::recvmsg(this->socket_->get_fd(), &message, 0);
  this->has_data_ = size >= 0;
  if (size < 0)
    return std::nullopt;
  cmsghdr *header = CMSG_FIRSTHDR(&message);
  const bool by_multicast = header != nullptr && header->cmsg_type == IP_PKTINFO &&
                            ntohl(reinterpret_cast<in_pktinfo *>(CMSG_DATA(header))->ipi_addr.s_addr) >> 28 == 0xE;
  // lwIP gives the whole length of a datagram that it has cut short.
  return Datagram{room.first(std::min<size_t>(size, room.size())),
                  {ntohl(from.sin_addr.s_addr), ntohs(from.sin_port)},
                  by_multicast};
}

void StreamSocket::send(std::span<const uint8_t> bytes, Peer to) {
  const sockaddr_in address = to_sockaddr(to);
  this->socket_->sendto(bytes.data(), bytes.size(), 0, reinterpret_cast<const sockaddr *>(&address), sizeof(address));
}

#ifdef USE_ESP32

// Through a socket, a device could join only as many groups as it has sockets.
bool StreamSocket::join(uint16_t universe) {
  const ip4_addr_t group{group_of(universe)};
  const LwIPLock lock;
  return igmp_joingroup(IP4_ADDR_ANY4, &group) == ERR_OK;
}

void StreamSocket::leave(uint16_t universe) {
  const ip4_addr_t group{group_of(universe)};
  const LwIPLock lock;
  igmp_leavegroup(IP4_ADDR_ANY4, &group);
}

uint32_t own_address(Peer /*peer*/) {
  for (const network::IPAddress &address : network::get_ip_addresses()) {
    if (address.is_set() && address.is_ip4())
      return ntohl(static_cast<esp_ip4_addr_t>(address).addr);
  }
  return 0;
}

#else

static bool set_membership(socket::Socket *member, int option, uint16_t universe) {
  const ip_mreq request{{group_of(universe)}, {INADDR_ANY}};
  return member != nullptr && member->setsockopt(IPPROTO_IP, option, &request, sizeof(request)) == 0;
}

bool StreamSocket::join(uint16_t universe) {
  if (!this->members_.empty() && set_membership(this->members_.back().get(), IP_ADD_MEMBERSHIP, universe))
    return true;
  auto member = socket::socket(AF_INET, SOCK_DGRAM, IPPROTO_IP);
  if (!set_membership(member.get(), IP_ADD_MEMBERSHIP, universe))
    return false;
  this->members_.push_back(std::move(member));
  return true;
}

void StreamSocket::leave(uint16_t universe) {
  for (const auto &member : this->members_)
    set_membership(member.get(), IP_DROP_MEMBERSHIP, universe);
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
