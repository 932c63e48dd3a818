"""The tables beside this file. The first use of each blocks."""

import csv
import json
from functools import cache
from pathlib import Path
from typing import Any

_FOLDER = Path(__file__).parent


@cache
def built_in() -> dict[str, dict[str, Any]]:
    """Return our `effects` and `palettes` by name, for an import needs no device."""
    tables: dict[str, dict[str, Any]] = json.loads((_FOLDER / "built_in.json").read_text())
    return tables


@cache
def wled(kind: str) -> dict[int, dict[str, str]]:
    """Return WLED's `effects` or `palettes` by number, each with our nearest."""
    with (_FOLDER / f"wled_{kind}.csv").open(newline="") as text:
        return {int(row["number"]): row for row in csv.DictReader(text, restval="")}
