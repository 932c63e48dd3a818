#pragma once

enum esp_eth_io_cmd_t { ETH_CMD_S_ALL_MULTICAST };
int esp_eth_ioctl(void *driver, esp_eth_io_cmd_t command, void *data);

namespace esphome::ethernet {

struct EthernetComponent {
  void *driver{nullptr};

  void *get_esp_netif() const { return this->driver; }
  void *get_eth_handle() const { return this->driver; }
  bool is_failed() const { return false; }
};

inline EthernetComponent *const global_eth_component = new EthernetComponent;

}  // namespace esphome::ethernet
