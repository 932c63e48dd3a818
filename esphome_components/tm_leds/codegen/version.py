"""The ESPHome that the component needs. This file must load on any ESPHome."""

from typing import Any

import esphome.config_validation as cv
from esphome.const import __version__
from esphome.core import CORE

OLDEST_ESPHOME = (2026, 10)

IS_SUPPORTED = tuple(int(part) for part in __version__.split(".")[:2]) >= OLDEST_ESPHOME


def require_esphome(config: Any) -> Any:
    """Refuse an ESPHome whose light and API classes differ from those that the C++ uses."""
    if not IS_SUPPORTED:
        year, month = OLDEST_ESPHOME
        raise cv.Invalid(
            f"tm_leds needs ESPHome {year}.{month}.0 or later, and this is {__version__}. "
            "Update ESPHome."
        )
    return config


def require_board(config: Any) -> None:
    require_esphome(config)
    if not (CORE.is_esp32 or CORE.is_host):
        raise cv.Invalid("tm_leds needs the ESP32's RMT and UART. Use an ESP32 board.")
