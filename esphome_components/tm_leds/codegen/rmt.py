"""Shares the RMT's channels and memory among the single-wire strings.

The driver gives each new channel the first run of free blocks that begins at a channel of its
kind. This module plays that through: first for the other components, which are set up before the
strings, then for each order and size of the strings, keeping the one with the safest deadlines.
"""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from math import ceil
from typing import NamedTuple

from esphome.components import esp32
from esphome.const import CONF_PLATFORM

from .const import CONF_BACKUP_PIN, CONF_RMT_SYMBOLS, CONF_USE_DMA
from .strings import Config, String, strings_in

_LOGGER = logging.getLogger(__name__)

DMA_SYMBOLS = 1024
MAX_DMA_SYMBOLS = 2040
# Wi-Fi can keep an interrupt waiting for some tens of microseconds.
SAFE_DEADLINE_US = 50


@dataclass(frozen=True)
class Hardware:
    """Channel n owns block n, and may take the blocks after it."""

    block_symbols: int
    tx: range
    rx: range
    # For the last channel of each kind.
    dma: bool = False


_SMALL = Hardware(48, range(2), range(2, 4))
_LARGE = Hardware(48, range(4), range(4, 8), dma=True)
HARDWARE = {
    "ESP32": Hardware(64, range(8), range(8)),
    "ESP32S2": Hardware(64, range(4), range(4)),
    "ESP32S3": _LARGE,
    "ESP32P4": _LARGE,
    "ESP32C3": _SMALL,
    "ESP32C5": _SMALL,
    "ESP32C6": _SMALL,
    "ESP32H2": _SMALL,
}


class Channel(NamedTuple):
    symbols: int
    dma: bool = False


class _Need(NamedTuple):
    """What a string asks for. Strings that ask for the same can swap places."""

    period_ns: int
    backup: bool
    symbols: int | None
    dma: bool | None


class _Layout(NamedTuple):
    deadlines_us: tuple[float, ...]
    lines: tuple[tuple[_Need, tuple[Channel, ...]], ...]


@dataclass(frozen=True)
class Plan:
    # In the order in which they must start: each string's data channel, then any backup.
    channels: dict[String, tuple[Channel, ...]]
    # Whether no other component uses the RMT.
    alone: bool


def deadline_us(channel: Channel, period_ns: int) -> float:
    """How long the interrupt has to refill one half of the memory while the other is sent."""
    return channel.symbols / 2 * period_ns / 1000


def _take(hardware: Hardware, taken: int, starts: range, channel: Channel) -> int | None:
    """The mask of taken blocks after the driver has placed `channel`, if it can."""
    blocks = 1 if channel.dma else ceil(channel.symbols / hardware.block_symbols)
    for start in starts[-1:] if channel.dma else starts:
        mask = ((1 << blocks) - 1) << start
        if not taken & mask and start + blocks <= hardware.rx.stop:
            return taken | mask
    return None


def _other_users(full_config: Config, hardware: Hardware) -> Iterator[tuple[str, range, Channel]]:
    """In the order of their set-up."""

    def channel_of(config: Config) -> Channel:
        # The two LED libraries choose their own memory; two blocks is a cautious guess.
        symbols = config.get(CONF_RMT_SYMBOLS, 2 * hardware.block_symbols)
        return Channel(symbols, config.get(CONF_USE_DMA, False))

    for config in full_config.get("light", []):
        platform = config[CONF_PLATFORM]
        if platform in ("esp32_rmt_led_strip", "fastled_clockless") or (
            platform == "neopixelbus" and config["method"]["type"] == "esp32_rmt"
        ):
            yield platform, hardware.tx, channel_of(config)
    for name, starts in (("remote_receiver", hardware.rx), ("remote_transmitter", hardware.tx)):
        for config in full_config.get(name, []):
            yield name, starts, channel_of(config)


