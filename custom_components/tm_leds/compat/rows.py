"""Looks as a plain row of the requests of protocols 1 and 2."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ..client import REST, BuiltIn, Look, Put, Request, Status, String, clock, requests
from .styles import has_content_of

# A picture's colour is only reported. It is sent with a fade, which the picture cuts short, so
# that it is not seen.
_UNSEEN_FADE_MS = 1000


@dataclass(frozen=True, slots=True)
class Rows:
    """For one string as it is now. `picture_for` gives a light's pixels, if they are known."""

    string: String
    built_in: Mapping[str, BuiltIn]
    status: Status
    picture_for: Callable[[Put], str | None]

    def of(self, puts: Sequence[Put]) -> Iterator[Request]:
        """The rest can only be reached through the whole string, so the zones follow it."""
        status, by_zone = self.status, {put.zone: put for put in puts}
        whole = by_zone.pop(None, None)
        if (rest := by_zone.pop(REST, None)) and (
            rest.look.on or REST in status.sizes(self.string)
        ):
            whole = rest._replace(zone=None)
            for zone in status.spans:
                by_zone.setdefault(zone, Put(zone, status.looks[zone], rest.transition_ms))
        if whole:
            yield from self._show(whole)
        for put in by_zone.values():
            yield from self._after(whole.look, put) if whole else self._show(put)

    def _after(self, whole: Look, put: Put) -> Iterator[Request]:
        look = put.look
        if not (whole.on and look.on and look.along_string and has_content_of(look, whole)):
            if whole.on or look.on:
                yield from self._show(put)
        elif look.level not in (0, whole.level):
            request = requests.light(
                True, brightness=look.brightness, transition_ms=put.transition_ms
            )
            yield request.to(put.zone)

    def _show(self, put: Put) -> Iterator[Request]:
        look, zone = put.look, put.zone
        if not look.on:
            yield requests.light(False, transition_ms=put.transition_ms).to(zone)
        elif picture := self.picture_for(put):
            yield self._switch(put._replace(transition_ms=_UNSEEN_FADE_MS))
            most = 4 * requests.MAX_PAINT_COLORS
            for at in range(0, len(picture), most):
                yield Request("paint", {"start": at // 4, "colors": picture[at : at + most]}, zone)
        else:
            yield self._switch(put)

    def _switch(self, put: Put) -> Request:
        look, is_tied = put.look, self.string.facts.tied
        number = self.string.effects.index(look.effect) + 1 if look.effect else 0
        fields = {
            "brightness": look.brightness if look.level else None,
            "color": None if is_tied else look.color,
            "kelvin": None if is_tied else look.kelvin or None,
            "effect": number,
            "transition": put.transition_ms,
        }
        if (effect := self.built_in.get(look.effect or "")) is None:
            return Request("light", {"on": 1, **fields}, put.zone)
        span = self.status.spans.get(put.zone or REST)
        count = span.count if span else self.string.facts.pixels
        # A light that has grown past its place stands alone.
        join = look.join if look.join and look.join.offset + count <= look.join.length else None
        numbers = {key: int(look.settings[key]) for key in effect.defaults.keys() & look.settings}
        epoch_ms = max(look.epoch, 0) if join else round(clock.now_ms())
        play = requests.play(number, look.colors, numbers, epoch_ms=epoch_ms, join=join)
        whole = 1 if join and look.along_string else None
        return Request("play", {**play.fields, **fields, "whole": whole}, put.zone)
