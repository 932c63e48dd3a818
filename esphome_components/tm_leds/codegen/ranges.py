"""Lists of numbers and ranges as people type them, for `layout` and `addresses`."""

import re
import reprlib
from typing import Any

_RANGE = re.compile(r"(\d{1,9})(?:\s*(?:[-\u2010-\u2015\u2212]|\.\.\.?|to)\s*(\d{1,9}))?")


def entries_of(value: Any) -> list[Any]:
    """A list's entries. Text with commas counts as a list, and anything else as one entry."""
    if isinstance(value, str):
        return [entry for entry in value.split(",") if entry.strip()]
    return value if isinstance(value, list) else [value]


def ends_of(entry: Any) -> tuple[int, int] | None:
    """The first and the last number of `7` or `7-19`, or None for anything else."""
    if isinstance(entry, float) and entry.is_integer():
        entry = int(entry)
    match = _RANGE.fullmatch(str(entry).strip()) if isinstance(entry, int | str) else None
    return (int(match[1]), int(match[2] or match[1])) if match else None


def between(first: int, last: int, step: int = 1) -> range:
    """The numbers from one to the other, in either direction."""
    return range(first, last + 1, step) if first <= last else range(first, last - 1, -step)


def written(numbers: range) -> int | str:
    """The entry that reads back as these numbers."""
    return numbers[0] if len(numbers) == 1 else f"{numbers[0]}-{numbers[-1]}"


def shown(entry: Any) -> str:
    """An entry for a message, however long it is."""
    return f"'{entry}'" if isinstance(entry, int) else reprlib.repr(_plain(entry))


def _plain(value: Any) -> Any:
    """ESPHome reads YAML into classes of its own, which print with their names."""
    if isinstance(value, dict):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_plain(each) for each in value[:10]]
    return str(value) if isinstance(value, str) else value
