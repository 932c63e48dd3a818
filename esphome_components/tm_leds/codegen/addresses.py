"""Where a TM512BCE string's fixtures are on their bus: in steps, or at `addresses`."""

from collections.abc import Iterator
from typing import Any

import esphome.config_validation as cv
from esphome.const import CONF_NUM_LEDS

from . import ranges
from .chips import DMX_MAX_CHANNEL, OUTPUTS
from .const import CONF_ADDRESSES, CONF_CHANNEL_STEP, CONF_START_CHANNEL
from .strings import Config, chip_count

LAST_ADDRESS = DMX_MAX_CHANNEL - OUTPUTS + 1


def _read(entry: Any, step: int) -> range:
    if (ends := ranges.ends_of(entry)) is None:
        raise cv.Invalid("cannot be read. Write a channel such as 7, or a range such as 20-53.")
    addresses = ranges.between(*ends, step)
    if min(ends) < 1:
        raise cv.Invalid("has channel 0, but DMX channels count from 1. Add 1 to each address.")
    if (highest := max(addresses[0], addresses[-1])) > LAST_ADDRESS:
        raise cv.Invalid(
            f"has a fixture at {highest}, which would end at slot {highest + OUTPUTS - 1}, and a "
            f"bus has {DMX_MAX_CHANNEL}. Give it an address of {LAST_ADDRESS} or lower."
        )
    # A range may also end with its last fixture's last channel.
    if ends[1] - addresses[-1] not in (0, OUTPUTS - 1):
        raise cv.Invalid(
            f"does not end at a fixture, in steps of {step}. Write {ranges.written(addresses)}, "
            "or correct 'channel_step'."
        )
    return addresses


def _checked(value: Any, step: int) -> Iterator[range]:
    users: dict[int, tuple[int, str]] = {}
    for index, entry in enumerate(ranges.entries_of(value)):
        name = f"ntry {index + 1} of 'addresses', {ranges.shown(entry)}"
        try:
            addresses = _read(entry, step)
        except cv.Invalid as err:
            raise cv.Invalid(f"E{name}, {err.msg}", [CONF_ADDRESSES]) from err
        for address in addresses:
            for slot in range(address, address + OUTPUTS):
                if slot in users:
                    raise cv.Invalid(
                        f"The fixture at {address} (e{name}) overlaps the one at {users[slot][0]} "
                        f"(e{users[slot][1]}) in slot {slot}. Each takes {OUTPUTS} slots, so list "
                        "only each fixture's first channel, and each once.",
                        [CONF_ADDRESSES],
                    )
                users[slot] = address, name
        yield addresses


def _validate_listed(config: Config) -> Config:
    if CONF_START_CHANNEL in config:
        raise cv.Invalid(
            "'addresses' has the first channel too. Remove 'start_channel'.", [CONF_START_CHANNEL]
        )
    checked = list(_checked(config[CONF_ADDRESSES], config[CONF_CHANNEL_STEP]))
    if not (count := sum(map(len, checked))):
        raise cv.Invalid("List each fixture's first channel, such as [1, 4, 7].", [CONF_ADDRESSES])
    config = {CONF_NUM_LEDS: count, **config, CONF_ADDRESSES: list(map(ranges.written, checked))}
    if chip_count(config) != count:
        raise cv.Invalid(f"'addresses' has {count} fixtures. Remove 'num_leds'.", [CONF_NUM_LEDS])
    return config


def validate(config: Config) -> Config:
    if CONF_ADDRESSES in config:
        return _validate_listed(config)
    config = {CONF_START_CHANNEL: 1, **config}
    if (last := addresses_of(config)[-1] + OUTPUTS - 1) > DMX_MAX_CHANNEL:
        room = LAST_ADDRESS - config[CONF_START_CHANNEL]
        raise cv.Invalid(
            f"The last pixel would end at slot {last}, and a bus has {DMX_MAX_CHANNEL}. From slot "
            f"{config[CONF_START_CHANNEL]}, {room // config[CONF_CHANNEL_STEP] + 1} pixels fit. "
            "Lower 'num_leds' or 'start_channel', or put the rest on another bus.",
            [CONF_NUM_LEDS],
        )
    return config


def addresses_of(config: Config) -> list[int]:
    """Each chip's first channel."""
    step = config[CONF_CHANNEL_STEP]
    if CONF_ADDRESSES in config:
        return [address for entry in config[CONF_ADDRESSES] for address in _read(entry, step)]
    return [config[CONF_START_CHANNEL] + chip * step for chip in range(chip_count(config))]
