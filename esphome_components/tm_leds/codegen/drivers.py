"""Generates each string's driver and the line under it, for an ESP32 or the host."""

import re
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import esphome.codegen as cg
from esphome.components import esp32
from esphome.const import (
    CONF_ENABLE_PIN,
    CONF_ID,
    CONF_INVERTED,
    CONF_NUMBER,
    CONF_OUTPUT_ID,
    CONF_PIN,
    CONF_UART_ID,
)
from esphome.core import CORE, ID

from . import chips, dmx, rmt, rmt_users
from .addresses import addresses_of
from .classes import ns
from .const import CONF_ADDRESSES, CONF_BACKUP_PIN, CONF_CHANNEL_STEP, CONF_REFRESH_INTERVAL, DOMAIN
from .strings import Config, Entry, Output, String, strings_in

# The highest that the driver allows. All RMT users share one, so it is set only when we are alone.
_INTERRUPT_PRIORITY = 3


def part_id(string: String, part: str, class_: Any) -> Any:
    """The id of an object that belongs to a string and that YAML cannot name."""
    return ID(f"{string.config[CONF_OUTPUT_ID]}_{part}", is_declaration=True, type=class_)


def bus_id(config: Config, part: str = "bus", class_name: str = "DmxBus") -> Any:
    """The same for the bus that a string or an output is on."""
    name = re.sub(r"\W", "_", dmx.bus_name(config))
    return ID(f"{DOMAIN}_{name}_{part}", is_declaration=True, type=ns.class_(class_name))


def table(string: String, part: str, type_: Any, rows: Sequence[Any]) -> Any:
    """An array in flash. A row is a number, or a list of rows."""
    text = str(list(rows)).replace("[", "{").replace("]", "}")
    return cg.static_const_array(part_id(string, part, type_), cg.RawExpression(text))


def _new(string: String, part: str, class_name: str, *args: Any) -> Any:
    return cg.new_Pvariable(part_id(string, part, ns.class_(class_name)), *args)


def struct(name: str, /, **fields: Any) -> Any:
    return cg.StructInitializer(ns.struct(name), *fields.items())


def _pins(string: String) -> list[tuple[int, bool]]:
    """Each wire's pin, and whether it idles high."""
    pins = (string.config[key] for key in (CONF_PIN, CONF_BACKUP_PIN) if key in string.config)
    return [(pin[CONF_NUMBER], pin[CONF_INVERTED] != string.chip.idle_high) for pin in pins]


def _host_pulse_lines() -> dict[String, Any]:
    lines = {}
    for string in strings_in(CORE.config):
        if string.chip.timings:
            inverts = (invert for _, invert in _pins(string))
            lines[string] = _new(string, "line", "HostPulseLine", *inverts)
            cg.add(lines[string].add_light(str(string.config[CONF_ID])))
    return lines


def _rmt_lines() -> dict[String, Any]:
    plan = rmt.plan(CORE.config)
    if plan.channels:
        cg.add_define("USE_TM_LEDS_RMT")
        esp32.include_builtin_idf_component("esp_driver_rmt")
        dma = any(channel.dma for channels in plan.channels.values() for channel in channels)
        for option in rmt_users.cache_safe_options(CORE.config, dma):
            esp32.add_idf_sdkconfig_option(option, True)

    lines = {}
    for string, channels in plan.channels.items():
        wires: list[Any] = []
        for (pin, invert), channel in zip(_pins(string), channels, strict=True):
            config = struct(
                "RmtChannelConfig",
                pin=pin,
                invert=invert,
                symbols=channel.symbols,
                dma=channel.dma,
                interrupt_priority=_INTERRUPT_PRIORITY if plan.alone else 0,
                stops_itself=rmt.stops_itself(channel),
                wake_loop=cg.RawExpression("esphome::wake_loop_any_context"),
            )
            wires.append(_new(string, f"channel_{len(wires)}", "RmtChannel", config))
        lines[string] = _new(string, "line", "RmtLine", *wires)
    return lines


def _pulse_driver(string: String, line: Any) -> Any:
    timing = struct("PulseTiming", **asdict(string.timing))
    if string.chip.current_from_data:
        return _new(string, "driver", "Tm1829Driver", line, timing, string.chip.min_ma)
    return _new(string, "driver", "PulseDriver", line, timing)


async def _dmx_bus(bus: list[Entry], hub: Any) -> Any:
    first = bus[0].config
    baud_rate = dmx.baud_rate_of(CORE.config, bus)
    if CORE.is_host:
        line = cg.new_Pvariable(bus_id(first, "line", "HostSerialLine"), baud_rate)
        for user in bus:
            cg.add(line.add_light(str(user.config[CONF_ID])))
    else:
        cg.add_define("USE_TM_LEDS_UART")
        uart = await cg.get_variable(first[CONF_UART_ID])
        port = (
            f"[]() -> int {{ return {uart}->is_failed() ? -1 : {uart}->get_hw_serial_number(); }}"
        )
        reopen = f"[]() {{ {uart}->load_settings(false); }}"
        line = cg.new_Pvariable(
            bus_id(first, "line", "UartLine"), cg.RawExpression(port), cg.RawExpression(reopen)
        )
    for user in bus:
        if CONF_ENABLE_PIN in user.config:
            cg.add(hub.add_enable_pin(await cg.gpio_pin_expression(user.config[CONF_ENABLE_PIN])))
    timing = struct(
        "DmxTiming",
        baud_rate=baud_rate,
        break_us=chips.DMX_BREAK_US,
        mark_after_break_us=chips.DMX_MARK_AFTER_BREAK_US,
        min_packet_us=chips.DMX_MIN_PACKET_US,
        min_break_to_break_us=chips.DMX_MIN_BREAK_TO_BREAK_US,
        max_channel=chips.DMX_MAX_CHANNEL,
    )
    return cg.new_Pvariable(bus_id(first), line, timing)


def _dmx_driver(string: String, bus: Any) -> None:
    addresses = addresses_of(string.config)
    driver = _new(
        string, "driver", "DmxDriver", bus, addresses[0], string.config[CONF_CHANNEL_STEP]
    )
    if CONF_ADDRESSES in string.config:
        fixtures = sorted([channel, chip] for chip, channel in enumerate(addresses))
        cg.add(driver.set_fixtures(table(string, "fixtures", ns.struct("Fixture"), fixtures)))


def _set_refresh_interval(sender: Any, strings: Sequence[Entry]) -> None:
    """Strings on one bus share its packets, so the shortest interval that any gives holds."""
    given = (string.config.get(CONF_REFRESH_INTERVAL) for string in strings)
    if intervals_us := [int(each.total_microseconds) for each in given if each is not None]:
        cg.add(sender.set_refresh_interval_us(min(intervals_us)))


async def new_drivers(hub: Any) -> None:
    """Declare every string's driver, and add the strings to the hub in the order they start."""
    lines = _host_pulse_lines() if CORE.is_host else _rmt_lines()
    for string, line in lines.items():
        _set_refresh_interval(_pulse_driver(string, line), [string])
    order = list(lines)
    for bus in dmx.buses_in(CORE.config):
        bus_var = await _dmx_bus(bus, hub)
        _set_refresh_interval(bus_var, bus)
        for user in bus:
            if isinstance(user, String):
                _dmx_driver(user, bus_var)
                order.append(user)
        if any(isinstance(user, Output) for user in bus):
            cg.add(hub.add_bus(bus_var))
    for string in order:
        cg.add(hub.add_string(await cg.get_variable(string.config[CONF_ID])))
