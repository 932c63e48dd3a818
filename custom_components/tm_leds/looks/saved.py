"""A saved look: a name for one look, or for the looks of several parts."""

import secrets
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ..client import Fields, Look, ReplyError, requests
from ..client.fields import UINT32_MAX
from ..compat.stored import read_saved_look
from .stored import read_look, write_look

# In the place of a string's key: one of another make's strings, whose parts go by their pixels.
ANY_STRING = ""
_MOST_FORMER_NAMES = 8


class Place(NamedTuple):
    """A part of a string or, with no `zone`, all of it. `string` is unique among all devices."""

    string: str
    zone: int | None


class SavedPart(NamedTuple):
    """A look, and the number of pixels that showed it."""

    look: Look
    pixels: int
    # Where a zone began on its string, for a zone that is made again in the same place.
    start: int | None = None


@dataclass(frozen=True, slots=True, eq=False)
class SavedLook:
    """The lights that show it know it by `id`, which a new name leaves as it is."""

    name: str
    id: int
    # Those of the first releases do not know their place, nor the light's colour.
    parts: Mapping[Place | None, SavedPart]
    pictures: Mapping[int, str]
    # Its entry in the store. One that an earlier release wrote stays as it is.
    stored: Mapping[str, Any]

    @classmethod
    def new(
        cls, name: str, parts: Mapping[Place | None, SavedPart], pictures: Mapping[int, str]
    ) -> SavedLook:
        """Make one. A look that takes another's name is still another look."""
        look_id = new_id()
        stored = {
            "name": name,
            "id": look_id,
            "parts": [write_part(place, part) for place, part in parts.items()],
            "pictures": [{"id": key, "colors": colors} for key, colors in pictures.items()],
        }
        return cls(name, look_id, dict(parts.items()), pictures, stored)

    @classmethod
    def read(cls, stored: Any) -> SavedLook:
        """Read an entry of the store, or raise ReplyError."""
        data = Fields(stored)
        name = data.text("name")
        look_id = data.integer("id", 1) if data.has("id") else zlib.crc32(name.encode()) or 1
        if not data.has("parts"):
            look, pictures = read_saved_look(data)
            return cls(name, look_id, {None: SavedPart(look, 0)}, pictures, stored)
        parts = dict(map(read_part, data.children("parts")))
        if not any(part.look.on for part in parts.values()):
            raise ReplyError("no part is lit")
        return cls(name, look_id, parts, read_pictures(data.children("pictures")), stored)

    def renamed(self, name: str) -> SavedLook:
        """Return it under another name."""
        return replace(self, name=name, stored=renamed({**self.stored, "id": self.id}, name))

    @property
    def lead(self) -> Look:
        """The look of its largest lit part, for any light that it does not know."""
        return max(self.parts.values(), key=lambda part: (part.look.on, part.pixels)).look

    @property
    def has_several_parts(self) -> bool:
        """Whether its parts differ."""
        return len(self.parts) > 1


def new_id() -> int:
    """Return the id for a new saved look or playlist."""
    return 1 + secrets.randbelow(UINT32_MAX)


def former_names(stored: Mapping[str, Any]) -> list[str]:
    """Return the names that an entry had before, which scenes and automations may still use."""
    names = stored.get("former")
    return [name for name in names if isinstance(name, str)] if isinstance(names, list) else []


def renamed(stored: Mapping[str, Any], name: str) -> dict[str, Any]:
    """Return an entry under another name."""
    former = [*former_names(stored), stored["name"]][-_MOST_FORMER_NAMES:]
    return {**stored, "name": name, "former": former}


def write_part(place: Place | None, part: SavedPart) -> dict[str, Any]:
    """Return one of a saved look's parts as data."""
    start = {} if part.start is None else {"start": part.start}
    return {
        **(place._asdict() if place else {}),
        **start,
        "pixels": part.pixels,
        **write_look(part.look),
    }


def read_part(data: Fields) -> tuple[Place | None, SavedPart]:
    """Read what `write_part` gave, or raise ReplyError."""
    zone, start = (data.integer(key) if data.has(key) else None for key in ("zone", "start"))
    place = Place(data.text("string"), zone) if data.has("string") else None
    return place, SavedPart(read_look(data), data.integer("pixels"), start)


def read_pictures(entries: Sequence[Fields]) -> dict[int, str]:
    """Read a store's list of pictures, or raise ReplyError."""
    return {
        each.integer("id", 1): each.colors("colors", 1, requests.MAX_JOINED_PIXELS)
        for each in entries
    }
