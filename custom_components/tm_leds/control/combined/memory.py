"""What a combined light must remember, though it reports none of it."""

from collections.abc import Container
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ...client import FULL_LEVEL, Fields, Look, Request, requests
from ...looks.stored import read_parts, write_parts

VERSION = 1
# Of strokes that a member has missed, the oldest are dropped.
_MOST_PAINTS = 256


class Shown(NamedTuple):
    """The looks of a member's parts, and the combined light's look if all its members agreed.

    They need not lie along its line: they may have been set one by one, or by another such light.
    """

    parts: dict[int, Look]
    unison: Look | None


@dataclass(slots=True)
class Missed:
    """What a member is to be given when it returns."""

    # It was to get one look with the others, or else its own looks from a scene.
    shares_look: bool = False
    looks: dict[int, Look] = field(default_factory=dict)
    paints: list[Request] = field(default_factory=list)
    # Of its lit parts' brightness.
    scale: float = 1
    on: bool | None = None

    @classmethod
    def read(cls, data: Fields) -> Missed:
        """Read what `as_dict` gave, or raise ReplyError."""
        return cls(
            data.flag("shares_look"),
            read_parts(data, "parts"),
            list(map(_read_request, data.texts("paints"))),
            data.number("scale", 0, FULL_LEVEL),
            data.flag("lit") if data.has("lit") else None,
        )

    def as_dict(self) -> dict[str, Any]:
        """Return what is stored."""
        return {
            "shares_look": self.shares_look,
            "parts": write_parts(self.looks),
            "paints": [request.encode() for request in self.paints],
            "scale": self.scale,
            "lit": self.on,
        }

    def paint(self, request: Request, *, is_whole: bool) -> None:
        """Add a stroke, which also switches the light on."""
        if self.on is False:
            self.paints.append(requests.light(False, transition_ms=0))
            self.on = None
        self.paints = [request] if is_whole else [*self.paints, request][-_MOST_PAINTS:]

    def applied_to(self, last: dict[int, Look], dark: Container[int]) -> dict[int, Look]:
        """Return its looks before any strokes. Switching it on leaves the `dark` parts so."""

        def changed(part: int, look: Look) -> Look:
            was_lit = look.on if self.on is None else part not in dark and look.share != 0
            on = was_lit and (self.on is not False or bool(self.paints))
            return replace(look.scaled(self.scale if was_lit else 1), on=on)

        return {part: changed(part, look) for part, look in (self.looks or last).items()}


@dataclass(slots=True)
class Memory:
    """Members go by their lights' unique ids."""

    # The parts that were dark already when it was switched off.
    dark: dict[str, tuple[int, ...]] = field(default_factory=dict)
    behind: dict[str, Missed] = field(default_factory=dict)
    # What each was last seen to show. It is not stored.
    shown: dict[str, Shown] = field(default_factory=dict)

    @classmethod
    def read(cls, data: Any) -> Memory:
        """Read what `as_dict` gave, or raise ReplyError."""
        stored = Fields(data)
        stored.integer("version", 1, VERSION)
        return cls(
            {each.text("light"): each.integers("parts") for each in stored.children("dark")},
            {each.text("light"): Missed.read(each) for each in stored.children("behind")},
        )

    def as_dict(self) -> dict[str, Any]:
        """Return what is stored."""
        return {
            "version": VERSION,
            "dark": [{"light": light, "parts": list(parts)} for light, parts in self.dark.items()],
            "behind": [{"light": light, **x.as_dict()} for light, x in self.behind.items()],
        }

    def dark_while_away(self, light: str) -> tuple[int, ...]:
        """Return the parts of a member that would be dark if it were there."""
        missed, shown = self.behind.get(light, Missed()), self.shown.get(light)
        if missed.on:
            return self.dark.get(light, ())
        if missed.on is None and (missed.shares_look or missed.paints):
            return ()
        looks = missed.applied_to(shown.parts if shown else {}, ())
        return tuple(part for part, look in looks.items() if missed.on is False or not look.on)


def _read_request(text: str) -> Request:
    verb, *pairs = text.split(" ")
    return Request(verb, {name: value for name, _, value in (x.partition("=") for x in pairs)})
