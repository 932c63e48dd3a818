"""The shared firmware configurations, and the chips that each one expects on its pins."""

import re
from functools import cache
from pathlib import Path

import yaml

from tests.models import TM512BCE, TM1829, TM1934, Chips
from tools.firmware import build


def config(name: str) -> str:
    """Return the YAML of configs/<name>.yaml. Each is a build, so reuse one where you can."""
    return (Path(__file__).parent / "configs" / f"{name}.yaml").read_text()


STANDARD = config("standard")


@cache
def program(text: str) -> Path:
    """Build YAML, checking the cache only once in a run."""
    return build(text)


@cache
def lights(text: str) -> dict[str, dict]:
    """Return the YAML's tm_leds lights by id, with every value as text."""
    entries = yaml.load(text, yaml.BaseLoader).get("light", [])
    return {light["id"]: light for light in entries if light["platform"] == "tm_leds"}


def chips_for(light: dict) -> Chips:
    """Return the string that someone who wrote this YAML would have wired to the pin."""
    pixels, order = int(light["num_leds"]), light.get("channel_colors", "RGB")
    inverted = _inverted(light.get("pin"))
    match light["chipset"].upper():
        case "TM1829":
            return TM1829(pixels, order, speed=light.get("speed", "low"), inverted=inverted)
        case "TM1934":
            return TM1934(
                pixels,
                order,
                inverted=inverted,
                backup="backup" if "backup_pin" in light else None,
                backup_inverted=_inverted(light.get("backup_pin")),
            )
    return TM512BCE(
        pixels,
        order,
        start=int(light.get("start_channel", 1)),
        step=int(light.get("channel_step", 3)),
        current_ma=_dmx_current_ma(light),
    )


def _inverted(pin):
    return isinstance(pin, dict) and pin.get("inverted") == "true"


def _dmx_current_ma(light):
    if "rext" in light:
        number, kilo = re.match(r"([\d.]+) ?(k?)", light["rext"]).groups()
        return 48_000 / (400 + float(number) * (1000 if kilo else 1))
    if "current" not in light:
        return 18.0
    outputs = 3 if light.get("tied_outputs") == "true" else 1
    return float(light["current"].removesuffix("mA")) / outputs
