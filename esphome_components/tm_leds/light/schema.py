"""The keys of one string, by chip."""

from contextlib import suppress
from typing import Any

import esphome.config_validation as cv
from esphome import pins
from esphome.components import esp32, light
from esphome.const import (
    CONF_CHIPSET,
    CONF_CURRENT,
    CONF_GAMMA_CORRECT,
    CONF_MAX_CURRENT,
    CONF_MAX_REFRESH_RATE,
    CONF_NUM_LEDS,
    CONF_OUTPUT_ID,
    CONF_PIN,
    CONF_RESTORE_MODE,
    CONF_SPEED,
)
from esphome.core import CORE

from ..codegen import (
    addresses,
    classes,
    const,
    currents,
    dmx,
    layout,
    rmt,
    streams,
    supplies,
    units,
)
from ..codegen.chips import (
    CHIPS,
    DMX_MAX_CHANNEL,
    DMX_MAX_REFRESH_MS,
    OUTPUTS,
    TM1829,
    TM1934,
    Chip,
)
from ..codegen.strings import Config
from ..codegen.version import require_board
from . import looks
from .hints import refuse_foreign_keys


def _max_refresh_rate(value: Any) -> Any:
    if isinstance(value, int | float) or str(value).strip().lower().endswith(("hz", "fps")):
        raise cv.Invalid(
            "As for ESPHome's own strips, this is the shortest time from one frame to the next. "
            "For 50 frames/s, write 20ms."
        )
    interval = cv.positive_time_period_microseconds(value)
    if interval.total_seconds > 60:
        raise cv.Invalid("This is the shortest time from one frame to the next: 60s at most.")
    return interval


def _refresh_interval(chip: Chip) -> Any:
    longest_ms = 60_000 if chip.timings else DMX_MAX_REFRESH_MS

    def validate(value: Any) -> Any:
        with suppress(cv.Invalid):
            interval = cv.positive_time_period_microseconds(value)
            if 1000 <= interval.total_microseconds <= longest_ms * 1000:
                return interval
        raise cv.Invalid(
            f"This is how often a still picture is sent again. A {chip.name} takes 1ms to "
            f"{longest_ms}ms, not {value}. For 25 times a second, write 40ms."
        )

    return validate


def _common_keys(chip: Chip, config: Config) -> Config:
    has_count = config.keys() & {const.CONF_ADDRESSES, const.CONF_NUM_CHIPS}
    count = units.whole_number(CONF_NUM_LEDS, 1, const.MAX_PIXELS, "It counts chips, not LEDs.")
    return {
        cv.GenerateID(): cv.declare_id(classes.LedString),
        cv.GenerateID(CONF_OUTPUT_ID): cv.declare_id(classes.StringPixels),
        cv.GenerateID(const.CONF_HUB_ID): cv.use_id(classes.Hub),
        cv.Required(CONF_CHIPSET): cv.string,
        (cv.Optional if has_count else cv.Required)(CONF_NUM_LEDS): count,
        cv.Optional(const.CONF_NUM_CHIPS): count,
        cv.Optional(const.CONF_LAYOUT): cv.valid,
        cv.Optional(const.CONF_MATRIX): layout.MATRIX_SCHEMA,
        cv.Optional(const.CONF_CHANNEL_COLORS, default="RGB"): layout.channel_colors,
        cv.Optional(const.CONF_TIED_OUTPUTS, default=False): cv.boolean,
        cv.Optional(CONF_CURRENT): currents.current_by_color,
        cv.Optional(CONF_MAX_REFRESH_RATE): _max_refresh_rate,
        cv.Optional(const.CONF_REFRESH_INTERVAL): _refresh_interval(chip),
        cv.Optional(const.CONF_MAX_ZONES, default=8): units.whole_number(
            const.CONF_MAX_ZONES, 0, const.MAX_ZONES
        ),
        cv.Optional(const.CONF_SUPPLY_ID): cv.use_id(classes.Supply),
        cv.Optional(const.CONF_IDLE_CURRENT): supplies.idle_current,
        cv.Optional(const.CONF_STREAM): streams.SCHEMA,
        **supplies.SUPPLY_KEYS,
        **looks.keys(),
    }


