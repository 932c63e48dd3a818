"""What a combined light is made of, as its config entry keeps it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ...client import Join, Shape
from ...const import COMBINED_PREFIX, DOMAIN
from . import positions
from .positions import Path, Point

VERSION = 1
END_TO_END, SIDE_BY_SIDE = ARRANGEMENTS = "end_to_end", "side_by_side"


@dataclass(frozen=True, slots=True)
class Member:
    """A string or a zone, by its light's unique id."""

    light: str
    # As last seen, for while it is away or has been deleted.
    name: str
    pixels: int
    reversed: bool = False
    # In percent of a photo, from its first pixel to its last.
    paths: tuple[Path, ...] = ()


@dataclass(frozen=True)
class Definition:
    """The devices know it by `id`."""

    id: int
    members: tuple[Member, ...]
    arrangement: str = END_TO_END
    # The photo's width over its height, and the point that `outward` and `around` go by.
    aspect: float = 1
    center: Point | None = None

    @classmethod
    def read(cls, data: Mapping[str, Any]) -> Definition:
        """Read the data of a config entry."""
        members = (
            Member(**{**member, "paths": tuple(tuple(map(tuple, x)) for x in member["paths"])})
            for member in data["members"]
        )
        center = data["center"] and tuple(data["center"])
        return cls(data["id"], tuple(members), data["arrangement"], data["aspect"], center)

    @property
    def data(self) -> dict[str, Any]:
        """The data of its config entry."""
        return {"version": VERSION, **asdict(self)}

    @property
    def unique_id(self) -> str:
        """That of its light, and of its config entry."""
        return f"{COMBINED_PREFIX}{self.id}"

    @property
    def is_side_by_side(self) -> bool:
        """Whether each member shows its own copy."""
        return self.arrangement == SIDE_BY_SIDE

    @cached_property
    def length(self) -> int:
        """Its number of pixels."""
        counts = [member.pixels for member in self.members]
        return max(counts) if self.is_side_by_side else sum(counts)

    @cached_property
    def places(self) -> dict[str, Join]:
        """Each member's place on the line."""
        offsets = accumulate((member.pixels for member in self.members), initial=0)
        return {
            member.light: Join(0, member.pixels, self.id, member.reversed)
            if self.is_side_by_side
            else Join(offset, self.length, self.id, member.reversed)
            for member, offset in zip(self.members, offsets, strict=False)
        }

    @property
    def has_positions(self) -> bool:
        """Whether every member has been traced."""
        return all(member.paths for member in self.members)

    def shapes(self) -> dict[str, Shape]:
        """Return where each member's pixels are, if that is known. Their `zone` is left at 0."""
        if not self.has_positions:
            return {}
        traced = {member.light: (member.paths, member.pixels) for member in self.members}
        return positions.shapes(self.id, traced, self.aspect, self.center)


def is_combined(entry: ConfigEntry) -> bool:
    """Return whether a config entry is a combined light's, and not a device's."""
    return (entry.unique_id or "").startswith(COMBINED_PREFIX)


def combined_entries(hass: HomeAssistant) -> dict[ConfigEntry, Definition]:
    """Return every combined light that this release can read, set up or not."""
    entries = filter(is_combined, hass.config_entries.async_entries(DOMAIN))
    return {x: Definition.read(x.data) for x in entries if x.data["version"] <= VERSION}
