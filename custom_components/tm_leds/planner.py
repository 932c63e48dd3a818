"""Works out the requests that give a string's parts their looks."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from homeassistant.components.light import EFFECT_OFF

from .canvas import as_colors, gaps
from .client import Color, Join, Span, String, clock, requests
from .client.requests import Request
from .looks import REST, Look, Parts, effect_number
from .recall import Recall

# A picture's colour is only reported. It is sent with a fade, which the picture cuts short, so
# that it is not seen.
_UNSEEN_FADE_MS = 1000


class Step(NamedTuple):
    """A request to a zone or, with REST, to the whole string."""

    part: int
    request: Request


@dataclass(frozen=True, slots=True)
class Planner:
    """`names` has what users call each part, for errors."""

    string: String
    recall: Recall
    names: Mapping[int, str]
    transition_ms: int | None = None

    def switch(self, part: int, look: Look) -> Step:
        """Send a command as it is."""
        if not look.on:
            return Step(part, requests.light(False, transition_ms=self.transition_ms))
        effect = None
        if look.effect is not None:
            name = self.names.get(part, self.names[REST])
            effect = effect_number(self.string, part, look.effect, name)
        if look.style:
            request = requests.play(
                effect,
                requests.settings_of(look.style),
                epoch_ms=round(clock.now_ms()),
                join=self._fitting(part, look.style.join),
                brightness=look.brightness,
                color=look.color,
                kelvin=look.kelvin,
                transition_ms=self.transition_ms,
            )
            return Step(part, request)
        request = requests.light(
            True,
            brightness=look.brightness,
            color=look.color,
            kelvin=look.kelvin,
            effect=effect,
            transition_ms=self.transition_ms,
        )
        return Step(part, request)

    def _fitting(self, part: int, join: Join | None) -> Join | None:
        """A light that has grown past its place stands alone."""
        span = self.recall.spans.get(part)
        return join if join and span and join.offset + span.count <= join.length else None

    def show(self, part: int, look: Look) -> list[Step]:
        """Send a command that may bring a saved picture."""
        if look.pixels is None:
            return [self.switch(part, look)]
        unseen = replace(self, transition_ms=_UNSEEN_FADE_MS)
        steps = [unseen.switch(part, look)] if look.brightness or look.color else []
        return steps + _paint(part, 0, as_colors(look.pixels))

    def arrange(self, have: Parts, want: Parts) -> list[Step]:
        """Go from one set of looks to another. A part that `have` lacks may show anything.

        The rest can only be reached through the whole string, so it goes first, and the zones
        are then put right.
        """
        zones = {zone: want[zone] for zone in self.recall.spans if zone != REST and zone in want}
        steps: list[Step] = []
        if REST in want:
            plain = [zone for zone, look in zones.items() if not look.picture]
            runs = gaps(self.string.facts.pixels, (self.recall.spans[zone] for zone in plain))
            rest = self._possible(REST, have.get(REST), want[REST])
            if steps := self._change(REST, have.get(REST), rest, runs):
                have = _after_string_command(
                    have, replace(rest, picture=True) if rest.pixels else rest, zones
                )
        for zone, look in zones.items():
            possible = self._possible(zone, have.get(zone), look)
            steps += self._change(zone, have.get(zone), possible, [self.recall.spans[zone]])
        return steps

    def _possible(self, part: int, have: Look | None, want: Look) -> Look:
        """A picture that neither half has gives way to its colour."""
        if want.picture and part not in self.recall.painted and not (have and have.picture):
            return replace(want, picture=False, effect=EFFECT_OFF)
        return want

    def _change(self, part: int, have: Look | None, want: Look, runs: list[Span]) -> list[Step]:
        if not want.on:
            return [] if have and not have.on else [self.switch(part, want)]
        if have and have.has_content_of(want):
            if have.on and want.brightness in (None, have.brightness):
                return []
            return [self.switch(part, Look(True, want.brightness))]
        if not want.picture:
            return self.show(part, want)
        unseen = replace(self, transition_ms=_UNSEEN_FADE_MS)
        steps = [unseen.switch(part, replace(want, effect=None))]
        for run in runs:
            steps += _paint(part, run.start if part == REST else 0, self.recall.canvas.read(run))
        return steps


def _paint(part: int, start: int, colors: list[Color]) -> list[Step]:
    most = requests.MAX_PAINT_COLORS
    return [
        Step(part, requests.paint(start + done, colors[done : done + most]))
        for done in range(0, len(colors), most)
    ]


def _after_string_command(have: Parts, rest: Look, zones: Parts) -> Parts:
    """Return what is known of the zones once the rest has been given its look."""
    if not rest.on:
        return {zone: replace(have.get(zone, rest), on=False) for zone in zones}
    if REST in have and have[REST].has_content_of(rest):
        return {
            zone: replace(look, on=True, brightness=rest.brightness)
            for zone, look in have.items()
            if look.on or look.picture
        }
    return {zone: rest for zone, look in zones.items() if look.picture or not rest.picture}
