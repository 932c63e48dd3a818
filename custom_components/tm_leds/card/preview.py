"""The card's live picture: reads each watched string once, and shares it among its viewers."""

import asyncio
import base64
from collections import defaultdict
from collections.abc import Callable
from datetime import timedelta
from functools import lru_cache
from itertools import batched
from typing import Any

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.event import async_track_time_interval

from ..client import Frame, Layout, Span, Status, requests
from ..const import LOGGER
from ..device.target import Target, async_get_target

FRAME_INTERVAL = timedelta(milliseconds=100)
# With one, a round trip longer than the interval would halve the rate.
MAX_UNACKNOWLEDGED = 2

type Event = dict[str, Any]
type StringKey = tuple[str, str]


def _key(target: Target) -> StringKey:
    return target.hub.entry.entry_id, target.string.id


def _describe_zones(target: Target, status: Status) -> list[Event]:
    return [
        {
            "id": zone.id,
            "name": zone.name,
            "entity_id": Target(target.hub, target.string, zone).entity_id,
            "start": zone.span.start,
            "count": zone.span.count,
            "reversed": zone.span.reversed,
        }
        for zone in sorted(target.hub.zones.of(target.string.id), key=lambda zone: zone.span.start)
        if zone.id in status.spans
    ]


def _describe_power(target: Target, status: Status) -> Event:
    facts = target.string.facts
    return {
        "draw_ma": status.draw_ma,
        "budget_ma": facts.budget_ma,
        "voltage_mv": facts.voltage_mv,
        "limiting": status.limiting,
        "currents": {
            output: {"ma": status.currents_ma[output], "min_ma": low, "max_ma": high}
            for output, (low, high) in facts.current_limits_ma.items()
        },
    }


@lru_cache(64)
def _describe_layout(layout: Layout | None, span: Span) -> Event:
    """Return the light's gaps as `[start, count]`, and its width if it is rows of a matrix."""
    if layout is None:
        return {"gaps": [], "width": 0}
    gaps = []
    for first, count in batched(layout.gaps, 2, strict=True):
        start, end = max(first, span.start), min(first + count, span.end)
        if start < end:
            gaps.append([span.end - end if span.reversed else start - span.start, end - start])
    is_rows = layout.width and not (span.start % layout.width or span.count % layout.width)
    return {"gaps": gaps, "width": layout.width if is_rows else 0}


def _describe(target: Target | None) -> Event:
    """Return what the card needs beside the entity's state. A zone tells nothing of its string."""
    if target is None or (status := target.status) is None:
        return {"light": None, "away": True}
    if target.light is None:
        return {"light": None, "away": False}
    facts, whole = target.string.facts, target.zone is None
    span = target.zone.span if target.zone else Span(0, facts.pixels)
    light = {
        "pixels": target.pixel_count,
        **_describe_layout(facts.layout, span),
        "tied": facts.tied,
        "gamma": facts.gamma,
        "problem": status.problem,
        "max_paint": requests.MAX_PAINT_COLORS,
        "max_zones": facts.max_zones if whole else 0,
        "zones": _describe_zones(target, status) if whole else [],
        "power": _describe_power(target, status) if whole else None,
    }
    return {"light": light, "away": False}


def _cut(colors: bytes, span: Span) -> bytes:
    pixels = range(span.start, span.end)
    in_order = reversed(pixels) if span.reversed else pixels
    return b"".join(colors[3 * pixel : 3 * pixel + 3] for pixel in in_order)


class Viewer:
    """One card. It is sent only what has changed, and no faster than it acknowledges frames."""

    def __init__(self, entity_id: str, send: Callable[[Event], None]) -> None:
        self.entity_id = entity_id
        self.target: Target | None = None
        self._send = send
        self._description: Event | None = None
        self._frame: Frame | None = None
        self._unacknowledged = 0

    @property
    def wants_frame(self) -> bool:
        """Whether it has room for another frame."""
        return self._unacknowledged < MAX_UNACKNOWLEDGED

    def acknowledge(self) -> None:
        """Note that a frame has been drawn."""
        self._unacknowledged = max(0, self._unacknowledged - 1)

    def follow(self, target: Target | None) -> None:
        """Take up what the entity now stands for."""
        if (description := _describe(target)) != self._description:
            self._description = description
            self._send(description)
        shown = target if description["light"] else None
        if shown != self.target:
            self.target, self._frame = shown, None

    def show(self, frame: Frame) -> None:
        """Offer a frame of the whole string."""
        if self.target and self.target.zone:
            frame = Frame(_cut(frame.colors, self.target.zone.span), frame.scale)
        if frame != self._frame and self.wants_frame:
            self._frame = frame
            self._unacknowledged += 1
            colors = base64.b64encode(frame.colors).decode()
            self._send({"frame": {"colors": colors, "scale": frame.scale}})


class Previews:
    """Every viewer of every string. With none, nothing runs."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._viewers: set[Viewer] = set()
        self._reads: dict[StringKey, asyncio.Task[None]] = {}
        self._stop_timer: CALLBACK_TYPE | None = None

    @callback
    def async_add(self, viewer: Viewer) -> CALLBACK_TYPE:
        """Serve a viewer until the returned function is called."""
        self._viewers.add(viewer)
        self._stop_timer = self._stop_timer or async_track_time_interval(
            self._hass, self._tick, FRAME_INTERVAL, name="tm_leds preview", cancel_on_shutdown=True
        )
        self._follow(viewer)

        @callback
        def remove() -> None:
            self._viewers.discard(viewer)
            if self._stop_timer and not self._viewers:
                self._stop_timer()
                self._stop_timer = None

        return remove

    def _follow(self, viewer: Viewer) -> None:
        # Looking the entity up each time carries a viewer across reloads, reflashes and zone edits.
        try:
            target = async_get_target(self._hass, viewer.entity_id)
        except HomeAssistantError:
            target = None
        viewer.follow(target)

    @callback
    def _tick(self, _now: object) -> None:
        audiences: defaultdict[StringKey, dict[Viewer, Target]] = defaultdict(dict)
        for viewer in list(self._viewers):
            self._follow(viewer)
            if viewer.target and viewer.wants_frame:
                audiences[_key(viewer.target)][viewer] = viewer.target
        self._reads = {key: read for key, read in self._reads.items() if not read.done()}
        for key in audiences.keys() - self._reads.keys():
            self._reads[key] = self._hass.async_create_background_task(
                self._async_share(audiences[key]), "tm_leds preview"
            )

    async def _async_share(self, audience: dict[Viewer, Target]) -> None:
        source = next(iter(audience.values()))
        try:
            frame = await source.async_frame()
        except HomeAssistantError as err:
            # The viewers hear from their entity if the device has gone.
            LOGGER.debug("No picture of %s: %s", source.name, err)
            return
        for viewer, target in audience.items():
            if viewer in self._viewers and viewer.target == target:
                viewer.show(frame)
