// ESPHome's API listens on every interface and has no setting for that. This bind() takes the
// place of the C library's, and keeps the demo off the network.
#pragma once

#include <dlfcn.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <cerrno>
#include <cstring>

extern "C" int bind(int descriptor, const sockaddr *address, socklen_t length) {
  if (address->sa_family != AF_INET || length < sizeof(sockaddr_in)) {
    errno = EAFNOSUPPORT;
    return -1;
  }
  sockaddr_in local{};
  std::memcpy(&local, address, sizeof(local));
  local.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  const auto real_bind = reinterpret_cast<decltype(&bind)>(dlsym(RTLD_NEXT, "bind"));
  return real_bind(descriptor, reinterpret_cast<const sockaddr *>(&local), sizeof(local));
}
