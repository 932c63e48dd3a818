"""What to write instead, for keys of another chip or of another LED platform."""

import esphome.config_validation as cv

from ..codegen.chips import CHIPS
from ..codegen.strings import Config

_NO_WHITE = "These chips have three outputs and no white one. Remove it."
_NOT_NEEDED = "'chipset' sets all of that. Remove it."

_BY_KEY = {
    # From esp32_rmt_led_strip, neopixelbus and fastled.
    "rgb_order": "Write 'channel_colors: {value}' instead.",
    "type": "Write 'channel_colors: {value}' instead.",
    "variant": f"Write 'chipset:' instead, with one of {', '.join(CHIPS)}.",
    "invert": "Write 'inverted: true' under 'pin:' instead, if a level shifter inverts.",
    "data_pin": "Write 'pin: {value}' instead.",
    "method": "The RMT is always used, and its channels are shared out for you. Remove it.",
    "rmt_channel": "Channels are shared out for you. Remove it.",
    "use_psram": "Memory is chosen for you. Remove it.",
    "is_rgbw": _NO_WHITE,
    "is_wrgb": _NO_WHITE,
    **dict.fromkeys(("bit0_high", "bit0_low", "bit1_high", "bit1_low"), _NOT_NEEDED),
    **dict.fromkeys(("reset_high", "reset_low"), _NOT_NEEDED),
    # From another of our chips.
    "speed": "Only a TM1829 has two speeds. Remove it.",
    "max_current": "Only a TM1829's current can change at run time. Remove it.",
    "dim_with_current": "Only a TM1829's current can change at run time. Remove it.",
    "backup_pin": "Only a TM1934 has a backup input. Remove it.",
    "rext": "Only a TM512BCE has that resistor. Remove it.",
    "pin": "A TM512BCE is on a UART. Make this the 'tx_pin' of a 'uart:' bus instead.",
    **dict.fromkeys(("rmt_symbols", "use_dma"), "A TM512BCE does not use the RMT. Remove it."),
    **dict.fromkeys(
        ("uart_id", "enable_pin", "start_channel", "channel_step"),
        "Only a TM512BCE is on a DMX bus. Remove it.",
    ),
    "baud_rate": "Only a TM512BCE has one; on an ESP32, under 'uart:'. Move or remove it.",
}
_FOREIGN_BLOCK = ("rgb_order", "type", "variant")


def refuse_foreign_keys(config: Config, known: set[str] | None) -> None:
    """`known` holds the chip's keys, or is None while there is no valid chipset."""
    errors = [
        cv.Invalid(f"'{key}' does not apply here. {_BY_KEY[key].format(value=value)}", [key])
        for key, value in config.items()
        if key in _BY_KEY and (key in _FOREIGN_BLOCK if known is None else key not in known)
    ]
    if errors:
        raise cv.MultipleInvalid(errors)
