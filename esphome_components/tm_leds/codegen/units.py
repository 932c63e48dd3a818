"""Quantities as people type them.

ESPHome's own validators read `20` as 20 A and `20MA` as megaamperes, and refuse `2K`.
"""

import re
from collections.abc import Callable
from typing import Any

import esphome.config_validation as cv

_QUANTITY = re.compile(r"(\d+\.?\d*|\.\d+)\s*(\D*)")
_OHMS = ("", "ohm", "ohms", "ω", "r")


def _parse(value: Any, units: dict[str, float], example: str) -> float:
    match = None if isinstance(value, bool) else _QUANTITY.fullmatch(str(value).strip())
    unit = match[2].lower().replace(" ", "") if match else None
    if match and unit in units:
        return float(match[1]) * units[unit]
    raise cv.Invalid(f"Cannot read '{value}'. Write a number and its unit, such as {example}.")


def milliamps(
    value: Any, example: str = "20mA", fits: Callable[[float], bool] = lambda ma: 10 <= ma <= 123
) -> float:
    """A current with its unit, in mA.

    `example` and `fits` only shape the errors, so that these propose what the key takes. The
    defaults suit a TM1829's outputs.
    """
    if (match := _QUANTITY.fullmatch(str(value).strip())) and not match[2]:
        meant = [text for text in (f"{match[1]}mA", f"{match[1]}A") if fits(milliamps(text))]
        fix = " or ".join(meant) or f"a number and its unit, such as {example}"
        raise cv.Invalid(f"'{value}' has no unit. Write {fix}.")
    return round(_parse(value, {"ma": 1, "a": 1000}, example), 3)


def volts(value: Any) -> float:
    """A voltage, in V."""
    return _parse(value, {"": 1, "v": 1, "volt": 1, "volts": 1}, "12V")


def ohms(value: Any) -> float:
    """A resistance, in ohms. `2k2` is how resistors are marked."""
    if marked := re.fullmatch(r"(\d+)[kK](\d+)", str(value).strip()):
        value = f"{marked[1]}.{marked[2]}k"
    units = dict.fromkeys(_OHMS, 1.0) | {f"k{unit}": 1000.0 for unit in _OHMS}
    return _parse(value, units, "2kOhm")


def whole_number(name: str, low: int, high: int, fix: str = "") -> Any:
    """A validator for an integer, whose error gives the whole range."""

    def validate(value: Any) -> int:
        number: int = cv.int_(value)
        if not low <= number <= high:
            raise cv.Invalid(f"{name} is {number}, but must be from {low} to {high}. {fix}".strip())
        return number

    return validate


def with_unit(value: float, unit: str) -> str:
    """Text that reads back the same, so that the output of `esphome config` is valid input."""
    return f"{value:.10g}{unit}"


def current(value: Any) -> str:
    """Validate a current, and write it the one way."""
    return with_unit(milliamps(value), "mA")
