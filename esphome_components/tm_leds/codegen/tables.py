"""The names of the built-in effects and palettes, read from the firmware's own tables."""

import re
from pathlib import Path


def _names(source: str) -> tuple[str, ...]:
    text = (Path(__file__).parent.parent / source).read_text(encoding="utf-8")
    return tuple(re.findall(r'\{\s*(?:\.name = )?"([^"]+)",', text))


EFFECTS = _names("engine_effects.cpp")
PALETTES = _names("engine_palettes.cpp")
# What stands in an `effects:` list for a built-in effect.
EFFECT_KEY = "tm_leds"
