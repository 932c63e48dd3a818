"""Looks as releases before 0.3.0 stored them, and as their scenes still hold them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..client import (
    LEVEL_STEP,
    REST,
    WHITE,
    BuiltIn,
    Fields,
    Look,
    ReplyError,
    clock,
    pictures,
    requests,
)
from .styles import with_lines, with_style, write_style

# Lights still have these two attributes, since templates may read them.
ATTR_JOIN = "join"
ATTR_PARTS = "parts"
_NO_EFFECT = "off"


def write_parts(looks: Mapping[int, Look], built_in: Mapping[str, BuiltIn]) -> list[dict[str, Any]]:
    """Return the attribute `parts`."""

    def style_of(look: Look) -> dict[str, Any]:
        effect = built_in.get(look.running or "")
        return (
            {"style": write_style(look)}
            if effect and (effect.is_changed_in(look) or look.join)
            else {}
        )

    return [
        {
            "zone": None if part == REST else part,
            "lit": look.on,
            "brightness": look.brightness,
            "color": list(look.color),
            "kelvin": look.kelvin or None,
            "effect": look.running or _NO_EFFECT,
            "picture": bool(look.picture),
            **style_of(look),
        }
        for part, look in looks.items()
    ]


def read_parts(holder: Fields, key: str, last_pictures: Mapping[int, Look]) -> dict[int, Look]:
    """Read `parts`, or raise ReplyError. It does not say which picture, so each takes its last."""
    looks = {}
    for saved in holder.children(key):
        part = saved.integer("zone") if saved.has("zone") else REST
        looks[part] = look = _read_part(saved)
        if saved.flag("picture") and (last := last_pictures.get(part)):
            looks[part] = replace(look, picture=last.picture, along_string=last.along_string)
    return with_lines(looks)


def _read_part(saved: Fields) -> Look:
    color = saved.triple("color") if saved.has("color") else WHITE
    if max(color) > 255:
        raise ReplyError(f"color is {color}, not a colour")
    kelvin, effect = 0, saved.text("effect")
    if saved.has("kelvin"):
        kelvin = saved.integer("kelvin", requests.MIN_KELVIN, requests.MAX_KELVIN)
    look = Look(saved.flag("lit"), saved.integer("brightness", 1, 255) * LEVEL_STEP, color, kelvin)
    if effect == _NO_EFFECT or saved.flag("picture"):
        return look
    look = replace(look, effect=effect)
    if saved.has("style"):
        look = with_style(look, saved.child("style"))
    return look if look.join else look.started_at(round(clock.now_ms()))


def read_saved_look(saved: Fields) -> tuple[Look, dict[int, str]]:
    """Read an entry of the saved looks 1.1, and return its look and its picture."""
    if saved.has("effect"):
        return with_style(Look(effect=saved.text("effect")), saved), {}
    picture = saved.colors("colors", 1, requests.MAX_JOINED_PIXELS)
    picture_id = pictures.id_of(picture)
    return Look(picture=picture_id), {picture_id: picture}


@dataclass(frozen=True, slots=True)
class OldLastLooks:
    """A string's entry in the store of last looks, version 1."""

    boot: int
    looks: dict[int, Look]
    mixed: dict[int, Look]
    painted: dict[int, Look]
    custom: list[tuple[int, Look]]
    pictures: dict[int, str]


def read_last_looks(saved: Fields) -> OldLastLooks:
    """Read one, or raise ReplyError. All of its parts' pictures were on one canvas."""
    canvas = saved.colors("canvas", 0, requests.MAX_JOINED_PIXELS)
    picture = Look(picture=pictures.id_of(canvas))
    painted = dict.fromkeys(saved.integers("painted") if canvas else (), picture)
    looks = read_parts(saved, "parts", painted)
    for part in painted.keys() & looks.keys() & set(saved.integers("lost")):
        looks[part] = replace(looks[part], picture=picture.picture, wants_picture=True)
    custom = [
        (each.integer("part"), with_style(Look(effect=each.text("effect")), each))
        for each in (saved.children("last_custom") if saved.has("last_custom") else ())
    ]
    mixed = read_parts(saved, "last_mixed", painted)
    known = {picture.picture: canvas} if canvas else {}
    return OldLastLooks(saved.integer("boot"), looks, mixed, painted, custom, known)
