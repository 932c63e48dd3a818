"""The `stream:` key: DDP, E1.31 and Art-Net input."""

import logging
from collections.abc import Callable
from ipaddress import IPv4Network
from math import ceil
from typing import Any

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import esp32, light, ota, socket, wifi
from esphome.const import CONF_GAMMA_CORRECT, CONF_ID, CONF_PORT, CONF_TIMEOUT
from esphome.core import CORE

from . import stream_queue, units
from .chips import OUTPUTS
from .classes import ns
from .const import (
    CONF_ALLOW_FROM,
    CONF_CHANNELS_PER_UNIVERSE,
    CONF_START_CHANNEL,
    CONF_STREAM,
    CONF_UNIVERSE,
    DOMAIN,
)
from .drivers import part_id, struct
from .layout import pixel_count
from .strings import Config, String, strings_in

_LOGGER = logging.getLogger(__name__)

_LISTENER_ID = "stream_listener_id"
_DDP, _E131, _ARTNET = "ddp", "e131", "artnet"
_PORTS = {_DDP: 4048, _E131: 5568, _ARTNET: 6454}
# Art-Net's senders may repeat a still frame only every 4 s.
_TIMEOUTS_MS = {_DDP: 2500, _E131: 2500, _ARTNET: 10_000}
_UNIVERSES = {_E131: (1, 63_999), _ARTNET: (0, 32_767)}
_MAX_UNIVERSES = 128
_DDP_PACKET_CHANNELS = 1440


def _section(keys: Config) -> Callable[[Any], Config]:
    """A protocol's keys, which may all be left out."""
    return lambda value: cv.Schema(keys)({} if value is None or value is True else value)


def _universe_keys(protocol: str) -> Config:
    low, high = _UNIVERSES[protocol]
    return {
        cv.Optional(CONF_UNIVERSE, default=low): units.whole_number(CONF_UNIVERSE, low, high),
        cv.Optional(CONF_START_CHANNEL, default=1): cv.positive_not_null_int,
        cv.Optional(CONF_CHANNELS_PER_UNIVERSE, default=510): units.whole_number(
            CONF_CHANNELS_PER_UNIVERSE, 1, 512, "Give what the sender uses: mostly 510 or 512."
        ),
    }


def _network(value: Any) -> str:
    try:
        return str(IPv4Network(str(value).strip(), strict=False))
    except ValueError:
        raise cv.Invalid(
            f"'{value}' is no IPv4 address or network. Write 192.168.1.20 or 192.168.1.0/24."
        ) from None


def _has_protocol(config: Config) -> Config:
    if not config.keys() & _PORTS.keys():
        raise cv.Invalid(f"Name at least one of {', '.join(_PORTS)}, such as 'ddp: {{}}'.")
    return config


SCHEMA = cv.All(
    _section(
        {
            cv.Optional(_DDP): _section(
                {
                    cv.Optional(CONF_START_CHANNEL, default=1): units.whole_number(
                        CONF_START_CHANNEL, 1, 2**31
                    )
                }
            ),
            **{cv.Optional(name): _section(_universe_keys(name)) for name in _UNIVERSES},
            cv.Optional(CONF_TIMEOUT): cv.All(
                cv.positive_time_period_milliseconds,
                cv.Range(min=cv.TimePeriod(milliseconds=100), max=cv.TimePeriod(hours=24)),
            ),
            cv.Optional(CONF_GAMMA_CORRECT, default=1.0): cv.float_range(min=0.1, max=5),
            cv.Optional(CONF_ALLOW_FROM): cv.All(
                cv.ensure_list(_network),
                cv.Length(min=1, msg="List an address, or remove the key to allow any sender."),
            ),
        }
    ),
    _has_protocol,
)


def is_wanted() -> bool:
    """Whether a string has the key, before the configuration has been validated."""
    lights = (CORE.raw_config or {}).get("light")
    return any(
        isinstance(each, dict) and each.get("platform") == DOMAIN and CONF_STREAM in each
        for each in (lights if isinstance(lights, list) else [lights])
    )


def listener_keys() -> Config:
    """ESPHome counts its components by the ids that the schemas declare."""
    listener = ns.class_("StreamListener", cg.Component)
    return {cv.GenerateID(_LISTENER_ID): cv.declare_id(listener)} if is_wanted() else {}


def _streamed(full_config: Config, protocol: str | None = None) -> list[String]:
    return [
        string
        for string in strings_in(full_config)
        if CONF_STREAM in string.config and protocol in (None, *string.config[CONF_STREAM])
    ]


