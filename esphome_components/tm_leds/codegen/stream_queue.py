"""How many of a stream's datagrams an ESP32 queues, and the Wi-Fi buffers that they hold."""

import logging
from contextlib import suppress
from dataclasses import dataclass

from esphome.components import esp32, network, psram

from .strings import Config

_LOGGER = logging.getLogger(__name__)

# Each option's name, and an older one that ESP-IDF still reads.
_QUEUE_OPTION = ("CONFIG_LWIP_UDP_RECVMBOX_SIZE", "CONFIG_UDP_RECVMBOX_SIZE")
_BUFFERS_OPTION = (
    "CONFIG_ESP_WIFI_DYNAMIC_RX_BUFFER_NUM",
    "CONFIG_ESP32_WIFI_DYNAMIC_RX_BUFFER_NUM",
)
_COPY_OPTION = ("CONFIG_LWIP_L2_TO_L3_COPY", "CONFIG_L2_TO_L3_COPY")

# ESP-IDF's range for a socket's queue, and the room in it for a sync, a query and a late start.
_SHORTEST_QUEUE, _LONGEST_QUEUE, _QUEUE_SPARE = 6, 64, 4
# What the API and an update need while every queue is full.
_FREE_BUFFERS = 6
# ESP-IDF's default and its limit. A buffer takes heap only while it holds a packet.
_DEFAULT_BUFFERS, _MOST_BUFFERS = 32, 128
# What ESPHome gives Wi-Fi for a component that asks for high performance, without PSRAM and with.
_AMPLE_BUFFERS, _PSRAM_BUFFERS = 64, 512


@dataclass(frozen=True)
class Queues:
    """One queue for each protocol's socket. ESP-IDF makes them all the same length."""

    count: int
    length: int
    # Wi-Fi's receive buffers, if the user or ESPHome has set a limit that we must keep to.
    fixed_buffers: int | None = None

    @property
    def needed_buffers(self) -> int:
        return self.count * self.length + _FREE_BUFFERS


def _given(full_config: Config, names: tuple[str, ...]) -> str | None:
    options = full_config["esp32"]["framework"].get("sdkconfig_options", {})
    return next((str(options[name]) for name in names if name in options), None)


def _given_number(full_config: Config, names: tuple[str, ...]) -> int | None:
    with suppress(ValueError):
        return int(_given(full_config, names) or "")
    return None


def _fixed_buffers(full_config: Config) -> int | None:
    """0 if queued datagrams cannot use them up, and None if their number is ours to choose."""
    if "wifi" not in full_config or _given(full_config, _COPY_OPTION) == "y":
        return 0
    # ESPHome writes these over the user's own.
    if network.has_high_performance_networking():
        return _PSRAM_BUFFERS if psram.is_guaranteed() else _AMPLE_BUFFERS
    return _given_number(full_config, _BUFFERS_OPTION)


def plan(full_config: Config, frame_packets: list[int]) -> Queues:
    """`frame_packets` has, for each protocol in use, how many packets a frame takes."""
    count, buffers = len(frame_packets), _fixed_buffers(full_config)
    if (length := _given_number(full_config, _QUEUE_OPTION)) is None:
        length = min(max(frame_packets) + _QUEUE_SPARE, _LONGEST_QUEUE)
        if buffers is None:
            # One stream may take no more heap than Wi-Fi's default allows. Several may take more.
            length = min(length, _DEFAULT_BUFFERS - _FREE_BUFFERS)
        if buffers != 0:
            length = min(length, ((buffers or _AMPLE_BUFFERS) - _FREE_BUFFERS) // count)
        length = max(length, _SHORTEST_QUEUE)
    return Queues(count, length, buffers)


def warn_of_starved_wifi(queues: Queues) -> None:
    buffers = _MOST_BUFFERS if queues.fixed_buffers is None else queues.fixed_buffers
    if 0 < buffers < queues.needed_buffers:
        _LOGGER.warning(
            "Streams can hold %d of Wi-Fi's receive buffers. It has %d and needs %d for itself, so "
            "it may stall. In sdkconfig_options, lower %s or raise %s, or name fewer protocols.",
            *(queues.count * queues.length, buffers, _FREE_BUFFERS),
            *(_QUEUE_OPTION[0], _BUFFERS_OPTION[0]),
        )


def set_options(full_config: Config, queues: Queues) -> None:
    if _given(full_config, _QUEUE_OPTION) is None:
        esp32.add_idf_sdkconfig_option(_QUEUE_OPTION[0], queues.length)
    if queues.fixed_buffers is None and queues.needed_buffers > _DEFAULT_BUFFERS:
        buffers = min(queues.needed_buffers, _MOST_BUFFERS)
        esp32.add_idf_sdkconfig_option(_BUFFERS_OPTION[0], buffers)
