"""DMX buses: which strings share one, whether they fit, and the UART's settings."""

from typing import Any

import esphome.config_validation as cv
from esphome.components import uart
from esphome.const import CONF_BAUD_RATE, CONF_ID, CONF_NUM_LEDS, CONF_UART_ID
from esphome.core import CORE

from .chips import DMX_MAX_BAUD, DMX_MAX_CHANNEL, DMX_MIN_BAUD, OUTPUTS
from .const import CONF_CHANNEL_STEP, CONF_START_CHANNEL, DOMAIN
from .strings import Config, String, invalid_at, strings_in

# Any packet must fit without blocking, and a probe can reach the last channel.
TX_BUFFER_BYTES = 2 * (1 + DMX_MAX_CHANNEL + 33)


def _baud_rate_error(baud_rate: int) -> str | None:
    if DMX_MIN_BAUD <= baud_rate <= DMX_MAX_BAUD:
        return None
    return (
        f"A TM512BCE takes {DMX_MIN_BAUD} to {DMX_MAX_BAUD} baud, not {baud_rate}. "
        "Standard DMX is 'baud_rate: 250000'."
    )


def baud_rate(value: Any) -> int:
    number: int = cv.int_(value)
    if error := _baud_rate_error(number):
        raise cv.Invalid(error)
    return number


def _channels(config: Config) -> set[int]:
    start, step = config[CONF_START_CHANNEL], config[CONF_CHANNEL_STEP]
    return {
        start + pixel * step + output
        for pixel in range(config[CONF_NUM_LEDS])
        for output in range(OUTPUTS)
    }


def validate_fits_bus(config: Config) -> Config:
    last = max(_channels(config))
    if last > DMX_MAX_CHANNEL:
        room = DMX_MAX_CHANNEL - (OUTPUTS - 1) - config[CONF_START_CHANNEL]
        raise cv.Invalid(
            f"The last pixel would end at slot {last}, and a bus has {DMX_MAX_CHANNEL}. From slot "
            f"{config[CONF_START_CHANNEL]}, {room // config[CONF_CHANNEL_STEP] + 1} pixels fit. "
            "Lower 'num_leds' or 'start_channel', or put the rest on another bus.",
            [CONF_NUM_LEDS],
        )
    return config


def buses_in(full_config: Config) -> list[list[String]]:
    """The strings of each bus. On `host:`, one with no `uart_id` has a bus to itself."""
    buses: dict[str | int, list[String]] = {}
    for string in strings_in(full_config):
        if not string.chip.timings:
            uart_id = string.config.get(CONF_UART_ID)
            buses.setdefault(string.index if uart_id is None else str(uart_id), []).append(string)
    return list(buses.values())


def _uart_of(full_config: Config, bus: list[String]) -> tuple[int, Config]:
    uart_id = bus[0].config[CONF_UART_ID]
    return next(pair for pair in enumerate(full_config["uart"]) if pair[1][CONF_ID] == uart_id)


def baud_rate_of(full_config: Config, bus: list[String]) -> int:
    config = bus[0].config if CORE.is_host else _uart_of(full_config, bus)[1]
    return int(config[CONF_BAUD_RATE])


def _set_up_uart(full_config: Config, bus: list[String]) -> None:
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


def _free_place(string: String, bus: list[String]) -> str:
    """Say where a string would fit among all the others on its bus."""

    def mask_of(each: String) -> int:
        return sum(1 << channel for channel in _channels(each.config))

    taken = 0
    for other in bus:
        taken |= 0 if other is string else mask_of(other)
    own = mask_of(string) >> string.config[CONF_START_CHANNEL]
    for start in range(1, DMX_MAX_CHANNEL - own.bit_length() + 2):
        if not taken & own << start:
            return f"'start_channel: {start}' is free."
    return f"It has no room left for {string.label}: lower 'num_leds', or use another bus."


def check_buses(full_config: Config) -> None:
    """Refuse strings that clash on a bus, and give each UART what DMX needs."""
    for bus in buses_in(full_config):
        owners: dict[int, String] = {}
        for string in bus:
            channels = _channels(string.config)
            if shared := channels & owners.keys():
                raise string.invalid(
                    f"{string.label} and {owners[min(shared)].label} both use slot {min(shared)} "
                    f"of their bus. {_free_place(string, bus)}",
                    CONF_START_CHANNEL,
                )
            owners |= dict.fromkeys(channels, string)
            if CORE.is_host and string.config[CONF_BAUD_RATE] != baud_rate_of(full_config, bus):
                raise string.invalid(
                    f"{string.label} shares a bus with {bus[0].label}. Give both one 'baud_rate'.",
                    CONF_BAUD_RATE,
                )
        if not CORE.is_host:
            _set_up_uart(full_config, bus)
