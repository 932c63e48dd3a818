"""A look as plain data, for scenes and the stores. Users keep it, so keys may only be added."""

import re
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from ..client import FULL_LEVEL, Color, Fields, Join, Look, ReplyError, Run, Turn, requests
from ..client.replies import read_join

_COLOR = re.compile("#[0-9a-fA-F]{6}")
_MOST_PARTS = requests.MOST_ZONES + 1
_MOST_SETTINGS = 32


def write_look(look: Look) -> dict[str, Any]:
    """Return a look, without the keys that have nothing to say."""
    data = {"lit": look.on, "level": look.level, "color": _write_color(look.color)}
    optional = {
        "kelvin": look.kelvin,
        "effect": look.effect,
        "runs_dark": look.runs_dark,
        "colors": [_write_color(color) for color in look.colors],
        "settings": dict(look.settings),
        "within_zone": not look.along_string,
        "join": look.join and _write_join(look.join),
        "epoch": look.epoch,
        "keeps_step": look.keeps_step,
        "picture": look.picture,
        "saved": look.saved,
        "turn": look.turn and _write_turn(look.turn),
    }
    data |= {key: value for key, value in optional.items() if value}
    return data if look.share is None else data | {"share": look.share}


def read_look(data: Fields) -> Look:
    """Read what `write_look` gave, or raise ReplyError."""

    def number(key: str, low: int = 0, high: int = 2**32 - 1) -> int:
        return data.integer(key, low, high) if data.has(key) else 0

    def flag(key: str) -> bool:
        return data.has(key) and data.flag(key)

    colors = data.texts("colors") if data.has("colors") else ()
    settings = data.child("settings") if data.has("settings") else Fields({})
    names = settings.names()
    if len(colors) > requests.MAX_EFFECT_COLORS or len(names) > _MOST_SETTINGS:
        raise ReplyError("a look has too many colours or settings")
    if data.has("effect") and number("picture"):
        raise ReplyError("a look has both an effect and a picture")
    join = read_join(data.child("join")) if data.has("join") else None
    return Look(
        on=data.flag("lit"),
        level=data.integer("level", high=FULL_LEVEL),
        color=_read_color(data.text("color")),
        kelvin=number("kelvin", high=requests.MAX_KELVIN),
        effect=data.text("effect") if data.has("effect") else None,
        runs_dark=flag("runs_dark"),
        colors=tuple(map(_read_color, colors)),
        settings={name: settings.setting(name) for name in names},
        along_string=not flag("within_zone"),
        join=join,
        epoch=number("epoch", -requests.LATEST_TIME_MS, requests.LATEST_TIME_MS),
        keeps_step=flag("keeps_step"),
        picture=number("picture"),
        saved=number("saved"),
        share=number("share", high=FULL_LEVEL) if data.has("share") else None,
        turn=_read_turn(data.child("turn")) if data.has("turn") else None,
    )


def write_parts(looks: Mapping[int, Look]) -> list[dict[str, Any]]:
    """Return the looks of some parts. The rest's `zone` is 0."""
    return [{"zone": part, **write_look(look)} for part, look in looks.items()]


def read_parts(holder: Fields, key: str) -> dict[int, Look]:
    """Read what `write_parts` gave, or raise ReplyError."""
    if len(parts := holder.children(key)) > _MOST_PARTS:
        raise ReplyError(f"{key} has {len(parts)} parts")
    return {part.integer("zone"): read_look(part) for part in parts}


def _write_turn(turn: Turn) -> dict[str, Any]:
    data: dict[str, Any] = {"step": turn.step, "share": turn.share}
    if run := turn.run:
        data |= {"since": run.since_ms, "number": run.turn, "seed": run.seed}
        data |= {"color": _write_color(run.color), "within_zone": not run.along_string}
        data |= {"place": _write_join(run.place)} if run.place else {}
    return data


def _read_turn(data: Fields) -> Turn:
    run = None
    if data.has("since"):
        run = Run(
            data.integer("since", high=requests.LATEST_TIME_MS),
            data.integer("number"),
            data.integer("seed"),
            _read_color(data.text("color")),
            not data.flag("within_zone"),
            read_join(data.child("place")) if data.has("place") else None,
        )
    step = data.integer("step", high=requests.MOST_STEPS - 1)
    return Turn(step, data.integer("share", high=FULL_LEVEL), run)


def _write_join(join: Join) -> dict[str, Any]:
    return {key: value for key, value in asdict(join).items() if value or key == "offset"}


def _write_color(color: Color) -> str:
    return "#" + bytes(color).hex()


def _read_color(text: str) -> Color:
    if not _COLOR.fullmatch(text):
        raise ReplyError(f"{text[:10]!r} is not a colour")
    red, green, blue = bytes.fromhex(text[1:])
    return red, green, blue
