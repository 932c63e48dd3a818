"""Validators for action fields, as people type them and as templates render them."""

import math
import re
from collections.abc import Callable
from datetime import timedelta
from decimal import Decimal
from typing import Any

import probatio
from homeassistant.helpers import config_validation as cv
from homeassistant.util.color import color_name_to_rgb

from .client import Color, Setting, SettingValue, requests
from .client.fields import short

_NUMBER = r"[+-]?(?:[0-9]{1,15}(?:\.[0-9]{0,20})?|\.[0-9]{1,20})"
_QUANTITY = re.compile(rf"({_NUMBER})\s*([a-z%]*)", re.IGNORECASE)
_HEX = re.compile(r"#([0-9a-f]{3})|(?:#|0x)?([0-9a-f]{6})", re.IGNORECASE)
_TRIPLE = re.compile(
    rf"(?:rgb)?[\[(]?\s*{_NUMBER}(?:\s*,\s*{_NUMBER}){{2}}\s*[\])]?", re.IGNORECASE
)
SHORTEST_TURN_MS = 100
PICKERS = tuple(f"color_{number}" for number in range(1, 7))
_COLOR_FORMS = 'write [255, 136, 0], "#ff8800" or a name such as orange'


def _quantity(value: Any, units: dict[str, int], expected: str) -> Decimal:
    """Read a number, or text with one of `units`. Decimal keeps 0.029 A at exactly 29 mA."""
    if isinstance(value, int) and not isinstance(value, bool):
        return Decimal(value)
    if isinstance(value, float) and math.isfinite(value):
        return Decimal(str(value))
    match = _QUANTITY.fullmatch(value.strip()) if isinstance(value, str) else None
    if match and (factor := {"": 1, **units}.get(match[2].lower())):
        return Decimal(match[1]) * factor
    raise probatio.Invalid(f"{short(value)} is not {expected}")


def _whole(value: Any, units: dict[str, int], expected: str) -> int:
    number = _quantity(value, units, expected)
    if number != int(number):
        raise probatio.Invalid(f"{short(value)} is not {expected}")
    return int(number)


def whole_number(low: int, high: int | None = None) -> Callable[[Any], int]:
    """Return a validator that, unlike int(), refuses 1.5 rather than drop its fraction."""
    expected = f"a whole number from {low}" + (f" to {high}" if high is not None else "")

    def validate(value: Any) -> int:
        # A picture has thousands, and most are plain numbers already.
        number = value if type(value) is int else _whole(value, {}, expected)
        if number < low or (high is not None and number > high):
            raise probatio.Invalid(f"{short(value)} is not {expected}")
        return number

    return validate


def setting(row: Setting) -> Callable[[Any], SettingValue]:
    """Return the validator for a flag or a choice that a device has described."""
    if row.kind == "flag":
        return lambda value: cv.boolean(value if isinstance(value, str | int) else short(value))

    def validate(value: Any) -> str:
        if isinstance(value, str) and (word := value.strip().lower()) in row.choices:
            return word
        raise probatio.Invalid(f"{short(value)} is not one of {', '.join(row.choices)}")

    return validate


def milliamps(value: Any) -> int:
    """Validate a current. Its limits depend on the string."""
    return _whole(value, {"ma": 1, "a": 1000}, "a whole number of mA, such as 20")


def percent(value: Any) -> float:
    """Validate a percentage."""
    expected = "a percentage from 0 to 100"
    if not 0 <= (number := _quantity(value, {"%": 1}, expected)) <= 100:
        raise probatio.Invalid(f"{short(value)} is not {expected}")
    return float(number)


def milliseconds(low_ms: int, high_ms: int) -> Callable[[Any], int]:
    """Return a validator that takes seconds or a Home Assistant time period, and gives ms."""
    expected = f"a time from {low_ms / 1000:g} to {high_ms / 1000:g} seconds"

    def validate(value: Any) -> int:
        if isinstance(value, dict | timedelta) or (isinstance(value, str) and ":" in value):
            try:
                period: timedelta = cv.time_period(value)
            except (probatio.Invalid, OverflowError, ValueError) as err:
                raise probatio.Invalid(f"{short(value)} is not {expected}") from err
            time_ms = round(period.total_seconds() * 1000)
        else:
            units = {"": 1000, "ms": 1, "s": 1000, "min": 60_000, "h": 3_600_000}
            scale = 1 if isinstance(value, str) else 1000
            time_ms = round(_quantity(value, units, expected) * scale)
        if not low_ms <= time_ms <= high_ms:
            raise probatio.Invalid(f"{short(value)} is not {expected}")
        return time_ms

    return validate


def turn_length(value: Any) -> int:
    """Validate how long a look of a playlist stays, and return it in ms."""
    if 0 < (length_ms := milliseconds(0, requests.MAX_TURN_MS)(value)) < SHORTEST_TURN_MS:
        raise probatio.Invalid(
            f"{short(value)} is too short: give 0.1 seconds or more, or 0 to wait"
        )
    return length_ms


_channel = whole_number(0, 255)


def _color_from_text(text: str) -> Color:
    if match := _HEX.fullmatch(text):
        red, green, blue = bytes.fromhex(match[2] or "".join(2 * digit for digit in match[1]))
        return red, green, blue
    if _TRIPLE.fullmatch(text):
        return color(re.findall(_NUMBER, text))
    try:
        red, green, blue = color_name_to_rgb(re.sub("[_-]", "", text))
    except ValueError as err:
        raise probatio.Invalid(f"{short(text)} is not a colour: {_COLOR_FORMS}") from err
    return red, green, blue


def color(value: Any) -> Color:
    """Validate a colour."""
    if isinstance(value, list | tuple) and len(value) == 3:
        return _channel(value[0]), _channel(value[1]), _channel(value[2])
    if isinstance(value, str):
        return _color_from_text(value.strip())
    if value is None:
        raise probatio.Invalid(
            'a colour is empty: in YAML, # starts a comment, so write "#ff8800" in quotes'
        )
    raise probatio.Invalid(f"{short(value)} is not a colour: {_COLOR_FORMS}")


def _is_channel(value: Any) -> bool:
    if isinstance(value, str):
        return bool(re.fullmatch(_NUMBER, value.strip())) and not _HEX.fullmatch(value.strip())
    return isinstance(value, int | float)


def with_picked_colors(data: dict[str, Any], *, needed: bool) -> dict[str, Any]:
    """Return an action's data with the colours of its form's pickers as `colors`."""
    picked = [color(data[field]) for field in PICKERS if field in data]
    if picked and "colors" in data:
        raise probatio.Invalid("give either colors, or color_1, color_2 and so on")
    if needed and not picked and "colors" not in data:
        raise probatio.Invalid("required key not provided", path=["colors"])
    others = {field: value for field, value in data.items() if field not in PICKERS}
    return others | {"colors": picked} if picked else others


def colors(fewest: int, most: int) -> Callable[[Any], list[Color]]:
    """Return a validator for a list of colours. A single colour is a list of one."""

    def validate(value: Any) -> list[Color]:
        if isinstance(value, str) and not _TRIPLE.fullmatch(value.strip()):
            value = value.split(",")
        elif not isinstance(value, list | tuple) or (
            len(value) == 3 and all(map(_is_channel, value))
        ):
            value = [value]
        if not fewest <= len(value) <= most:
            raise probatio.Invalid(f"give {fewest} to {most} colours, not {len(value)}")
        result = []
        for index, item in enumerate(value):
            try:
                result.append(color(item))
            except probatio.Invalid as err:
                raise probatio.Invalid(err.msg, path=[index]) from err
        return result

    return validate
