"""Zones. Each is a config subentry, and the device is given a table of them for each string."""

import asyncio
import secrets
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_ID
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import device_registry as dr

from .. import issues, names
from ..client import Span, TmLedsError, UnreachableError, requests
from ..client.fields import UINT32_MAX
from ..const import (
    CONF_COUNT,
    CONF_REVERSED,
    CONF_START,
    CONF_STRING,
    DOMAIN,
    LOGGER,
    SUBENTRY_ZONE,
)
from ..errors import refusal, translated
from .address import async_visit, from_data
from .controller import Controller

MAX_NAME_LENGTH = 100
_CHANGES_TOPIC = object()


@dataclass(frozen=True, slots=True)
class Zone:
    """A named range of a string. One that is not saved yet has no `subentry_id`."""

    id: int
    name: str
    string_id: str
    span: Span
    subentry_id: str = ""

    @classmethod
    def from_subentry(cls, subentry: ConfigSubentry) -> Zone:
        """Read a zone. Its name is the subentry's title, which users can rename."""
        data = subentry.data
        span = Span(data[CONF_START], data[CONF_COUNT], data[CONF_REVERSED])
        return cls(data[CONF_ID], subentry.title, data[CONF_STRING], span, subentry.subentry_id)

    @property
    def data(self) -> dict[str, Any]:
        """The data of the zone's subentry."""
        return {
            CONF_ID: self.id,
            CONF_STRING: self.string_id,
            CONF_START: self.span.start,
            CONF_COUNT: self.span.count,
            CONF_REVERSED: self.span.reversed,
        }


def checked_name(typed: str) -> str:
    """Return a zone's name as it is kept, or raise if it cannot be one."""
    if not 0 < len(name := names.clean(typed) or "") <= MAX_NAME_LENGTH:
        raise refusal("zone_name", max=MAX_NAME_LENGTH)
    return name


