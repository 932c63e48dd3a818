"""A strict reader for JSON: a device's answers, and what was stored."""

import re
import reprlib
from typing import Any

from .errors import ReplyError

UINT32_MAX = 2**32 - 1
# Home Assistant stores and serves numbers as signed 64-bit integers.
COUNTER_MAX = 2**63 - 1

_BASE64 = re.compile("[A-Za-z0-9+/]*")
_REPR = reprlib.Repr(maxlevel=2, maxstring=40, maxother=40)


def short(value: object) -> str:
    """Return the start of a value for a message. YAML's aliases can make repr() of any size."""
    return _REPR.repr(value)[:60]


def _is_integer(value: object, low: int, high: int) -> bool:
    # isinstance would let `true` through.
    return type(value) is int and low <= value <= high


class Fields:
    """A JSON object whose values are checked as they are taken. Unknown keys are ignored."""

    def __init__(self, value: object) -> None:
        if not isinstance(value, dict):
            raise ReplyError(f"expected an object, got {short(value)}")
        self._values: dict[str, Any] = value

    def _take(self, key: str, valid: bool, expected: str) -> Any:
        if key not in self._values:
            raise ReplyError(f"{key} is missing")
        if not valid:
            raise ReplyError(f"{key} is {short(self._values[key])}, not {expected}")
        return self._values[key]

    def names(self) -> list[str]:
        """Return the keys that are text."""
        return [key for key in self._values if isinstance(key, str)]

    def has(self, key: str) -> bool:
        """Return whether the key is there and not null."""
        return self._values.get(key) is not None

    def integer(self, key: str, low: int = 0, high: int = UINT32_MAX) -> int:
        """Take a whole number."""
        valid = _is_integer(self._values.get(key), low, high)
        return int(self._take(key, valid, f"a whole number from {low} to {high}"))

    def number(self, key: str, low: float, high: float) -> float:
        """Take a number. The comparison also refuses NaN and infinities."""
        value: Any = self._values.get(key)
        valid = type(value) in (int, float) and low <= value <= high
        return float(self._take(key, valid, f"a number from {low} to {high}"))

    def flag(self, key: str) -> bool:
        """Take a boolean."""
        return bool(self._take(key, isinstance(self._values.get(key), bool), "true or false"))

    def text(self, key: str) -> str:
        """Take a string."""
        return str(self._take(key, isinstance(self._values.get(key), str), "text"))

    def word(self, key: str) -> str:
        """Take one of the protocol's own names, which is then safe to show and to store."""
        value = self.text(key)
        valid = value.isascii() and value.isidentifier() and len(value) <= 32
        return str(self._take(key, valid, "a name"))

    def colors(self, key: str, fewest: int, most: int) -> str:
        """Take colours in base64, and leave them so."""
        text = self.text(key)
        if len(text) % 4 or not _BASE64.fullmatch(text):
            raise ReplyError(f"{key} is not base64 of whole colours")
        if not fewest <= len(text) // 4 <= most:
            raise ReplyError(f"{key} has {len(text) // 4} colours, not {fewest} to {most}")
        return text

    def setting(self, key: str) -> int | bool | str:
        """Take the value of one of an effect's settings."""
        value = self._values.get(key)
        if isinstance(value, bool):
            return value
        return self.word(key) if isinstance(value, str) else self.integer(key, high=65535)

    def items(self, key: str) -> list[Any]:
        """Take a list."""
        return list(self._take(key, isinstance(self._values.get(key), list), "a list"))

    def integers(self, key: str, low: int = 0) -> tuple[int, ...]:
        """Take a list of whole numbers."""
        valid = all(_is_integer(item, low, UINT32_MAX) for item in self.items(key))
        return tuple(self._take(key, valid, f"a list of whole numbers from {low}"))

    def texts(self, key: str) -> tuple[str, ...]:
        """Take a list of strings."""
        valid = all(isinstance(item, str) for item in self.items(key))
        return tuple(self._take(key, valid, "a list of texts"))

    def triple(self, key: str, low: int = 0) -> tuple[int, int, int]:
        """Take a whole number for each of red, green and blue."""
        red, green, blue = self._take(key, len(self.integers(key, low)) == 3, "three numbers")
        return red, green, blue

    def child(self, key: str) -> Fields:
        """Take an object."""
        return Fields(self._take(key, isinstance(self._values.get(key), dict), "an object"))

    def children(self, key: str) -> list[Fields]:
        """Take a list of objects."""
        return [Fields(item) for item in self.items(key)]
