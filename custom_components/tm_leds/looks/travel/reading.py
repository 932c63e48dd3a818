"""Tells which kind of file some data is, and reads its entries. It blocks."""

import json
from collections.abc import Mapping
from typing import Any

from ...errors import refusal
from . import file, wled
from .file import Arrival

MAX_MEGABYTES = 8
MAX_DEPTH = 12
MOST_ENTRIES = 2000
_MAX_BYTES = MAX_MEGABYTES * 1_000_000


def read(data: Any) -> list[Arrival]:
    """Take a file as an object or as text, or raise why it is none."""
    if isinstance(data, str):
        data = _parsed(data)
    _check_size(data)
    if isinstance(data, Mapping) and isinstance(data.get("looks"), list) and "version" in data:
        if type(data["version"]) is not int or not 0 < data["version"] <= file.VERSION:
            raise refusal("import_version", version=data["version"])
        entries, reader = data["looks"], file.read_entries
    elif isinstance(data, Mapping) and wled.is_backup(data):
        entries, reader = list(data.items()), wled.read_presets
    else:
        raise refusal("import_unknown")
    if len(entries) > MOST_ENTRIES:
        raise _too_large()
    return list(reader(entries))


def _too_large() -> Exception:
    return refusal("import_too_large", size=MAX_MEGABYTES, depth=MAX_DEPTH, entries=MOST_ENTRIES)


def _parsed(text: str) -> Any:
    if len(text) > _MAX_BYTES:
        raise _too_large()
    try:
        return json.loads(text.strip("\ufeff\0"), strict=False)
    except RecursionError:
        raise _too_large() from None
    except ValueError as err:
        raise refusal("import_not_json", reason=err) from None


def _check_size(data: Any) -> None:
    """An object counts as the shortest text that it could have been."""
    level, size = [data], 0
    for _ in range(MAX_DEPTH + 1):
        inner: list[Any] = []
        for value in level:
            if isinstance(value, Mapping | list | tuple):
                inner += value.values() if isinstance(value, Mapping) else value
            size += len(value) if isinstance(value, str) else 2
            if size + len(inner) > _MAX_BYTES:
                raise _too_large()
        if not (level := inner):
            return
    raise _too_large()
