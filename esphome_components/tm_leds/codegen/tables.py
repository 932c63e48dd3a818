"""The built-in effects, their settings and the palettes, read from the firmware's own tables."""

import re
from pathlib import Path
from typing import NamedTuple

_SETTING = (
    r'\.name = "(\w+)",\s*\.kind = Setting::Kind::(\w+),\s*\.min = (\d+),\s*\.max = (\d+),'
    r'(?:\s*\.choices = "([^"]*)")?'
)


class Setting(NamedTuple):
    name: str
    kind: str
    low: int
    high: int
    choices: list[str]


def _text(source: str) -> str:
    return (Path(__file__).parent.parent / source).read_text(encoding="utf-8")


def _names(source: str) -> tuple[str, ...]:
    return tuple(re.findall(r'\{\s*(?:\.name = )?"([^"]+)",', _text(source)))


EFFECTS = _names("engine_effects.cpp")
PALETTES = _names("engine_palettes.cpp")
SETTINGS = tuple(
    Setting(name, kind, int(low), int(high), choices.split(","))
    for name, kind, low, high, choices in re.findall(_SETTING, _text("engine_settings.h"))
)
# What stands in an `effects:` list for a built-in effect.
EFFECT_KEY = "tm_leds"
