"""One combined light: which of its members are there, and what they show."""

import asyncio
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager, suppress
from dataclasses import replace
from itertools import product

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.const import Platform
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er

from ...client import Color, Join, Look
from ...const import DOMAIN
from ...device.target import Membership, Target, async_get_target
from ...errors import refusal
from ..batch import async_all
from .definition import Definition, Member, is_combined
from .memory import Memory, Missed
from .report import Report


class Combined:
    """The runtime data of a combined light's config entry."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self.hass = hass
        self.entry = entry
        self.definition = Definition.read(entry.data)
        self.memory = Memory()
        # Its light has this called when there may be something new to report.
        self.on_change: Callable[[Context | None], None] | None = None
        # Of the call that last changed a member, until that is reported.
        self.cause: Context | None = None
        self._turn = asyncio.Lock()

    @property
    def name(self) -> str:
        """What users call it."""
        return self.entry.title

    @property
    def entity_id(self) -> str:
        """The id of its light."""
        return self.entity_id_of(self.definition.unique_id) or ""

    @property
    def is_changing(self) -> bool:
        """Whether some members may have answered a command, and others not yet."""
        return self._turn.locked()

    def entity_id_of(self, unique_id: str) -> str | None:
        """Return the id of one of our lights, unless it has been deleted."""
        return er.async_get(self.hass).async_get_entity_id(Platform.LIGHT, DOMAIN, unique_id)

    def known(self) -> list[Target]:
        """Return the members whose devices are set up, there or not."""
        targets = []
        for member in self.definition.members:
            with suppress(HomeAssistantError):
                targets.append(async_get_target(self.hass, self.entity_id_of(member.light) or ""))
        return targets

    def present(self) -> list[Target]:
        """Return the members that can be commanded, as lights of their own."""
        return [
            target
            for target in self.known()
            if (status := target.status)
            and status.problem != "memory"
            and target.light
            and target.string.id not in target.hub.recovering
        ]

    def drawn(self) -> list[Target]:
        """Return the members that its pixels are read from: side by side, only the longest."""
        members = self.present()
        if members and self.definition.is_side_by_side:
            return [max(members, key=lambda member: member.pixel_count)]
        return members

    def report(self) -> Report | None:
        """Return what it reports, or None while all its members are away."""
        present = self.present()
        # One that has just returned is about to fall in.
        counted = [x for x in present if x.unique_id not in self.memory.behind] or present
        return Report.of(counted, self.definition.id) if counted else None

    def as_members(self, targets: list[Target]) -> list[Target]:
        """Return some of its lights as parts of it."""
        if (report := self.report()) is None:
            raise refusal("not_loaded", name=self.name)
        look, definition = report.look, self.definition
        whole = Membership(
            self.entity_id,
            self.name,
            definition.length,
            Join(0, definition.length),
            definition.has_positions,
            look.brightness,
            look.color,
            look.kelvin,
        )
        places = definition.places
        return [replace(x, member=whole._replace(place=places[x.unique_id])) for x in targets]

    def members(self) -> list[Target]:
        """Return the members that can be commanded, as parts of it."""
        return self.as_members(self.present())

    def away(self) -> list[Member]:
        """Return the members that cannot be commanded."""
        present = {target.unique_id for target in self.present()}
        return [member for member in self.definition.members if member.light not in present]

    def missing(self) -> dict[str, Missed]:
        """Return what the members that are away have missed, for a command to add to."""
        behind = self.memory.behind
        missing = {x.light: behind.setdefault(x.light, Missed()) for x in self.away()}
        if missing:
            targets = [x for x in self.known() if x.unique_id in missing]
            for entry in self.hass.config_entries.async_loaded_entries(DOMAIN):
                if is_combined(entry) and entry is not self.entry:
                    for light in entry.runtime_data.give_way(targets):
                        missing[light].shares_look = True
        return missing

    def miss_look(self, seen: Mapping[str, dict[int, Look]] | None = None) -> None:
        """Note that those which are away miss a look: the others', or the one that a scene saw."""
        for light in self.missing():
            looks = (seen or {}).get(light, {})
            self.memory.behind[light] = Missed(shares_look=not looks, looks=looks)

    def give_way(self, claimed: list[Target]) -> set[str]:
        """Leave these to another combined light's later command. Return those that were behind."""
        were_behind = set()
        for own, other in product(self.known(), claimed):
            if own.string_key != other.string_key:
                continue
            is_covered = other.zone_id in (None, own.zone_id)
            if is_covered and own.unique_id in self.memory.behind:
                del self.memory.behind[own.unique_id]
                were_behind.add(other.unique_id)
            if is_covered or not own.zone:
                self.memory.shown.pop(own.unique_id, None)
        return were_behind

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        """Commands take turns, since each builds on what the last has left."""
        try:
            async with self._turn:
                yield
        finally:
            cause, self.cause = self.cause, None
            if self.on_change:
                self.on_change(cause)

    async def async_pixels(self) -> list[Color]:
        """Read its colours, before brightness. Those of a member that is away are black."""
        members = self.drawn()
        pixels: list[Color] = [(0, 0, 0)] * self.definition.length
        read = await async_all(member.async_pixels() for member in members)
        for member, own in zip(members, read, strict=True):
            place = self.definition.places[member.unique_id]
            pixels[place.offset : place.offset + len(own)] = own[::-1] if place.backwards else own
        return pixels


@callback
def async_lights_of(hass: HomeAssistant, entity_id: str) -> list[Target]:
    """Return a string or a zone, or a combined light's members. Raises as `async_get_target`."""
    combined = async_get_combined(hass, entity_id)
    return combined.members() if combined else [async_get_target(hass, entity_id)]


@callback
def async_get_combined(hass: HomeAssistant, entity_id: str) -> Combined | None:
    """Return the combined light with an entity id, if there is one and it is set up."""
    entity = er.async_get(hass).async_get(entity_id)
    entry = hass.config_entries.async_get_entry(entity.config_entry_id or "") if entity else None
    if entry and entry.domain == DOMAIN and is_combined(entry):
        return entry.runtime_data if entry.state is ConfigEntryState.LOADED else None
    return None
