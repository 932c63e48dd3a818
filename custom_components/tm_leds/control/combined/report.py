"""What a combined light reports. It follows from its members, as a string's does from its parts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...client import FULL_LEVEL, LEVEL_STEP, Look
from ...device.target import Target
from .. import effects

# A reboot keeps a brightness only to the nearest step.
_TOLERANCE = 2 * LEVEL_STEP


def parts_of(target: Target) -> Iterator[tuple[int, Look]]:
    """Yield each part of a light that has pixels, and its look."""
    status, _ = target.connected()
    for part in [target.zone.id] if target.zone else status.sizes(target.string):
        yield part, status.looks[part]


@dataclass(frozen=True, slots=True)
class Report:
    """`lead` is the brightest lit member, and `look` its state."""

    lead: Target
    look: Look
    # The members show a picture, or differ.
    mixed: bool
    # All show one saved look, as it was saved.
    is_saved: bool

    @classmethod
    def of(cls, members: Sequence[Target], line: int) -> Report:
        """Sum up the members that are there."""
        lights = [(member, member.connected()[1]) for member in members]
        lead, look = max(lights, key=lambda each: (each[1].on, each[1].brightness))
        looks = [look for member in members for _, look in parts_of(member)]
        colors = {own.color for member, own in lights if not member.string.facts.tied}

        def seen(own: Look) -> object:
            is_along = own.join is not None and own.join.line in (0, line)
            effect = own.running and (own.running, own.colors, own.settings, is_along)
            return own.on, own.brightness, effect

        mixed = len(colors) > 1 or any(x.picture or seen(x) != seen(look) for x in looks)
        mixed |= any(not x.zone and x.connected()[0].mixed for x in members)
        if lead.string.facts.tied:
            lit = ((x, own) for x, own in lights if own.on == look.on and not x.string.facts.tied)
            lead, look = next((x for x in lit if x[1].brightness == look.brightness), (lead, look))
        return cls(lead, look, mixed, _is_one_saved_look(looks))

    @property
    def unison(self) -> Look | None:
        """Its look, if the members show one thing."""
        return self.look if self.is_saved or not self.mixed else None

    @property
    def effect(self) -> str:
        """Its `effect` attribute."""
        if self.is_saved and (name := effects.saved_name(self.lead, self.look)):
            return name
        if self.mixed:
            return effects.EFFECT_MIXED
        return effects.name_of(self.lead, self.look)


def _is_one_saved_look(looks: Sequence[Look]) -> bool:
    def share_of(look: Look) -> int:
        return FULL_LEVEL if look.share is None else look.share

    top = max(looks, key=share_of)

    def fits(look: Look) -> bool:
        if not share_of(look):
            return not look.on
        level = top.level * share_of(look) / share_of(top)
        return look.on == top.on and abs(level - look.level) < _TOLERANCE

    return all(look.saved == top.saved != 0 and fits(look) for look in looks)