class Zones:
    """The zones of one device. Methods that change them raise translated errors."""

    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        self.by_id: dict[int, Zone] = {}
        self._by_string: dict[str, list[Zone]] = {}
        self._pushing = asyncio.Lock()

    @callback
    def async_start(self) -> None:
        """Read the subentries, and follow them from now on."""
        self._read()
        entry = self._controller.entry
        entry.async_on_unload(entry.add_update_listener(self._async_entry_updated))

    @callback
    def async_listen(self, listener: Callable[[], None]) -> CALLBACK_TYPE:
        """Call back when a zone is added, changed or removed."""
        return self._controller.async_listen(_CHANGES_TOPIC, listener)

    def of(self, string_id: str) -> list[Zone]:
        """Return a string's zones, oldest first, those that no longer fit included."""
        return self._by_string.get(string_id, [])

    async def async_add(self, name: str, string_id: str, span: Span) -> Zone:
        """Make a zone."""
        (zone,) = await self.async_push(string_id, {name: span})
        return self.async_keep(zone)

    @callback
    def async_keep(self, zone: Zone) -> Zone:
        """Save a new zone that the device has accepted."""
        subentry = ConfigSubentry(
            data=MappingProxyType(zone.data),
            subentry_type=SUBENTRY_ZONE,
            title=zone.name,
            unique_id=str(zone.id),
        )
        self._controller.hass.config_entries.async_add_subentry(self._controller.entry, subentry)
        return Zone.from_subentry(subentry)

    async def async_change(self, zone_id: int, name: str, string_id: str, span: Span) -> None:
        """Rename, move or resize a zone."""
        (zone,) = await self.async_push(string_id, {name: span}, self._get(zone_id).id)
        entry = self._controller.entry
        if zone_id not in self.by_id:
            # It was deleted while the device was answering.
            await self.async_sync()
        self._controller.hass.config_entries.async_update_subentry(
            entry, entry.subentries[self._get(zone_id).subentry_id], data=zone.data, title=zone.name
        )

    async def async_remove(self, zone_id: int) -> None:
        """Delete a zone. A device that is away hears of it when it returns."""
        subentry_id = self._get(zone_id).subentry_id
        self._controller.hass.config_entries.async_remove_subentry(
            self._controller.entry, subentry_id
        )
        await self.async_sync()

    async def async_push(
        self, string_id: str, spans: Mapping[str, Span], changed: int | None = None
    ) -> list[Zone]:
        """Have the device accept new zones by their names, all or none, or one that is changed.

        The caller must save them before it next awaits, or a sync could undo this.
        """
        async with self._pushing:
            zones = [other for other in self._fitting(string_id) if other.id != changed]
            self._check_room(string_id, len(zones), len(spans))
            for name, span in spans.items():
                zone = Zone(changed or self._new_id(zones), checked_name(name), string_id, span)
                if problem := self._problem(zone, zones):
                    raise problem
                self._check_name(zone)
                zones.append(zone)
            with translated(self._controller.entry.title):
                await self._async_send(string_id, zones)
        return zones[-len(spans) :]

    async def async_sync(self) -> None:
        """Bring the device's tables up to date.

        A string that never had zones from this entry is left alone: they are someone else's.
        """
        controller = self._controller
        async with self._pushing:
            for string_id in sorted(
                controller.strings.keys() & {*controller.memory.zoned, *self._by_string}
            ):
                try:
                    await self._async_send(string_id, self._fitting(string_id))
                except UnreachableError:
                    return
                except TmLedsError as err:
                    name = controller.label(controller.strings[string_id])
                    LOGGER.warning("%s did not take its zones: %s", name, err)

    async def _async_send(self, string_id: str, zones: Iterable[Zone]) -> None:
        session, memory = self._controller.connected_session(), self._controller.memory
        spans = {zone.id: zone.span for zone in zones}
        # Before sending: the device may take a table whose answer is then lost.
        if string_id not in memory.zoned:
            memory.zoned.add(string_id)
            memory.async_changed()
        if spans != session.statuses[string_id].spans:
            await session.send(string_id, [requests.zones(spans)])
        if not spans:
            memory.zoned.discard(string_id)
            memory.async_changed()

    def _get(self, zone_id: int) -> Zone:
        if zone_id not in self.by_id:
            raise refusal("zone_gone")
        return self.by_id[zone_id]

    def _new_id(self, unsaved: Iterable[Zone]) -> int:
        taken = {*self.by_id, *(zone.id for zone in unsaved)}
        # Random, so that a new zone never inherits the state or the history of a deleted one.
        while (zone_id := secrets.randbelow(UINT32_MAX) + 1) in taken:
            pass
        return zone_id

    def _check_room(self, string_id: str, present: int, new: int) -> None:
        string = self._controller.strings.get(string_id)
        if string and new > 1 and new > (room := string.facts.max_zones - present):
            label = self._controller.label(string)
            raise refusal(
                "zones_too_many", string=label, room=room, zones=new, needed=present + new
            )

    def _check_name(self, zone: Zone) -> None:
        """Two that were given one name before this rule can still be changed."""
        name, own = names.fold(zone.name), self.by_id.get(zone.id)
        if own and (names.fold(own.name), own.string_id) == (name, zone.string_id):
            return
        if any(names.fold(other.name) == name for other in self.of(zone.string_id)):
            string = self._controller.label(self._controller.strings[zone.string_id])
            raise refusal("zone_name_taken", string=string, zone=zone.name)

    def _fitting(self, string_id: str) -> list[Zone]:
        fitting: list[Zone] = []
        for zone in self.of(string_id):
            if self._problem(zone, fitting) is None:
                fitting.append(zone)
        return fitting

    def _problem(self, zone: Zone, others: Collection[Zone]) -> ServiceValidationError | None:
        """Return why a zone cannot stand beside `others`, naming them as the device could not."""
        if (string := self._controller.strings.get(zone.string_id)) is None:
            return refusal("zone_no_string", string=zone.string_id.partition("/")[2])
        facts, span, label = string.facts, zone.span, self._controller.label(string)
        if span.start < 0 or span.count < 1:
            return refusal("zone_empty")
        if span.end > facts.pixels:
            return refusal("zone_past_end", string=label, last=span.end - 1, end=facts.pixels - 1)
        for other in others:
            if span.overlaps(other.span):
                first, last = other.span.start, other.span.end - 1
                return refusal("zone_overlap", other=other.name, first=first, last=last)
        if len(others) >= facts.max_zones:
            return refusal("zone_limit", string=label, max=facts.max_zones)
        return None

    def _read(self) -> bool:
        """Read the subentries, and return whether the zones have changed."""
        controller = self._controller
        zones = [
            Zone.from_subentry(subentry)
            for subentry in controller.entry.subentries.values()
            if subentry.subentry_type == SUBENTRY_ZONE
        ]
        before, self.by_id = self.by_id, {zone.id: zone for zone in zones}
        if self.by_id == before:
            return False
        self._by_string = {}
        for zone in zones:
            self._by_string.setdefault(zone.string_id, []).append(zone)
        for zone_id in before.keys() - self.by_id.keys():
            issues.async_clear(controller.hass, self._issue_id(zone_id))
        for string_id, own in self._by_string.items():
            fitting = self._fitting(string_id)
            for zone in own:
                self._report(zone, None if zone in fitting else self._problem(zone, fitting))
        for zone in zones:
            if zone != before.get(zone.id):
                self._register(zone)
        return True

    def _register(self, zone: Zone) -> None:
        string = self._controller.strings.get(zone.string_id)
        owner = self._controller.label(string) if string else "Zone"
        # A device belongs to one subentry, so a zone cannot share its string's.
        dr.async_get(self._controller.hass).async_get_or_create(
            config_entry_id=self._controller.entry.entry_id,
            config_subentry_id=zone.subentry_id,
            identifiers={(DOMAIN, self._controller.zone_unique_id(zone.id))},
            name=zone.name,
            model=f"{owner}, pixels {zone.span.start}–{zone.span.end - 1}",
            hw_version=f"{zone.span.count} × {string.facts.chipset}" if string else None,
            via_device_id=self._controller.device_id,
        )

    def _issue_id(self, zone_id: int) -> str:
        return f"{self._controller.entry.entry_id}_zone_{zone_id}"

    def _report(self, zone: Zone, problem: ServiceValidationError | None) -> None:
        hass, issue_id = self._controller.hass, self._issue_id(zone.id)
        if problem is None:
            issues.async_clear(hass, issue_id)
        else:
            details = problem.translation_placeholders or {}
            issues.async_raise(hass, issue_id, str(problem.translation_key), zone.name, **details)

    async def _async_entry_updated(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        before = self.by_id
        if self._read():
            changed = [zone.id for zone in self.by_id.values() if zone != before.get(zone.id)]
            self._controller.async_notify(*changed, _CHANGES_TOPIC)
            # Zones that the device has taken together are saved one after another.
            await asyncio.sleep(0)
            await self.async_sync()


async def async_clear_zones(hass: HomeAssistant, entry: ConfigEntry, zoned: set[str]) -> None:
    """Take a deleted entry's zones off the device, if it is there."""
    if not zoned:
        return
    try:
        async with async_visit(hass, from_data(entry.data), entry.unique_id) as session:
            for string_id in zoned & session.statuses.keys():
                await session.send(string_id, [requests.zones({})])
    except TmLedsError as err:
        LOGGER.info("%s keeps its zones: %s", entry.title, err)
