"""Gives a saved look to the lights of one call."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..client import FULL_LEVEL, LEVEL_STEP, REST, Color, Look, clock, pictures
from ..device.target import Target
from ..errors import refusal
from ..looks.saved import ANY_STRING, Place, SavedLook
from .batch import Batch
from .snapshots import put


class Recall:
    """The lights start together, and the brightest of their parts gets the brightness."""

    def __init__(self, saved: SavedLook, lights: Sequence[Target], brightness: int | None) -> None:
        self.saved = saved
        self._lead = saved.lead
        self._now_ms = round(clock.now_ms())
        # With 0, a light keeps its own.
        self._level = (brightness or 0) * LEVEL_STEP
        self._top_share = 0
        # Its lead's picture, by the length of a combined light.
        self._stretched: dict[int, str] = {}
        if saved.has_several_parts:
            states = {light: state for light in lights if (state := light.light)}
            self._level = self._level or max(x.level for x in states.values()) or FULL_LEVEL
            self._top_share = max(x.share or 0 for light in states for _, x in self._parts(light))

    def add(self, batch: Batch, target: Target, color: Color | None, transition_ms: int) -> None:
        """Add one of the lights. `color` is for a look that has none of its own."""
        for part, look in self.looks_for(target, color):
            with batch.attempt(target):
                self.check(target, part, look)
                batch.add(target, put(target, part, look, transition_ms))

    def looks_for(self, target: Target, color: Color | None) -> Iterator[tuple[int | None, Look]]:
        """Yield what each of a light's parts is to show, or with None all of them as one."""
        _, light = target.connected()
        for part, look in self._parts(target):
            level = self._level
            if look.share:
                level = max((level * look.share + self._top_share // 2) // self._top_share, 1)
            look = replace(look.started_at(self._now_ms), level=level, saved=self.saved.id)
            if None in self.saved.parts:
                look = replace(look, color=light.color, kelvin=light.kelvin)
                look = look.in_color(color) if color else look
            if picture := self.saved.pictures.get(look.picture):
                target.hub.looks.add(look.picture, picture)
            yield part, look

    def check(self, target: Target, part: int | None, look: Look) -> None:
        """Raise if the look needs a built-in effect that the light lacks."""
        if look.running and (look.colors or look.settings):
            target.check_plays()
            if look.effect not in target.built_in:
                name = target.hub.part_name(target.string, part)
                raise refusal(
                    "look_needs_effect", look=self.saved.name, effect=look.effect, name=name
                )

    def _parts(self, target: Target) -> Iterator[tuple[int | None, Look]]:
        status, _ = target.connected()
        key, zone_id = target.string_key, target.zone_id
        parts = [zone_id] if zone_id else [None, *status.looks]
        known = {p: x.look for p in parts if (x := self.saved.parts.get(Place(key, p)))}
        known |= self._by_pixels(target)
        if target.member and not self.saved.has_several_parts:
            known = {}
        is_known_string = not zone_id and self.saved.has_several_parts and known
        if not is_known_string:
            yield zone_id, known.get(zone_id) or self._other(target)
            return
        # A zone that was made since lies in what was the rest.
        for part in status.sizes(target.string):
            yield part, known.get(part) or known.get(REST) or self._other(target)

    def _by_pixels(self, target: Target) -> dict[int | None, Look]:
        """Zones that were made again have other ids, and segments from WLED have none."""
        status, _ = target.connected()
        ranges = {
            (part.start, part.pixels): part.look
            for place, part in self.saved.parts.items()
            if place and place.string in (target.string_key, ANY_STRING) and part.start is not None
        }
        found: dict[int | None, Look] = {
            zone: taken
            for zone, span in status.spans.items()
            if target.zone_id in (None, zone)
            and (taken := ranges.pop((span.start, span.count), None))
        }
        if (
            found
            and not target.zone
            and any(x and x.string == ANY_STRING for x in self.saved.parts)
        ):
            longest = max(ranges, key=lambda each: each[1], default=None)
            found[REST] = ranges[longest] if longest else Look(on=False, share=0)
        return found

    def _other(self, target: Target) -> Look:
        """Return its lead look along a light, or a member's share of it along a combined light."""
        share, place = FULL_LEVEL if self.saved.has_several_parts else None, target.place
        join = place if self._lead.effect in target.built_in else None
        look = replace(self._lead, along_string=not target.zone, join=join, share=share)
        if place is None or (picture := self.saved.pictures.get(look.picture)) is None:
            return look
        if place.length not in self._stretched:
            self._stretched[place.length] = pictures.stretched(picture, place.length)
        own = pictures.cut(
            self._stretched[place.length], place.length, place.span(target.pixel_count)
        )
        target.hub.looks.add(picture_id := pictures.id_of(own), own)
        return replace(look, picture=picture_id)
