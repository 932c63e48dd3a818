"""Our own file of looks; see docs/looks.md. Users keep it, so keys may only be added."""

import base64
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import probatio

from ... import values
from ...client import FULL_LEVEL, Fields, ReplyError, pictures, requests
from ..library import Named
from ..playlist import Item, Playlist
from ..saved import Place, SavedLook, SavedPart, read_part, write_part

VERSION = 1
_MOST_PARTS = 2000
_PICTURE = re.compile(r"[0-9a-fA-F]{6}(\s+[0-9a-fA-F]{6})*")
# What is true only of one showing.
_LEFT_OUT = "level", "saved", "keeps_step", "picture", "turn"


@dataclass(slots=True)
class Arrival:
    """One entry of a file. With no `look`, it cannot come in, and `reason` says why."""

    name: str
    look: Named | None = None
    reason: str = ""
    kept: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)
    # What the file's playlists call it.
    key: str = ""


def write_entry(look: Named) -> dict[str, Any]:
    """Return a look or a playlist as the file has it."""
    if isinstance(look, SavedLook):
        return {"name": look.name, "parts": [_write_part(look, *x) for x in look.parts.items()]}
    return {
        "name": look.name,
        "looks": [item.name for item in look.items],
        "each": [item.length_ms / 1000 for item in look.items],
        "transition": look.transition_ms / 1000,
        "shuffle": look.shuffle,
    }


def _write_part(saved: SavedLook, place: Place | None, part: SavedPart) -> dict[str, Any]:
    data = write_part(place, part)
    data = {key: value for key, value in data.items() if key not in _LEFT_OUT and value is not None}
    if picture := saved.pictures.get(part.look.picture):
        data["picture"] = base64.b64decode(picture).hex(" ", 3)
    return data


def read_entries(entries: list[Any]) -> Iterator[Arrival]:
    """Read a file's `looks`."""
    for number, entry in enumerate(entries, 1):
        name = entry.get("name") if isinstance(entry, Mapping) else None
        if not isinstance(name, str):
            yield Arrival(f"Entry {number}", reason="It has no name.")
            continue
        try:
            read = _read_playlist if "looks" in entry else _read_look
            yield Arrival(name, read(name, dict(entry)), key=name)
        except (ReplyError, probatio.Invalid) as err:
            yield Arrival(name, reason=f"It is damaged: {err}.", key=name)


def _read_playlist(name: str, entry: dict[str, Any]) -> Playlist:
    data = Fields({"shuffle": False} | entry)
    names, each = data.texts("looks"), entry.get("each", 30)
    lengths = each if isinstance(each, list) else [each] * len(names)
    if len(lengths) != len(names):
        raise ReplyError("each needs one time, or one for each look")
    items = list(map(Item, names, map(values.turn_length, lengths), strict=True))
    transition_ms = values.milliseconds(0, requests.MAX_TRANSITION_MS)(entry.get("transition", 0))
    return Playlist.new(name, items, transition_ms, data.flag("shuffle"))


def _read_look(name: str, entry: dict[str, Any]) -> SavedLook:
    parts: dict[Place | None, SavedPart] = {}
    known: dict[int, str] = {}
    if len(children := Fields(entry).children("parts")) > _MOST_PARTS:
        raise ReplyError(f"it has over {_MOST_PARTS} parts")
    for data, given in zip(children, entry["parts"], strict=True):
        own = {key: value for key, value in given.items() if key not in _LEFT_OUT}
        own = {"lit": True, "color": "#ffffff", "pixels": 0, "level": FULL_LEVEL} | own
        if data.has("picture"):
            picture = _read_picture(data.text("picture"))
            own["picture"] = picture_id = pictures.id_of(picture)
            known[picture_id] = picture
        place, part = read_part(Fields(own))
        if place in parts:
            raise ReplyError("two parts are for the same pixels")
        look = part.look
        share = (max(look.share or FULL_LEVEL, 1) if look.on else 0) if len(children) > 1 else None
        parts[place] = part._replace(look=replace(look, share=share))
    if not any(part.look.on for part in parts.values()):
        raise ReplyError("no part is lit")
    return SavedLook.new(name, parts, known)


def _read_picture(text: str) -> str:
    if len(words := text.split()) > requests.MAX_JOINED_PIXELS or not _PICTURE.fullmatch(
        text.strip()
    ):
        raise ReplyError("a picture is not a row of colours such as ff8800")
    return base64.b64encode(bytes.fromhex("".join(words))).decode()
