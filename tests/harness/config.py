"""The shared firmware configurations, and the chips that each one expects on its pins."""

import math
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


class _Loader(yaml.SafeLoader):
    """Skips ESPHome's own tags, such as !lambda."""


_Loader.add_multi_constructor("!", lambda *_: None)


def _number(text):
    number, prefix = re.match(r"([\d.]+) ?([mk]?)", str(text)).groups()
    return float(number) * {"m": 1e-3, "k": 1e3, "": 1}[prefix]


def _ma(text):
    return round(_number(text) * 1000, 6)


def _numbers(entry, step=1) -> list[int]:
    first, *_, last = map(int, 2 * str(entry).split("-"))
    return list(range(first, last + 1, step) if first <= last else range(first, last - 1, -step))


class Light:
    """A tm_leds light, as someone reading its YAML would understand it."""

    def __init__(self, keys: dict, supply: dict):
        self.keys = keys
        self.volts = _number(supply.get("supply_voltage", 5))
        self.id = keys["id"]
        self.name = keys.get("name")
        self.tied = keys.get("tied_outputs", False)
        self.budget_ma = _ma(keys["current_budget"]) if "current_budget" in keys else math.inf

    def allows(self, current_ma) -> bool:
        """Whether a TM1829's red, green and blue currents are within `max_current`."""
        most = self.keys.get("max_current", self.keys.get("current"))
        if most is None:
            return max(current_ma) <= 20
        if isinstance(most, dict):
            return all(current_ma <= [_ma(most[colour]) for colour in ("red", "green", "blue")])
        return (sum if self.tied else max)(current_ma) <= _ma(most)

    def chips(self) -> Chips:
        chips = self._bare_chips()
        layout = self.keys.get("layout")
        for entry in layout if isinstance(layout, list) else ():
            if isinstance(entry, dict) and "channel_colors" in entry:
                chips.splice(_numbers(entry["chips"]), entry["channel_colors"])
        given = self.keys.get("idle_current")
        chips.idle_ma = _ma(given) if given else chips.idle_ma_at(self.volts)
        return chips

    def _bare_chips(self) -> Chips:
        keys = self.keys
        start, step = keys.get("start_channel", 1), keys.get("channel_step", 3)
        addresses = [each for entry in keys.get("addresses", ()) for each in _numbers(entry, step)]
        string = len(addresses) or int(keys["num_leds"]), keys.get("channel_colors", "RGB")
        match keys["chipset"].upper():
            case "TM1829":
                speed = keys.get("speed", "low")
                return TM1829(*string, speed=speed, inverted=self._inverted("pin"))
            case "TM1934":
                return TM1934(
                    *string,
                    inverted=self._inverted("pin"),
                    backup="backup" if "backup_pin" in keys else None,
                    backup_inverted=self._inverted("backup_pin"),
                )
        if "rext" in keys:
            current_ma = 48_000 / (400 + _number(keys["rext"]))
        elif "current" in keys:
            current_ma = _ma(keys["current"]) / (3 if self.tied else 1)
        else:
            current_ma = 18.0
        return TM512BCE(*string, start=start, step=step, addresses=addresses, current_ma=current_ma)

    def _inverted(self, key):
        pin = self.keys.get(key)
        return isinstance(pin, dict) and pin.get("inverted", False)


@cache
def lights(text: str) -> dict[str, Light]:
    """Return the YAML's tm_leds lights that have an id."""
    device = yaml.load(text, _Loader)
    supplies = {each["id"]: each for each in (device.get("tm_leds") or {}).get("supplies", [])}
    entries = device.get("light", [])
    ours = (keys for keys in entries if keys["platform"] == "tm_leds" and "id" in keys)
    return {keys["id"]: Light(keys, supplies.get(keys.get("supply_id"), keys)) for keys in ours}
