"""DMX buses: which strings and outputs share one, whether they fit, and the UART's settings."""

from typing import Any

import esphome.config_validation as cv
from esphome import pins
from esphome.components import uart
from esphome.const import CONF_BAUD_RATE, CONF_CHANNEL, CONF_ENABLE_PIN, CONF_ID, CONF_UART_ID
from esphome.core import CORE

from .addresses import addresses_of
from .chips import DMX_MAX_BAUD, DMX_MAX_CHANNEL, DMX_MIN_BAUD, OUTPUTS
from .const import CONF_ADDRESSES, CONF_START_CHANNEL, DOMAIN
from .strings import Config, Entry, Output, invalid_at, strings_in

# Any packet must fit without blocking, and a probe can reach the last channel.
TX_BUFFER_BYTES = 2 * (1 + DMX_MAX_CHANNEL + 33)
_STANDARD_BAUD = 250_000


def _baud_rate_error(baud_rate: int) -> str | None:
    if DMX_MIN_BAUD <= baud_rate <= DMX_MAX_BAUD:
        return None
    return (
        f"A TM512BCE takes {DMX_MIN_BAUD} to {DMX_MAX_BAUD} baud, not {baud_rate}. "
        "Standard DMX is 'baud_rate: 250000'."
    )


def _baud_rate(value: Any) -> int:
    number: int = cv.int_(value)
    if error := _baud_rate_error(number):
        raise cv.Invalid(error)
    return number


def bus_keys() -> Config:
    """The keys by which a string or an output names its bus."""
    keys = {cv.Optional(CONF_ENABLE_PIN): pins.gpio_output_pin_schema}
    if CORE.is_host:
        keys[cv.Optional(CONF_BAUD_RATE)] = _baud_rate
        keys[cv.Optional(CONF_UART_ID)] = cv.string_strict
    else:
        keys[cv.GenerateID(CONF_UART_ID)] = cv.use_id(uart.IDFUARTComponent)
    return keys


def require_uart(subject: str) -> None:
    if CORE.is_esp32 and "uart" not in CORE.loaded_integrations:
        raise cv.Invalid(
            f"{subject} needs a 'uart:' bus. Add one with a 'tx_pin' and 'baud_rate: 250000'."
        )


def _channels(user: Entry) -> set[int]:
    if isinstance(user, Output):
        return {user.config[CONF_CHANNEL]}
    return {first + output for first in addresses_of(user.config) for output in range(OUTPUTS)}


def bus_name(config: Config) -> str:
    """Tells a string's or an output's bus from the others.

    On `host:`, one with no `uart_id` has a bus to itself.
    """
    return f"on_{config[CONF_UART_ID]}" if CONF_UART_ID in config else f"of_{config[CONF_ID]}"


def buses_in(full_config: Config) -> list[list[Entry]]:
    """The strings, and then the outputs, of each bus."""
    strings = [string for string in strings_in(full_config) if not string.chip.timings]
    buses: dict[str, list[Entry]] = {}
    for user in [*strings, *Output.all_in(full_config)]:
        buses.setdefault(bus_name(user.config), []).append(user)
    return list(buses.values())


def _uart_of(full_config: Config, bus: list[Entry]) -> tuple[int, Config]:
    uart_id = bus[0].config[CONF_UART_ID]
    return next(pair for pair in enumerate(full_config["uart"]) if pair[1][CONF_ID] == uart_id)


def baud_rate_of(full_config: Config, bus: list[Entry]) -> int:
    configs = [user.config for user in bus] if CORE.is_host else [_uart_of(full_config, bus)[1]]
    given = (config[CONF_BAUD_RATE] for config in configs if CONF_BAUD_RATE in config)
    return int(next(given, _STANDARD_BAUD))


def _set_up_uart(full_config: Config, bus: list[Entry]) -> None:
    index, config = _uart_of(full_config, bus)
    errors = {
        CONF_BAUD_RATE: _baud_rate_error(config[CONF_BAUD_RATE]),
        "data_bits": config["data_bits"] != 8 and "DMX is 8N2. Remove 'data_bits'.",
        "parity": config["parity"] != "NONE" and "DMX is 8N2. Remove 'parity'.",
        "flow_control_pin": "flow_control_pin" in config
        and "That would let the bus float between packets. Make it the light's 'enable_pin'.",
    }
    for key, error in errors.items():
        if error:
            raise invalid_at(["uart", index, key], error)
    uart.final_validate_device_schema(DOMAIN, require_tx=True)(bus[0].config)
    config["stop_bits"] = 2
    config["tx_buffer_size"] = max(config.get("tx_buffer_size", 0), TX_BUFFER_BYTES)


def _free_place(user: Entry, bus: list[Entry]) -> tuple[str, str]:
    """Return the key that places a string or an output, and where it would fit among the others."""
    if CONF_ADDRESSES in user.config:
        return CONF_ADDRESSES, "Take that fixture out of 'addresses', or correct its address."
    key = CONF_CHANNEL if isinstance(user, Output) else CONF_START_CHANNEL

    def mask_of(each: Entry) -> int:
        return sum(1 << channel for channel in _channels(each))

    taken = 0
    for other in bus:
        taken |= 0 if other is user else mask_of(other)
    own = mask_of(user) >> user.config[key]
    for start in range(1, DMX_MAX_CHANNEL - own.bit_length() + 2):
        if not taken & own << start:
            return key, f"'{key}: {start}' is free."
    return key, f"It has no room left for {user.label}: lower 'num_leds', or use another bus."


def check_buses(full_config: Config) -> None:
    """Refuse strings and outputs that clash on a bus, and give each UART what DMX needs."""
    for bus in buses_in(full_config):
        owners: dict[int, Entry] = {}
        for user in bus:
            channels = _channels(user)
            if shared := channels & owners.keys():
                key, fix = _free_place(user, bus)
                raise user.invalid(
                    f"{user.label} and {owners[min(shared)].label} both use slot {min(shared)} "
                    f"of their bus. {fix}",
                    key,
                )
            owners |= dict.fromkeys(channels, user)
            if user.config.get(CONF_BAUD_RATE) not in (None, baud_rate_of(full_config, bus)):
                raise user.invalid(
                    f"{user.label} shares a bus with {bus[0].label}. Give both one 'baud_rate'.",
                    CONF_BAUD_RATE,
                )
        if not CORE.is_host:
            _set_up_uart(full_config, bus)
