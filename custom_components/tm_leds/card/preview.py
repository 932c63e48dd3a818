"""The card's live picture: reads each watched string once, and shares it among its viewers."""

import asyncio
import base64
from collections import defaultdict
from collections.abc import Callable
from datetime import timedelta

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.event import async_track_time_interval

from ..client import Frame, Span
from ..const import LOGGER
from ..control.combined.combined import async_get_combined
from ..device.target import Target, async_get_target
from ..looks.library import LIBRARY
from . import frames
from .facts import Event, describe, describe_combined

FRAME_INTERVAL = timedelta(milliseconds=100)
# With one, a round trip longer than the interval would halve the rate.
MAX_UNACKNOWLEDGED = 2

# A string or a zone, or the members of a combined light with their places.
type Sources = dict[Target, Span | None]
type StringKey = tuple[str, str]


def _key(target: Target) -> StringKey:
    return target.hub.entry.entry_id, target.string.id


class Viewer:
    """One card. It is sent only what has changed, and no faster than it acknowledges frames."""

    def __init__(self, entity_id: str, send: Callable[[Event], None]) -> None:
        self.entity_id = entity_id
        self.sources: Sources = {}
        self._parts: dict[Target, Frame] = {}
        self._send = send
        self._description: Event = {}
        self._frame: Frame | None = None
        self._looks_revision: int | None = None
        self._unacknowledged = 0

    @property
    def wants_frame(self) -> bool:
        """Whether it has room for another frame."""
        return self._unacknowledged < MAX_UNACKNOWLEDGED

    def acknowledge(self) -> None:
        """Note that a frame has been drawn."""
        self._unacknowledged = max(0, self._unacknowledged - 1)

    def note_looks(self, revision: int) -> None:
        """Tell it when the saved looks have changed. One that is replaced shows in no state."""
        if self._looks_revision not in (None, revision):
            self._send({"looks": revision})
        self._looks_revision = revision

    def follow(self, description: Event, sources: Sources) -> None:
        """Take up what the entity now stands for."""
        if description != self._description:
            self._description = description
            self._send(description)
        if sources != self.sources:
            self.sources, self._frame, self._parts = sources, None, {}

    def show(self, target: Target, frame: Frame) -> None:
        """Offer a frame of a source's whole string. It is sent on when each source has had one."""
        self._parts[target] = frames.cut(frame, target.zone.span) if target.zone else frame
        if len(self._parts) < len(self.sources):
            return
        parts, self._parts = self._parts, {}
        places = [(parts[x], x.string.facts.gamma, at) for x, at in self.sources.items() if at]
        frame = (
            frames.joined(self._description["light"]["pixels"], places) if places else parts[target]
        )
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
        viewer.note_looks(self._hass.data[LIBRARY].revision)
        # Looking the entity up each time carries a viewer across reloads, reflashes and zone edits.
        if combined := async_get_combined(self._hass, viewer.entity_id):
            members = combined.drawn()
            places = combined.definition.places
            sources: Sources = {x: places[x.unique_id].span(x.pixel_count) for x in members}
            viewer.follow(describe_combined(combined, members), sources)
            return
        try:
            target = async_get_target(self._hass, viewer.entity_id)
        except HomeAssistantError:
            target = None
        viewer.follow(describe(target), {target: None} if target and target.light else {})

    @callback
    def _tick(self, _now: object) -> None:
        audiences: defaultdict[StringKey, list[tuple[Viewer, Target]]] = defaultdict(list)
        for viewer in list(self._viewers):
            self._follow(viewer)
            for target in viewer.sources if viewer.wants_frame else ():
                audiences[_key(target)].append((viewer, target))
        self._reads = {key: read for key, read in self._reads.items() if not read.done()}
        for key in audiences.keys() - self._reads.keys():
            self._reads[key] = self._hass.async_create_background_task(
                self._async_share(audiences[key]), "tm_leds preview"
            )

    async def _async_share(self, audience: list[tuple[Viewer, Target]]) -> None:
        _, source = audience[0]
        try:
            frame = await source.async_frame()
        except HomeAssistantError as err:
            # The viewers hear from their entity if the device has gone.
            LOGGER.debug("No picture of %s: %s", source.name, err)
            return
        for viewer, target in audience:
            if viewer in self._viewers and target in viewer.sources:
                viewer.show(target, frame)
