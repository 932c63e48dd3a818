"""Keeps ESP-IDF's allocator in IRAM where a refill cannot wait for it.

It runs with interrupts masked. ESPHome puts it in flash, where each cache miss makes that longer.
"""

import logging

from esphome.core import CORE

from .strings import Config, String

_LOGGER = logging.getLogger(__name__)

_KEY, _OPTION = "heap_in_iram", "CONFIG_HEAP_PLACE_FUNCTION_INTO_FLASH"
# From a model of an ESP32-C3: the longest wait for an allocator in flash, and one line's interrupt.
_FLASH_WAIT_US, _INTERRUPT_US = 81, 10


def _turned_off_by(framework: Config) -> str | None:
    if framework["sdkconfig_options"].get(_OPTION, "n") != "n":
        return f"{_OPTION} from 'sdkconfig_options'"
    # Only the file as it was written tells the user's `false` from the default.
    written = CORE.raw_config["esp32"].get("framework") or {}
    if _KEY in (written.get("advanced") or {}) and not framework["advanced"][_KEY]:
        return f"'{_KEY}: false' from the esp32's 'advanced'"
    return None


def place(full_config: Config, deadlines_us: dict[String, float], channels: int) -> None:
    wait_us = _FLASH_WAIT_US + _INTERRUPT_US * channels
    hurried = [string for string, deadline_us in deadlines_us.items() if deadline_us < wait_us]
    if not hurried:
        return
    framework = full_config["esp32"]["framework"]
    if setting := _turned_off_by(framework):
        _LOGGER.warning(
            "tm_leds: With the allocator in flash, refills of %s will be late, and frames will "
            "have to be sent again. Remove %s.",
            ", ".join(string.label for string in hurried),
            setting,
        )
    else:
        framework["advanced"][_KEY] = True