def _packets_of(string: String, protocol: str) -> range:
    """The universes that hold the string's channels, or the DDP packets."""
    keys = string.config[CONF_STREAM][protocol]
    size = keys.get(CONF_CHANNELS_PER_UNIVERSE, _DDP_PACKET_CHANNELS)
    first, base = keys[CONF_START_CHANNEL] - 1, keys.get(CONF_UNIVERSE, 0)
    end = first + OUTPUTS * pixel_count(string.config)
    return range(base + first // size, base + ceil(end / size))


def _frame_packets(full_config: Config) -> dict[str, int]:
    """For each protocol in use, how many packets a frame for all the strings takes."""
    return {
        protocol: len({packet for string in strings for packet in _packets_of(string, protocol)})
        for protocol in _PORTS
        if (strings := _streamed(full_config, protocol))
    }


def _check_universes(string: String, protocol: str) -> None:
    keys, universes = string.config[CONF_STREAM][protocol], _packets_of(string, protocol)
    size, highest = keys[CONF_CHANNELS_PER_UNIVERSE], _UNIVERSES[protocol][1]
    if universes[-1] > highest:
        mistake = f"would end in universe {universes[-1]}, past {highest}. Start in a lower one."
    elif keys[CONF_START_CHANNEL] > size:
        mistake = (
            f"starts at channel {keys[CONF_START_CHANNEL]} of a universe that has {size}. Write "
            f"'universe: {universes[0]}' and "
            f"'start_channel: {(keys[CONF_START_CHANNEL] - 1) % size + 1}'."
        )
    elif len(universes) > _MAX_UNIVERSES:
        mistake = (
            f"would take {len(universes)} universes, and a string has at most {_MAX_UNIVERSES}. "
            "Raise channels_per_universe, or use DDP."
        )
    else:
        return
    raise string.invalid(f"{string.label} {mistake}", CONF_STREAM, protocol)


def _port_users(full_config: Config) -> dict[int, str]:
    users = {_PORTS[_E131]: "e131"} if "e131" in full_config else {}
    for udp in full_config.get("udp", []):
        port = udp[CONF_PORT]
        users[port if isinstance(port, int) else port["listen_port"]] = "udp"
    return users


def check(full_config: Config) -> None:
    """Refuse what cannot work, and reserve the sockets."""
    users = _port_users(full_config)
    for protocol, port in _PORTS.items():
        if not (strings := _streamed(full_config, protocol)):
            continue
        if CORE.is_esp32 and not full_config.keys() & {"wifi", "ethernet"}:
            message = "A stream needs a network. Add 'wifi:' or 'ethernet:', or remove 'stream:'."
            raise strings[0].invalid(message, CONF_STREAM)
        if port in users:
            raise strings[0].invalid(
                f"ESPHome's '{users[port]}:' listens on port {port} too, and a packet reaches only "
                f"one of them. Remove it, or this '{protocol}:'.",
                *(CONF_STREAM, protocol),
            )
        for string in strings if protocol in _UNIVERSES else ():
            _check_universes(string, protocol)
        socket.consume_sockets(1, DOMAIN, socket.SocketType.UDP)(full_config)
    if CORE.is_esp32 and _streamed(full_config):
        _warn_of_queues(full_config)


def _warn_of_queues(full_config: Config) -> None:
    frame_packets = _frame_packets(full_config)
    queues = stream_queue.plan(full_config, [*frame_packets.values()])
    stream_queue.warn_of_starved_wifi(queues)
    for protocol, packets in frame_packets.items():
        if packets > queues.length:
            _LOGGER.warning(
                "A frame of '%s' takes %d packets, and this ESP32 queues %d, so some may be lost. "
                "Spread the pixels over more devices%s.",
                *(protocol, packets, queues.length, "" if protocol == _DDP else ", or use DDP"),
            )


async def add_stream(string: String, led_string: Any, pipeline: Any) -> None:
    if (keys := string.config.get(CONF_STREAM)) is None:
        return
    gamma = cg.static_const_array(
        part_id(string, "stream_gamma", cg.uint16),
        cg.ArrayInitializer(*light.generate_gamma_table(keys[CONF_GAMMA_CORRECT])),
    )
    stream_id = part_id(string, "stream", ns.class_("StringStream"))
    stream = cg.new_Pvariable(stream_id, pipeline.engine(), gamma)
    for protocol in (name for name in _PORTS if name in keys):
        fields = {
            "timeout_ms": keys.get(CONF_TIMEOUT, _TIMEOUTS_MS[protocol]),
            "first_channel": keys[protocol][CONF_START_CHANNEL] - 1,
        }
        if protocol in _UNIVERSES:
            fields["first_universe"] = keys[protocol][CONF_UNIVERSE]
            fields["universe_count"] = len(_packets_of(string, protocol))
            fields["channels_per_universe"] = keys[protocol][CONF_CHANNELS_PER_UNIVERSE]
        name = getattr(ns.enum("Protocol", is_class=True), protocol.upper())
        cg.add(stream.set_input(name, struct("StreamInput", **fields)))
    for network in map(IPv4Network, keys.get(CONF_ALLOW_FROM, [])):
        cg.add(stream.allow_network(int(network.network_address), int(network.netmask)))
    cg.add(led_string.set_stream(stream))


async def new_listener(config: Config, hub: Any) -> None:
    if not (strings := _streamed(CORE.config)):
        return
    cg.add_define("USE_TM_LEDS_STREAM")
    if CORE.is_esp32:
        _set_up_esp32()
    if "ota" in CORE.config:
        ota.request_ota_state_listeners()
    listener = cg.new_Pvariable(config[_LISTENER_ID], hub)
    await cg.register_component(listener, {})
    for string in strings:
        cg.add(listener.add_string(await cg.get_variable(string.config[CONF_ID])))


def _set_up_esp32() -> None:
    queues = stream_queue.plan(CORE.config, [*_frame_packets(CORE.config).values()])
    stream_queue.set_options(CORE.config, queues)
    # To tell multicast from unicast.
    esp32.add_idf_sdkconfig_option("CONFIG_LWIP_NETBUF_RECVINFO", True)
    if "wifi" in CORE.config:
        wifi.enable_runtime_power_save_control()
        wifi.enable_runtime_roaming_suppression()
