#include "edge_stream_socket.h"

namespace esphome::tm_leds {

sockaddr_in to_sockaddr(Peer peer) {
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_port = htons(peer.port);
  address.sin_addr.s_addr = htonl(peer.address);
  return address;
}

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

void StreamSocket::close() {
  this->socket_.reset();
  this->has_data_ = false;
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
  if (!this->is_open())
    return;
  const sockaddr_in address = to_sockaddr(to);
  this->socket_->sendto(bytes.data(), bytes.size(), 0, reinterpret_cast<const sockaddr *>(&address), sizeof(address));
}

}  // namespace esphome::tm_leds