def _choices(hardware: Hardware, need: _Need) -> Iterator[tuple[Channel, ...]]:
    block = hardware.block_symbols
    counts = [ceil(need.symbols / block)] if need.symbols else range(hardware.rx.stop, 0, -1)
    plain = [Channel(count * block) for count in counts]
    if hardware.dma and need.dma is not False:
        dma = Channel(need.symbols if need.dma and need.symbols else DMA_SYMBOLS, dma=True)
        if need.backup:
            yield from ((dma, Channel(count * block)) for count in range(hardware.rx.stop, 0, -1))
        elif need.dma or not need.symbols:
            yield (dma,)
    if not need.dma:
        yield from ((channel,) * (1 + need.backup) for channel in plain)


@cache
def _best_layout(hardware: Hardware, taken: int, needs: tuple[_Need, ...]) -> _Layout | None:
    """The layout whose shortest deadline is longest, then its second shortest, and so on."""
    if not needs:
        return _Layout((), ())
    best = None
    for need in dict.fromkeys(needs):
        at = needs.index(need)
        for channels in _choices(hardware, need):
            mask: int | None = taken
            for channel in channels:
                mask = None if mask is None else _take(hardware, mask, hardware.tx, channel)
            if mask is None:
                continue
            if (rest := _best_layout(hardware, mask, needs[:at] + needs[at + 1 :])) is None:
                continue
            own = (deadline_us(channel, need.period_ns) for channel in channels)
            deadlines = tuple(sorted((*own, *rest.deadlines_us)))
            if best is None or deadlines > best.deadlines_us:
                best = _Layout(deadlines, ((need, channels), *rest.lines))
    return best


def _need_of(string: String) -> _Need:
    config = string.config
    return _Need(
        string.timing.period_ns,
        CONF_BACKUP_PIN in config,
        config.get(CONF_RMT_SYMBOLS),
        config.get(CONF_USE_DMA),
    )


def _no_room(string: String, variant: str, others: list[str]) -> Exception:
    hardware = HARDWARE[variant]
    message = (
        f"No RMT channel is left for {string.label}. The {variant} has {len(hardware.tx)} that "
        "can send; each single-wire string takes one, and each 'backup_pin' another. "
    )
    if others:
        message += (
            f"{' and '.join(dict.fromkeys(others))} also took channels and memory: "
            f"'rmt_symbols: {hardware.block_symbols}' there takes the least. "
        )
    return string.invalid(
        message + "Remove any 'rmt_symbols' or 'use_dma' from the strings, chain two strings on "
        "one pin and split them into zones, or use a chip with more channels (the ESP32 has 8)."
    )


def plan(full_config: Config) -> Plan:
    """Raises at the first string that does not fit."""
    strings = [string for string in strings_in(full_config) if string.chip.timings]
    if not strings:
        return Plan({}, alone=False)
    variant = esp32.get_esp32_variant()
    hardware = HARDWARE[variant]
    taken = 0
    others = []
    for name, starts, channel in _other_users(full_config, hardware):
        others.append(name)
        taken = _take(hardware, taken, starts, channel) or taken

    layout = _Layout((), ())
    for count, string in enumerate(strings, 1):
        found = _best_layout(hardware, taken, tuple(map(_need_of, strings[:count])))
        if found is None:
            raise _no_room(string, variant, others)
        layout = found

    channels: dict[String, tuple[Channel, ...]] = {}
    for need, own in layout.lines:
        channels[next(s for s in strings if s not in channels and _need_of(s) == need)] = own
    return Plan(channels, alone=not others)


def check(full_config: Config) -> None:
    """Refuse strings that do not fit, and warn of deadlines that Wi-Fi can break."""
    for string, channels in plan(full_config).channels.items():
        shortest = min(deadline_us(channel, string.timing.period_ns) for channel in channels)
        if shortest < SAFE_DEADLINE_US and "wifi" in full_config:
            _LOGGER.warning(
                "tm_leds: %s must be refilled within %.0f us, and beside Wi-Fi less than %d us is "
                "not safe. A late refill shows as flicker%s. %sPut fewer strings on this chip, or "
                "use an ESP32-S3 (one string has DMA) or an ESP32 (more memory).",
                string.label,
                shortest,
                SAFE_DEADLINE_US,
                ", and can set a wrong current for up to a second"
                if string.chip.current_from_data
                else "",
                "Wiring the string for 'speed: low' doubles the time. "
                if string.config.get("speed") == "high"
                else "",
            )
