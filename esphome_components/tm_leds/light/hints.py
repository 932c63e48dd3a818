"""What to write instead, for keys of another chip or of another LED platform."""

import esphome.config_validation as cv

from ..codegen.chips import CHIPS
from ..codegen.strings import Config

_NO_WHITE = "These chips have three outputs and no white one. Remove it."
_NOT_NEEDED = "'chipset' sets all of that. Remove it."

_BY_KEY = {
    # From esp32_rmt_led_strip, neopixelbus and fastled.
    "variant": f"Write 'chipset:' instead, with one of {', '.join(CHIPS)}.",
    "invert": "Write 'inverted: true' under 'pin:' instead, if a level shifter inverts.",
    "data_pin": "Call it 'pin' instead.",
    "clock_pin": "These chips have no clock line. Remove it.",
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
        ("uart_id", "enable_pin", "start_channel", "channel_step", "addresses"),
        "Only a TM512BCE is on a DMX bus. Remove it.",
    ),
    "baud_rate": "Only a TM512BCE has one; on an ESP32, under 'uart:'. Move or remove it.",
}
# A TM512BCE has no 'pin' to point to.
_BY_KEY_WITHOUT_PIN = {
    "invert": "Write 'inverted: true' under the bus's 'tx_pin:' instead, if it must be inverted.",
    "data_pin": _BY_KEY["pin"],
    "method": _BY_KEY["rmt_symbols"],
}
_ORDER_KEYS = ("rgb_order", "type")
_FOREIGN_BLOCK = (*_ORDER_KEYS, "variant")


def _order_hint(value: object) -> str:
    order = str(value).strip().upper()
    colors = order.replace("W", "")
    if sorted(colors) != sorted("RGB"):
        return "Write the order of R, G and B instead, such as 'channel_colors: BRG'."
    no_white = " These chips have three outputs and no white one." if "W" in order else ""
    return f"Write 'channel_colors: {colors}' instead.{no_white}"


def _hint(key: str, config: Config, known: set[str] | None) -> str:
    if key in _ORDER_KEYS:
        return _order_hint(config[key])
    if key == "variant" and not config.keys() & {*_ORDER_KEYS, "channel_colors"}:
        return f"{_BY_KEY[key]} Add 'channel_colors: GRB' too, which was neopixelbus's default."
    if known is not None and "pin" not in known:
        return _BY_KEY_WITHOUT_PIN.get(key, _BY_KEY[key])
    return _BY_KEY[key]


def refuse_foreign_keys(config: Config, known: set[str] | None) -> None:
    """`known` holds the chip's keys, or is None while there is no valid chipset."""
    errors = [
        cv.Invalid(f"'{key}' does not apply here. {_hint(key, config, known)}", [key])
        for key in config
        if (key in _BY_KEY or key in _ORDER_KEYS)
        and (key in _FOREIGN_BLOCK if known is None else key not in known)
    ]
    if errors:
        raise cv.MultipleInvalid(errors)