def _use_dma(value: Any) -> bool:
    wanted: bool = cv.boolean(value)
    if wanted and CORE.is_esp32 and not rmt.HARDWARE[esp32.get_esp32_variant()].dma:
        raise cv.Invalid("Only the ESP32-S3 and ESP32-P4 have DMA for the RMT. Remove 'use_dma'.")
    return wanted


def _rmt_symbols(value: Any) -> int:
    symbols: int = units.whole_number(const.CONF_RMT_SYMBOLS, 48, rmt.MAX_DMA_SYMBOLS)(value)
    # Whole bytes in each half keep the refills quick.
    return symbols // 16 * 16


def _single_wire_keys(chip: Chip) -> Config:
    if CORE.is_esp32 and (variant := esp32.get_esp32_variant()) not in rmt.HARDWARE:
        raise cv.Invalid(
            f"A {chip.name} needs the RMT peripheral, and the {variant} has none that tm_leds "
            f"supports. Use one of {', '.join(rmt.HARDWARE)}."
        )
    keys = {
        cv.Required(CONF_PIN): pins.internal_gpio_output_pin_schema,
        cv.Optional(const.CONF_RMT_SYMBOLS): _rmt_symbols,
        cv.Optional(const.CONF_USE_DMA): _use_dma,
    }
    if chip is TM1829:
        keys |= {
            cv.Optional(CONF_SPEED, default="low"): cv.one_of(*chip.timings, lower=True),
            cv.Optional(CONF_MAX_CURRENT): currents.current_by_color,
            cv.Optional(const.CONF_DIM_WITH_CURRENT, default=True): cv.boolean,
        }
    if chip is TM1934:
        keys[cv.Optional(const.CONF_BACKUP_PIN)] = pins.internal_gpio_output_pin_schema
    return keys


def _dmx_keys() -> Config:
    return {
        **dmx.bus_keys(),
        cv.Optional(const.CONF_ADDRESSES): cv.valid,
        cv.Optional(const.CONF_START_CHANNEL): units.whole_number(
            const.CONF_START_CHANNEL,
            1,
            addresses.LAST_ADDRESS,
            f"A pixel takes {OUTPUTS} of a bus's {DMX_MAX_CHANNEL} slots.",
        ),
        cv.Optional(const.CONF_CHANNEL_STEP, default=OUTPUTS): units.whole_number(
            const.CONF_CHANNEL_STEP, OUTPUTS, DMX_MAX_CHANNEL, f"Each chip reads {OUTPUTS} slots."
        ),
        cv.Optional(const.CONF_REXT): lambda value: units.with_unit(units.ohms(value), "Ohm"),
        # The chip applies a gamma of its own, and a second would crush the low end.
        cv.Optional(CONF_GAMMA_CORRECT, default=1.0): cv.positive_float,
    }


def validate_string(config: Config) -> Config:
    require_board(config)
    chip = CHIPS.get(str(config.get(CONF_CHIPSET)).strip().upper())
    if chip is None:
        refuse_foreign_keys(config, None)
        raise cv.Invalid(
            f"'chipset' must be one of {', '.join(CHIPS)}. For other chips, use ESPHome's "
            "esp32_rmt_led_strip.",
            [CONF_CHIPSET] if CONF_CHIPSET in config else [],
        )
    keys = _common_keys(chip, config) | (_single_wire_keys(chip) if chip.timings else _dmx_keys())
    refuse_foreign_keys(config, {str(key) for key in keys})
    if not chip.timings:
        dmx.require_uart(f"A {chip.name}")

    config = {**config, CONF_CHIPSET: chip.name}
    if "restore_state" not in config:
        config.setdefault(CONF_RESTORE_MODE, "RESTORE_DEFAULT_OFF")
    config = light.ADDRESSABLE_LIGHT_SCHEMA.extend(keys).extend(cv.COMPONENT_SCHEMA)(config)
    config = looks.with_built_in_effects(config)
    config = supplies.validate_one_supply(currents.validate_currents(config))
    return layout.validate(config if chip.timings else addresses.validate(config))
