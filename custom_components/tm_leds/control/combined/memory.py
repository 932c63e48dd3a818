"""What a combined light must remember, though it reports none of it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...client import Fields, Look, Request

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
class Memory:
    """Members go by their lights' unique ids."""

    # The parts that were dark already when it was switched off.
    dark: dict[str, tuple[int, ...]] = field(default_factory=dict)
    # The members that have missed a command, each with what was painted on it meanwhile.
    behind: dict[str, list[Request]] = field(default_factory=dict)
    # What each was last seen to show. It is not stored.
    shown: dict[str, Shown] = field(default_factory=dict)

    @classmethod
    def read(cls, data: Any) -> Memory:
        """Read what `as_dict` gave, or raise ReplyError."""
        stored = Fields(data)
        stored.integer("version", 1, VERSION)
        return cls(
            {each.text("light"): each.integers("parts") for each in stored.children("dark")},
            {
                each.text("light"): list(map(_read_request, each.texts("paints")))
                for each in stored.children("behind")
            },
        )

    def as_dict(self) -> dict[str, Any]:
        """Return what is stored."""
        return {
            "version": VERSION,
            "dark": [{"light": light, "parts": list(parts)} for light, parts in self.dark.items()],
            "behind": [
                {"light": light, "paints": [request.encode() for request in paints]}
                for light, paints in self.behind.items()
            ],
        }

    def miss(self, lights: Iterable[str], *, keeps_picture: bool) -> None:
        """Note that some members have missed a command."""
        for light in lights:
            self.behind[light] = self.behind.get(light, []) if keeps_picture else []

    def miss_paint(self, light: str, request: Request, *, is_whole: bool) -> None:
        """Keep what was painted on a member, for its return."""
        earlier = [] if is_whole else self.behind.get(light, [])
        self.behind[light] = [*earlier, request][-_MOST_PAINTS:]


def _read_request(text: str) -> Request:
    verb, *pairs = text.split(" ")
    return Request(verb, {name: value for name, _, value in (x.partition("=") for x in pairs)})
