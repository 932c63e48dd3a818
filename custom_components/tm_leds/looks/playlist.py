"""A playlist: a name for saved looks and effects that take turns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ..client import Fields, ReplyError, requests
from .saved import new_id, renamed


class Item(NamedTuple):
    """A saved look or an effect, and how long it stays. With 0, it stays until it is skipped."""

    name: str
    length_ms: int


@dataclass(frozen=True, slots=True, eq=False)
class Playlist:
    """The lights that play it know it by `id`, which no change to it alters."""

    name: str
    id: int
    items: tuple[Item, ...]
    transition_ms: int
    shuffle: bool
    # Its entry in the store.
    stored: Mapping[str, Any]

    @classmethod
    def new(cls, name: str, items: Sequence[Item], transition_ms: int, shuffle: bool) -> Playlist:
        """Make one, or raise ReplyError."""
        stored = {"name": name, "id": new_id(), "items": [item._asdict() for item in items]}
        return cls.read(stored | {"transition_ms": transition_ms, "shuffle": shuffle})

    @classmethod
    def read(cls, stored: Any) -> Playlist:
        """Read an entry of the store, or raise ReplyError."""
        data = Fields(stored)
        items = tuple(
            Item(item.text("name"), item.integer("length_ms", high=requests.MAX_TURN_MS))
            for item in data.children("items")
        )
        if not 0 < len(items) <= requests.MOST_STEPS:
            raise ReplyError(f"a playlist has 1 to {requests.MOST_STEPS} looks, not {len(items)}")
        transition_ms = data.integer("transition_ms", high=requests.MAX_TRANSITION_MS)
        name, playlist_id = data.text("name"), data.integer("id", 1)
        return cls(name, playlist_id, items, transition_ms, data.flag("shuffle"), stored)

    def renamed(self, name: str) -> Playlist:
        """Return it under another name."""
        return replace(self, name=name, stored=renamed(self.stored, name))

    def in_place_of(self, old: Playlist) -> Playlist:
        """Return it as a change to another, so that the lights which play that one follow."""
        return self.read({**old.stored, **self.stored, "id": old.id})

    def with_names(self, name_for: Callable[[str], str | None]) -> Playlist | None:
        """Return it with other names for its looks, and without those that have none."""
        items = [{**x._asdict(), "name": name} for x in self.items if (name := name_for(x.name))]
        return self.read({**self.stored, "items": items}) if items else None
