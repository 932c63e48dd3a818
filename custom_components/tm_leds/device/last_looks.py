"""What a string has shown: for painting it again, and for `mixed` and `(custom)` given back."""

from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import replace
from typing import Any

from ..client import REST, Fields, Look, Session, String
from ..compat.stored import OldLastLooks
from ..looks.stored import read_look, read_parts, write_look, write_parts


class LastLooks:
    """Follows one string's statuses. It sends nothing itself."""

    def __init__(self, on_change: Callable[[], None]) -> None:
        self._on_change = on_change
        self._boot = 0
        # As last reported, but that a part which has lost its picture still names it here.
        self.looks: dict[int, Look] = {}
        # As they were when the string last said `mixed`.
        self.mixed: Mapping[int, Look] = {}
        # By part, the last that had a picture.
        self.painted: dict[int, Look] = {}
        # By zone, or REST for the whole string, and effect: the last whose settings had no name.
        self.custom: dict[tuple[int, str], Look] = {}

    @property
    def is_worth_saving(self) -> bool:
        """A string that is only ever one plain look needs nothing saved."""
        return bool(self.mixed or self.painted or self.custom)

    def picture_ids(self) -> Iterator[int]:
        """Yield the pictures that it needs."""
        for looks in (self.looks, self.mixed, self.painted):
            yield from (look.picture for look in looks.values() if look.picture)

    def on_status(self, session: Session, string: String, pictures: Container[int]) -> None:
        """Take the string's status. `pictures` has the ids of those that are known."""
        status, built_in = session.statuses[string.id], session.built_in.get(string.id, {})
        has_restarted, self._boot = session.hello.boot != self._boot, session.hello.boot
        if has_restarted and string.facts.restores is False:
            self.looks = {}
        looks = {
            part: _with_lost_picture(look, self.looks.get(part), has_restarted, pictures)
            for part, look in status.looks.items()
        }
        if looks == self.looks and not has_restarted:
            return
        self.looks = looks
        if status.mixed and status.light.on and not status.light.turn:
            self.mixed = looks
        self.painted |= {
            part: look for part, look in looks.items() if look.picture in pictures and not look.turn
        }
        lights = {**looks, REST: Look() if status.mixed else status.light}
        for light, look in lights.items():
            effect = built_in.get(name := look.running or "")
            if effect and effect.is_changed_in(look) and not look.saved:
                self.custom[light, name] = look
        if self.is_worth_saving:
            self._on_change()

    def as_dict(self) -> dict[str, Any]:
        """Return what is stored. That of zones which have gone is left out."""
        return {
            "boot": self._boot,
            "looks": write_parts(self.looks),
            "lost": [part for part, look in self.looks.items() if look.wants_picture],
            "mixed": write_parts(self.mixed),
            "painted": write_parts({p: x for p, x in self.painted.items() if p in self.looks}),
            "custom": [
                {"zone": light, **write_look(look)}
                for (light, _), look in self.custom.items()
                if light in self.looks
            ],
        }

    def load(self, stored: Fields) -> None:
        """Read what was stored, or raise ReplyError."""
        lost = stored.integers("lost")
        self._boot = stored.integer("boot")
        self.looks = {
            part: replace(look, wants_picture=part in lost)
            for part, look in read_parts(stored, "looks").items()
        }
        self.mixed = read_parts(stored, "mixed")
        self.painted = read_parts(stored, "painted")
        self.custom = {
            (each.integer("zone"), each.text("effect")): read_look(each)
            for each in stored.children("custom")
        }

    def load_old(self, old: OldLastLooks) -> None:
        """Take what an earlier release stored."""
        self._boot, self.looks, self.mixed, self.painted = (
            old.boot,
            old.looks,
            old.mixed,
            old.painted,
        )
        self.custom = {(light, look.effect or ""): look for light, look in old.custom}


def _with_lost_picture(
    look: Look, before: Look | None, has_restarted: bool, pictures: Container[int]
) -> Look:
    """The device keeps no picture over a restart, but says which parts are as they started."""
    if before is None or before.picture not in pictures or look.picture in pictures:
        return look
    is_lost = look.wants_picture and (has_restarted or before.wants_picture)
    # A picture that could not be read is taken for the last.
    if not look.picture and not (is_lost and look.color == before.color):
        return look
    return replace(
        look,
        picture=before.picture,
        along_string=before.along_string,
        saved=before.saved,
        share=before.share,
    )
