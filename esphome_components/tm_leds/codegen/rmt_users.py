"""The other components that use the RMT, and what each means for the strings.

`esp32_rmt_led_strip`, `remote_transmitter`, `remote_receiver` and `fastled_clockless` use the same
ESP-IDF driver as we do, and share its one interrupt. `neopixelbus` uses the legacy driver.
"""

import logging

from esphome.components import esp32
from esphome.const import CONF_PLATFORM

from .const import CONF_USE_DMA
from .strings import Config, String, invalid_at

_LOGGER = logging.getLogger(__name__)

STOCK_STRIP = "esp32_rmt_led_strip"
FASTLED = "fastled_clockless"
RECEIVER = "remote_receiver"
TRANSMITTER = "remote_transmitter"


def entries(full_config: Config, name: str) -> list[Config]:
    """The entries of a component, or of a light platform."""
    lights = [each for each in full_config.get("light", []) if each[CONF_PLATFORM] == name]
    return lights or list(full_config.get(name, []))


def refuse_legacy_driver(full_config: Config, block_symbols: int) -> None:
    """ESP-IDF aborts at boot when both of its RMT drivers are linked."""
    for index, config in enumerate(full_config["light"]):
        if config[CONF_PLATFORM] == "neopixelbus" and config["method"]["type"] == "esp32_rmt":
            has_i2s = esp32.get_esp32_variant() in ("ESP32", "ESP32S2")
            raise invalid_at(
                ["light", index],
                "This neopixelbus light uses ESP-IDF's legacy RMT driver, and beside tm_leds the "
                f"device would abort at boot. Use 'platform: {STOCK_STRIP}' with "
                f"'rmt_symbols: {block_symbols}' for it"
                + (", or keep it with 'method: esp32_i2s'." if has_i2s else "."),
            )


def _cache_hazards(full_config: Config) -> list[str]:
    """Why the interrupt may not run while a flash write has the cache off, each with its fix.

    All that it runs and reads must then be in internal RAM. ESPHome's own three users keep their
    callbacks there, and their data too, but for the cases below.
    """
    hazards = []
    if entries(full_config, FASTLED):
        hazards.append(f"{FASTLED} is not known to allow that: use 'platform: {STOCK_STRIP}'.")
    if "psram" not in full_config:
        return hazards
    if any(strip["use_psram"] for strip in entries(full_config, STOCK_STRIP)):
        hazards.append(f"{STOCK_STRIP} keeps its pixels in PSRAM: give it 'use_psram: false'.")
    options = full_config["esp32"]["framework"].get("sdkconfig_options", {})
    remotes = [name for name in (RECEIVER, TRANSMITTER) if entries(full_config, name)]
    if remotes and options.get("CONFIG_SPIRAM_USE_MALLOC", "n") != "n":
        hazards.append(
            f"The buffers of {' and '.join(remotes)} can be in PSRAM: remove "
            "CONFIG_SPIRAM_USE_MALLOC from 'sdkconfig_options'."
        )
    return hazards


def cache_safe_options(full_config: Config, strings_use_dma: bool) -> list[str]:
    """The ESP-IDF options that keep refills going during flash writes, if every user allows it."""
    if _cache_hazards(full_config):
        return []
    options = ["CONFIG_RMT_TX_ISR_CACHE_SAFE"]
    if entries(full_config, RECEIVER):
        # Handlers share an interrupt only if they agree on this. The receiver's callback starts
        # the next reception, so that function must be in RAM too.
        options += ["CONFIG_RMT_RX_ISR_CACHE_SAFE", "CONFIG_RMT_RECV_FUNC_IN_IRAM"]
    others = (
        each for name in (STOCK_STRIP, RECEIVER, TRANSMITTER) for each in entries(full_config, name)
    )
    if strings_use_dma or any(each.get(CONF_USE_DMA) for each in others):
        options += ["CONFIG_GDMA_ISR_HANDLER_IN_IRAM", "CONFIG_GDMA_CTRL_FUNC_IN_IRAM"]
    return options


def warn_of_flash_writes(full_config: Config, strings: list[String]) -> None:
    if hazards := _cache_hazards(full_config):
        _LOGGER.warning(
            "tm_leds: A flash write, as in an update, can cut a frame of %s short, because the "
            "RMT's interrupt cannot run during it. %s",
            ", ".join(string.label for string in strings),
            " ".join(hazards),
        )
