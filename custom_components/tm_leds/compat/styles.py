"""An effect's settings as protocol 2 has them. Stored looks and scenes of that time do too."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..client import REST, Fields, Look, Setting, pictures, requests
from ..client.replies import read_color_list, read_join

SETTINGS = (
    Setting("speed", "number", 0, 100, "Speed", "0 stands still, and 50 is a calm pace."),
    Setting("size", "pixels", 1, 20_000, "Size", "The pixels in one band, tail, spark or flame."),
    Setting("spacing", "pixels", 0, 20_000, "Spacing", "The pixels between two of them."),
    Setting("reverse", "flag", 0, 1, "Reverse", "Runs from the far end."),
)
# The settings that later firmware has, and the release that brought each.
LATER_SETTINGS = {"mirror": "0.3.0", "direction": "0.3.0"}
# What was written for a setting that the effect does not use.
_UNUSED = {"speed": 50, "size": 1, "spacing": 0, "reverse": False}


def with_style(look: Look, style: Fields) -> Look:
    """Return a look with the colours, the settings and the join of a `style`."""
    settings = {
        row.name: style.flag(row.name)
        if row.kind == "flag"
        else style.integer(row.name, row.low, row.high)
        for row in SETTINGS
    }
    return with_join(replace(look, colors=read_color_list(style), settings=settings), style)


def with_join(look: Look, holder: Fields) -> Look:
    """Return a look with `join`, if that is there."""
    if not holder.has("join"):
        return look
    join = holder.child("join")
    return replace(
        look,
        join=read_join(join),
        epoch=join.integer("epoch", high=requests.LATEST_TIME_MS),
        keeps_step=True,
        along_string=join.flag("whole"),
    )


def write_join(look: Look) -> dict[str, Any]:
    """Return the key `join`, or nothing for a light that stands alone."""
    if look.join is None:
        return {}
    place = {"offset": look.join.offset, "length": look.join.length}
    return {"join": place | {"epoch": max(look.epoch, 0), "whole": look.along_string}}


def write_style(look: Look) -> dict[str, Any]:
    """Return what `with_style` reads."""
    settings = {name: look.settings.get(name, unused) for name, unused in _UNUSED.items()}
    return {"colors": pictures.encode(look.colors), **settings, **write_join(look)}


def has_content_of(look: Look, other: Look) -> bool:
    """Return whether two lit parts differ in no more than brightness, as far as protocol 2 says."""
    if look.picture or other.picture:
        return look.picture == other.picture
    return all(
        getattr(look, key) == getattr(other, key)
        for key in ("color", "kelvin", "effect", "colors", "settings", "join")
    )


def with_lines(looks: Mapping[int, Look]) -> dict[int, Look]:
    """Only a join said which line an effect runs along. A zone like the rest is taken to share."""
    rest = looks.get(REST, Look(on=False))
    return {
        part: replace(look, along_string=rest.on and has_content_of(look, rest))
        if part != REST and look.effect and not look.join
        else look
        for part, look in looks.items()
    }
