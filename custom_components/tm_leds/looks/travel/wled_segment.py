"""One segment of a WLED preset, as a look."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from homeassistant.util.color import color_temperature_to_rgb

from ...client import FULL_LEVEL, Color, Look, ReplyError, SettingValue
from . import tables

BLACK: Color = (0, 0, 0)
# What WLED starts with.
_FIRST_COLOR: Color = (255, 160, 0)
_MOST_PIXELS = 20_000
_MOST_KELVIN = 40_000
# Its palettes that are made of the segment's colours.
_OF_COLORS = {2: "1", 3: "12", 4: "321", 5: "123"}


def number(data: Mapping[str, Any], key: str, default: int, high: int = 255) -> int:
    """Return a number. Text such as `~` or `r` asks WLED to choose, and gets the default."""
    value = data.get(key)
    if isinstance(value, str):
        value = int(value) if value.isascii() and value.isdigit() and len(value) < 10 else None
    if value is None:
        return default
    if not isinstance(value, int | float) or not 0 <= value <= high:
        raise ReplyError(f"{key} is not a number from 0 to {high}")
    return round(value)


def _color(value: Any) -> Color:
    """A lone number is a temperature, and `r` any colour. A white part is added to the others."""
    if value in (None, 0):
        return BLACK
    if value == "r":
        return _FIRST_COLOR
    if isinstance(value, Mapping):
        value = [value.get(part) for part in "rgbw"]
    if isinstance(value, int | float):
        value = list(color_temperature_to_rgb(number({"col": value}, "col", 0, _MOST_KELVIN)))
    if isinstance(value, str):
        with suppress(ValueError):
            value = bytes.fromhex(value.lstrip("#"))
    if not isinstance(value, list | tuple | bytes) or len(value) not in (0, 3, 4):
        raise ReplyError("col has something that is not a colour")
    parts = [number({"col": part}, "col", 0) for part in value]
    red, green, blue = (min(part + sum(parts[3:]), 255) for part in parts[:3] or BLACK)
    return red, green, blue


def _from_hex(texts: list[str]) -> tuple[Color, ...]:
    return tuple(map(_color, texts))


@dataclass(slots=True)
class Segment:
    """`look.share` is its brightness. `kept` and `changes` are for the report."""

    start: int
    # 0 if it names no pixels.
    count: int
    look: Look = field(default_factory=Look)
    kept: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)

    @classmethod
    def read(cls, data: Mapping[str, Any]) -> Segment:
        """Read one, or raise ReplyError."""
        start = number(data, "start", 0, 65_535)
        stop = number(data, "stop", start + number(data, "len", 0, 65_535), 2 * 65_535)
        # On a matrix they are columns.
        segment = cls(start, 0 if number(data, "stopY", 1, 65_535) > 1 else max(stop - start, 0))
        segment._read_look(data)
        share = (segment.look.share or 0) * number(data, "bri", 255) // 255
        is_lit = data.get("on", True) not in (False, 0) and share > 0
        segment.look = replace(segment.look, share=share) if is_lit else Look(on=False, share=0)
        return segment

    def _read_look(self, data: Mapping[str, Any]) -> None:
        if not isinstance(given := data.get("col", [_FIRST_COLOR]), list):
            raise ReplyError("col is not a list of colours")
        colors = [*map(_color, given[:3]), BLACK, BLACK, BLACK]
        group, gap = max(number(data, "grp", 1), 1), number(data, "spc", 0)
        effect_number = number(data, "fx", 0, 65_535)
        if effect_number == 0:
            self._read_solid(colors[0], group, gap)
            return
        unknown = {"name": f"number {effect_number}", "effect": "Flow", "colors": "123"}
        row = tables.wled("effects").get(effect_number, unknown)
        ours = tables.built_in()["effects"][effect := row["effect"]]
        self._note(f"the effect {row['name']}", effect, is_same=row["name"] == effect)
        own = self._colors(number(data, "pal", 0), row["colors"], colors) or _from_hex(
            ours["colors"]
        )
        settings = self._settings(data, row, ours, group, gap)
        self.look = Look(
            effect=effect, colors=own or (_FIRST_COLOR,), settings=settings, share=FULL_LEVEL
        )

    def _read_solid(self, color: Color, group: int, gap: int) -> None:
        self.kept.append("the colour")
        self.look = Look(share=FULL_LEVEL * max(color) // 255).in_color(color)
        if gap and max(color):
            self.kept.append("grouping and spacing")
            settings = {"size": group, "spacing": gap}
            self.look = Look(effect="Pattern", colors=(color,), settings=settings, share=FULL_LEVEL)

    def _colors(self, palette: int, usual: str, colors: list[Color]) -> tuple[Color, ...]:
        """`usual` is what the effect has with no palette: some of the colours, or one of ours."""
        choice = _OF_COLORS.get(palette, usual)
        if palette and palette not in _OF_COLORS:
            unknown = {"name": f"number {palette}", "palette": "Spectrum"}
            row = tables.wled("palettes").get(palette, unknown)
            self._note(f"the palette {row['name']}", choice := row["palette"], is_same=False)
        if not choice.isdigit():
            return _from_hex(tables.built_in()["palettes"].get(choice, []))
        self.kept.append("the colours")
        chosen = (colors[int(digit) - 1] for digit in choice)
        return tuple(color for color in chosen if color != BLACK)

    def _settings(
        self,
        data: Mapping[str, Any],
        row: Mapping[str, str],
        ours: Mapping[str, Any],
        group: int,
        gap: int,
    ) -> dict[str, SettingValue]:
        wanted: dict[str, SettingValue] = {
            key: int(row[key]) for key in ("size", "spacing") if row.get(key)
        }
        if row.get("direction"):
            wanted["direction"] = row["direction"]
        if row["name"] == "Solid Pattern":
            wanted |= {"size": number(data, "sx", 128) + 1, "spacing": number(data, "ix", 128) + 1}
        elif row["name"] == "Solid Pattern Tri":
            wanted["size"] = number(data, "ix", 128) // 32 + 1
        elif "sx" in data and ours["moves"]:
            self.kept.append("the speed")
            wanted["speed"] = max(round(number(data, "sx", 128) * 100 / 255), 1)
        for key, what, is_given in (("size", "grouping", group > 1), ("spacing", "spacing", gap)):
            usual = wanted.get(key, ours[key])
            if is_given and usual is not None:
                self.kept.append(what)
                wanted[key] = min(int(usual) * group, _MOST_PIXELS) if key == "size" else gap
            elif is_given:
                self.changes.append(f"{row['effect']} has no {what}")
        is_reversed, is_mirrored = (data.get(key) in (True, 1) for key in ("rev", "mi"))
        self.kept += ["reverse"] * is_reversed + ["mirror"] * is_mirrored
        wanted["mirror"] = is_mirrored
        if ours["has_direction"]:
            # WLED's mirror runs from the ends to the middle, and ours from the middle.
            wanted["reverse"] = is_reversed != is_mirrored
        return wanted

    def _note(self, theirs: str, ours: str, *, is_same: bool) -> None:
        if is_same:
            self.kept.append(theirs)
        else:
            self.changes.append(f"{theirs} was replaced by {ours}")
