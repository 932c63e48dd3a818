"""A light's snapshot: as the attribute in which a scene keeps it, and as entries."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..client import LEVEL_STEP, REST, Fields, Look, Put, ReplyError
from ..device.target import Target
from ..looks.stored import read_parts, write_parts
from . import effects

ATTR_SNAPSHOT = "snapshot"
VERSION = 1


@dataclass(frozen=True, slots=True)
class Snapshot:
    """The looks of a light's parts, and what it called its effect."""

    effect: str | None
    looks: Mapping[int, Look]

    @classmethod
    def read(cls, attributes: Mapping[str, Any]) -> Snapshot:
        """Read the attribute, or raise ReplyError."""
        data = Fields(attributes.get(ATTR_SNAPSHOT))
        data.integer("version", 1, VERSION)
        if not (looks := read_parts(data, "parts")):
            raise ReplyError("it has no parts")
        return cls(data.text("effect") if data.has("effect") else None, looks)

    def as_dict(self) -> dict[str, Any]:
        """Return the attribute."""
        return {"version": VERSION, "effect": self.effect, "parts": write_parts(self.looks)}


def looks_of(target: Target) -> Mapping[int, Look]:
    """Return the looks of a light's parts, as its device reports them."""
    status, light = target.connected()
    return {target.zone.id: light} if target.zone else status.looks


def with_brightness(looks: Mapping[int, Look], brightness: int | None) -> Mapping[int, Look]:
    """Give every part a brightness, unless it is the one that their light reported for them."""
    # That is the brightest zone's, or the rest's if it has pixels and is brighter.
    zones = (look.brightness for part, look in looks.items() if look.on and part != REST)
    reported = max(zones, default=None), looks[REST].brightness if REST in looks else None
    if brightness is None or brightness in reported:
        return looks
    return {part: replace(look, level=brightness * LEVEL_STEP) for part, look in looks.items()}


def put(target: Target, part: int | None, look: Look, transition_ms: int | None) -> Put:
    """Return the entry that gives a part a look, or raise if it lacks the look's effect."""
    in_zone = bool(part) and not look.along_string
    if look.effect and look.effect not in effects.effects_of(target.string, in_zone=in_zone):
        if look.on:
            name = target.hub.part_name(target.string, part)
            raise effects.unknown_effect(target, look.effect, name)
        look = replace(look, effect=None, runs_dark=False)
    return Put(part, look, transition_ms)
