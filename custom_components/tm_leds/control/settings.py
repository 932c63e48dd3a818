"""An effect's settings as users give them. Their rows come from the device."""

from collections.abc import Callable, Mapping
from typing import Any

import probatio

from .. import values
from ..client import Color, SettingValue, requests
from ..compat.styles import LATER_SETTINGS
from ..device.target import Target
from ..errors import refusal
from .effects import ATTR_COLORS

_COLORS = values.colors(1, requests.MAX_EFFECT_COLORS)


def checked[T](field: str, value: Any, validate: Callable[[Any], T]) -> T:
    """Validate a value here, since a schema's errors cannot be translated."""
    try:
        return validate(value)
    except probatio.Invalid as err:
        raise refusal("bad_value", field=field, reason=err.msg) from err


def checked_number(field: str, value: Any, low: int, high: int) -> int:
    """The same, for a whole number."""
    try:
        return values.whole_number(low, high)(value)
    except probatio.Invalid as err:
        raise refusal("bad_number", field=field, min=low, max=high) from err


def check(
    target: Target, given: Mapping[str, Any]
) -> tuple[tuple[Color, ...], dict[str, SettingValue]]:
    """Return the colours and the settings among some fields, or raise for one that is neither."""
    rows = {row.name: row for row in target.settings}
    colors: tuple[Color, ...] = ()
    settings: dict[str, SettingValue] = {}
    for field, value in given.items():
        if field == ATTR_COLORS:
            colors = tuple(checked(field, value, _COLORS))
        elif (row := rows.get(field)) is None:
            if field in LATER_SETTINGS:
                raise target.too_old(field, LATER_SETTINGS[field])
            raise refusal(
                "unknown_setting", name=target.name, field=field, settings=", ".join(rows)
            )
        elif row.kind == "flag" or row.choices:
            settings[field] = checked(field, value, values.setting(row))
        else:
            settings[field] = checked_number(field, value, row.low, row.high)
    return colors, settings
