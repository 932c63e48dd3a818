"""Shares the RMT's channels and memory among the single-wire strings.

The driver gives each new channel the first run of free blocks that begins at a channel of its
kind. This module plays that through: first for the components that are set up before the strings,
then for each order and size of the strings, keeping the one with the safest deadlines that still
leaves room for those that come later.
"""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from math import ceil
from typing import NamedTuple

from esphome.components import esp32

from . import allocator, rmt_users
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


def stops_itself(channel: Channel) -> bool:
    """Whether a stop symbol can wait in the half that is being sent; see wire_line_rmt.cpp.

    DMA reads ahead of the pin. A P4 can end a refill before that half's first symbol has been read.
    """
    return not channel.dma and esp32.get_esp32_variant() != "ESP32P4"


def _take(hardware: Hardware, taken: int, starts: range, channel: Channel) -> int | None:
    """The mask of taken blocks after the driver has placed `channel`, if it can."""
    blocks = 1 if channel.dma else ceil(channel.symbols / hardware.block_symbols)
    for start in starts[-1:] if channel.dma else starts:
        mask = ((1 << blocks) - 1) << start
        if not taken & mask and start + blocks <= hardware.rx.stop:
            return taken | mask
    return None


def _earlier_users(full_config: Config, hardware: Hardware) -> Iterator[tuple[str, range, Channel]]:
    """Those that take their channels before the strings do, in the order of their set-up."""
    for name in (rmt_users.STOCK_STRIP, rmt_users.RECEIVER, rmt_users.TRANSMITTER):
        starts = hardware.rx if name == rmt_users.RECEIVER else hardware.tx
        for config in rmt_users.entries(full_config, name):
            yield name, starts, Channel(config[CONF_RMT_SYMBOLS], config.get(CONF_USE_DMA, False))


def _take_each(hardware: Hardware, taken: int, channels: tuple[Channel, ...]) -> int | None:
    for channel in channels:
        if (mask := _take(hardware, taken, hardware.tx, channel)) is None:
            return None
        taken = mask
    return taken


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
def _best_layout(
    hardware: Hardware, taken: int, needs: tuple[_Need, ...], later: tuple[Channel, ...]
) -> _Layout | None:
    """The layout whose shortest deadline is longest, then its second shortest, and so on."""
    if not needs:
        return None if _take_each(hardware, taken, later) is None else _Layout((), ())
    best = None
    for need in dict.fromkeys(needs):
        at = needs.index(need)
        for channels in _choices(hardware, need):
            if (mask := _take_each(hardware, taken, channels)) is None:
                continue
            if (rest := _best_layout(hardware, mask, needs[:at] + needs[at + 1 :], later)) is None:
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


def _no_room(
    string: String, variant: str, others: list[str], later: tuple[Channel, ...]
) -> Exception:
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
    if later:
        message += f"Each {rmt_users.FASTLED} light needs a channel and the memory of two. "
    return string.invalid(
        message + "Remove any 'rmt_symbols' or 'use_dma' from the strings, chain two strings on "
        "one pin and split them into zones, or use a chip with more channels (the ESP32 has 8)."
    )


def _single_wire_strings(full_config: Config) -> list[String]:
    return [string for string in strings_in(full_config) if string.chip.timings]


def plan(full_config: Config) -> Plan:
    """Raises at the first string that does not fit."""
    strings = _single_wire_strings(full_config)
    if not strings:
        return Plan({}, alone=False)
    variant = esp32.get_esp32_variant()
    hardware = HARDWARE[variant]
    taken = 0
    others = []
    for name, starts, channel in _earlier_users(full_config, hardware):
        others.append(name)
        taken = _take(hardware, taken, starts, channel) or taken
    # FastLED takes its channel with its first frame, and two blocks by default.
    later = (Channel(2 * hardware.block_symbols),) * len(
        rmt_users.entries(full_config, rmt_users.FASTLED)
    )

    layout = _Layout((), ())
    for count, string in enumerate(strings, 1):
        found = _best_layout(hardware, taken, tuple(map(_need_of, strings[:count])), later)
        if found is None:
            raise _no_room(string, variant, others, later)
        layout = found

    channels: dict[String, tuple[Channel, ...]] = {}
    for need, own in layout.lines:
        channels[next(s for s in strings if s not in channels and _need_of(s) == need)] = own
    return Plan(channels, alone=not (others or later))


def check(full_config: Config) -> None:
    """Refuse strings that cannot run, and prevent or warn of what can make a refill late."""
    if not (strings := _single_wire_strings(full_config)):
        return
    rmt_users.refuse_legacy_driver(full_config, HARDWARE[esp32.get_esp32_variant()].block_symbols)
    rmt_users.warn_of_flash_writes(full_config, strings)
    channels = plan(full_config).channels
    deadlines_us = {
        string: min(deadline_us(channel, string.timing.period_ns) for channel in own)
        for string, own in channels.items()
    }
    allocator.place(full_config, deadlines_us, sum(map(len, channels.values())))
    for string, shortest in deadlines_us.items():
        if shortest < SAFE_DEADLINE_US and "wifi" in full_config:
            _LOGGER.warning(
                "tm_leds: %s must be refilled within %.0f us, and beside Wi-Fi less than %d us is "
                "not safe. After a late refill the frame is sent again, which can show as a "
                "stutter. %sPut fewer strings on this chip, or use an ESP32-S3 (one string has "
                "DMA) or an ESP32 (more memory).",
                string.label,
                shortest,
                SAFE_DEADLINE_US,
                "Wiring the string for 'speed: low' doubles the time. "
                if string.config.get("speed") == "high"
                else "",
            )
