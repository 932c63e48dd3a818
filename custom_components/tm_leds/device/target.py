"""A string or a zone, as lights, actions and the card address it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import Platform
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ..client import (
    BuiltIn,
    Color,
    Frame,
    Join,
    Look,
    Request,
    Session,
    Setting,
    Status,
    String,
    TmLedsError,
)
from ..const import COMBINED_PREFIX, DOMAIN, LIGHT_KEY
from ..errors import refusal, translate, translated
from .hub import Hub, TmLedsConfigEntry
from .last_looks import LastLooks
from .zones import Zone

# The release that firmware needs for all that `has_lines` stands for.
_LINES_VERSION = "0.3.0"


class Membership(NamedTuple):
    """A light's place in a combined light, and what that reports. It lasts for one call."""

    entity_id: str
    name: str
    pixel_count: int
    place: Join
    has_positions: bool
    brightness: int
    color: Color
    kelvin: int


@dataclass(frozen=True, slots=True)
class Target:
    """Get one for each use: a reload replaces the hub, and an edit replaces the zone.

    Its methods wait for the device's answer, and raise translated errors.
    """

    hub: Hub
    string: String
    zone: Zone | None = None
    # While it is addressed as a part of a combined light.
    member: Membership | None = None

    @property
    def label(self) -> str:
        """What users call it."""
        return self.zone.name if self.zone else self.hub.label(self.string)

    @property
    def name(self) -> str:
        """The same for a message, in which it must not be taken for another device's."""
        return self.hub.part_name(self.string, self.zone_id)

    @property
    def pixel_count(self) -> int:
        """Its length."""
        return self.zone.span.count if self.zone else self.string.facts.pixels

    @property
    def place(self) -> Join | None:
        """Where it is in the combined light that it is addressed as a part of."""
        return self.member.place if self.member else None

    @property
    def line(self) -> Join:
        """Its place, or else itself as a whole line."""
        return self.place or Join(0, self.pixel_count)

    @property
    def line_name(self) -> str:
        """The name of the light that was addressed."""
        return self.member.name if self.member else self.name

    @property
    def has_positions(self) -> bool:
        """Whether its device knows where its pixels are."""
        if self.member and self.member.has_positions:
            return True
        layout = self.string.facts.layout
        return bool(layout and layout.width) and self.line.length == self.pixel_count

    @property
    def status(self) -> Status | None:
        """The whole string's status, or None while the device is away."""
        return self.hub.status(self.string.id)

    @property
    def light(self) -> Look | None:
        """Its state, or None while the device is away or lacks the zone."""
        if (status := self.status) is None:
            return None
        return status.looks.get(self.zone.id) if self.zone else status.light

    @property
    def built_in(self) -> Mapping[str, BuiltIn]:
        """Its built-in effects by name. There are none while the device is away."""
        return self.hub.session.built_in.get(self.string.id, {}) if self.hub.session else {}

    @property
    def settings(self) -> Sequence[Setting]:
        """What its device says can be set about an effect."""
        return self.hub.session.settings if self.hub.session else ()

    @property
    def entity_id(self) -> str | None:
        """The id of its light."""
        return self.hub.light_id(self.string, self.zone_id)

    @property
    def unique_id(self) -> str:
        """That of its light."""
        if self.zone:
            return self.hub.zone_unique_id(self.zone.id)
        return self.hub.unique_id(self.string, LIGHT_KEY)

    @property
    def zone_id(self) -> int | None:
        """What its requests are addressed to."""
        return self.zone.id if self.zone else None

    @property
    def string_key(self) -> str:
        """Tells its string from those of all devices."""
        return f"{self.hub.mac}/{self.string.id}"

    @property
    def last(self) -> LastLooks:
        """What its string has shown."""
        return self.hub.looks.of(self.string.id)

    def placed(self, place: Join | None) -> Target:
        """Return it as a part of a line that need not be a combined light."""
        if place is None:
            return replace(self, member=None)
        _, light = self.connected()
        state = light.brightness, light.color, light.kelvin
        member = Membership(self.entity_id or "", self.name, place.length, place, False, *state)
        return replace(self, member=member)

    def _session(self) -> Session:
        # Its name takes some looking up, so that waits for an error.
        try:
            return self.hub.connected_session()
        except TmLedsError as err:
            raise translate(err, self.name) from err

    def connected(self) -> tuple[Status, Look]:
        """Return its string's status and its own state, or raise why there is none."""
        status = self._session().statuses[self.string.id]
        if (light := self.light) is None:
            raise refusal("not_loaded", name=self.name)
        return status, light

    def check_started(self) -> None:
        """Raise if the device would refuse everything for this string."""
        if (status := self.status) and status.problem == "memory":
            raise refusal("no_memory", name=self.name)

    def check_plays(self) -> None:
        """Raise if its firmware has no effects with settings."""
        if not self._session().can_play:
            raise refusal("firmware_cannot_play", name=self.name)

    def check_lines(self, what: str) -> None:
        """Raise if its firmware cannot do its share of `what` in a combined light."""
        if self.hub.session and not self.hub.session.has_lines:
            raise self.too_old(what, _LINES_VERSION)

    def too_old(self, what: str, version: str) -> Exception:
        """Return the error for something that came with a later release of the firmware."""
        device = self.hub.device.friendly_name
        return refusal("firmware_lacks", name=self.name, device=device, what=what, version=version)

    async def async_send(self, request: Request, context: Context | None = None) -> None:
        """Send a request. On return, the entities show its result, with `context`."""
        try:
            await self.hub.async_send(self.string.id, [request.to(self.zone_id)], context)
        except TmLedsError as err:
            self.check_started()
            raise translate(err, self.name) from err

    async def async_pixels(self) -> list[Color]:
        """Read its colours, before brightness."""
        self.check_started()
        with translated(self.name):
            session = self.hub.connected_session()
            return await session.pixels(self.string.id, self.zone_id, self.pixel_count)

    async def async_frame(self) -> Frame:
        """Read the whole string's last frame, without holding up commands."""
        self.check_started()
        with translated(self.name):
            return await self.hub.connected_session().frame(self.string.id)


@callback
def async_get_target(hass: HomeAssistant, entity_id: str) -> Target:
    """Return a string or a zone, or raise `not_ours`, `not_for_combined` or `not_loaded`."""
    entity = er.async_get(hass).async_get(entity_id)
    if entity is None or (entity.platform, entity.domain) != (DOMAIN, Platform.LIGHT):
        raise refusal("not_ours", name=entity_id)
    if entity.unique_id.startswith(COMBINED_PREFIX):
        raise refusal("not_for_combined", name=entity_id)
    entry: TmLedsConfigEntry | None = hass.config_entries.async_get_entry(
        entity.config_entry_id or ""
    )
    if entry is not None and entry.state is ConfigEntryState.LOADED:
        hub = entry.runtime_data
        _mac, key, rest = entity.unique_id.split("/", 2)
        zone = None if key == LIGHT_KEY else hub.zones.by_id.get(int(rest))
        if string := hub.strings.get(zone.string_id if zone else rest):
            return Target(hub, string, zone)
    raise refusal("not_loaded", name=entity_id)
