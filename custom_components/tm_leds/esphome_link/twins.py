"""Puts our light in the place of the one that core's ESPHome integration has for the same string.

That twin is hidden, so that a string shows once. Home Assistant leaves hidden lights out of areas,
labels and voice, so ours takes those on.
"""

from homeassistant.const import ATTR_RESTORED
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ..client import String
from ..const import CONF_TAKE_OVER
from ..device.hub import Hub
from ..device.memory import Memory, Twin
from . import handover
from .adoption import ESPHOME, async_twin


async def _async_restore(hass: HomeAssistant, twin_id: str, record: Twin) -> None:
    registry = er.async_get(hass)
    if (twin := registry.async_get(twin_id)) is None:
        return
    if twin.hidden_by is er.RegistryEntryHider.INTEGRATION:
        registry.async_update_entity(twin.entity_id, hidden_by=None)
    if ours := registry.async_get(record.ours):
        handover.async_return_exposure(hass, ours.entity_id, twin.entity_id)
    if record.entity_id in (None, twin.entity_id):
        return
    if ours and ours.entity_id == record.entity_id:
        await handover.async_step_aside(hass, ours.entity_id, "2")
    if not registry.async_get(record.entity_id) and hass.states.async_available(record.entity_id):
        await handover.async_rename(hass, twin.entity_id, record.entity_id)


def _was_lost(record: Twin, twin: er.RegistryEntry, ours: er.RegistryEntry) -> bool:
    """Return whether the registry is as it was before a twin handed over."""
    if twin.hidden_by is er.RegistryEntryHider.INTEGRATION:
        return False
    return record.ours != ours.id or twin.modified_at.timestamp() < record.replaced_at


async def async_restore_twins(hass: HomeAssistant, memory: Memory) -> None:
    """Give the twins back all that was theirs."""
    while memory.twins:
        await _async_restore(hass, *memory.twins.popitem())


class Twins:
    """Each twin hands over once: what the user changes afterwards stays.

    Make it before the lights are set up, and start it after.
    """

    def __init__(self, hub: Hub) -> None:
        self._hub = hub
        self._registry = er.async_get(hub.hass)
        self._new_strings = [key for key, string in hub.strings.items() if not hub.light_id(string)]

    async def async_start(self) -> CALLBACK_TYPE:
        """Replace the twins that exist, and those that come until the result is called."""
        hass, memory, entry = self._hub.hass, self._hub.memory, self._hub.entry
        pairs = self._pairs()
        # A reflash can give a string's name to a light of another platform.
        for twin_id in memory.twins.keys() - {twin.id for twin, _ours in pairs.values()}:
            if self._registry.async_get(twin_id):
                await _async_restore(hass, twin_id, memory.twins.pop(twin_id))
        # This store is written at once, and the registry later: power may fail between.
        for twin, ours in pairs.values():
            if (record := memory.twins.get(twin.id)) and _was_lost(record, twin, ours):
                del memory.twins[twin.id]
        if chosen := set(entry.options.get(CONF_TAKE_OVER, ())):
            chosen |= pairs.keys() & self._new_strings
            options = {**entry.options, CONF_TAKE_OVER: sorted(chosen)}
            hass.config_entries.async_update_entry(entry, options=options)
        taken = [
            pair for key, pair in pairs.items() if key in chosen and pair[0].id not in memory.twins
        ]
        for twin, ours in taken:
            self._replace(twin, ours)
            # Ours goes where the user had put the twin, even if that was out of sight.
            if twin.hidden_by is er.RegistryEntryHider.USER:
                self._registry.async_update_entity(ours.entity_id, hidden_by=twin.hidden_by)
        self._catch_up()
        for twin, ours in taken:
            await self._async_take_id(twin, ours)
        return hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._async_registered)

    @callback
    def _async_registered(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        if event.data["action"] == "create":
            entity = self._registry.async_get(event.data["entity_id"])
            if entity and (entity.platform, entity.domain) == (ESPHOME, "light"):
                self._catch_up()

    def _pairs(self) -> dict[str, tuple[er.RegistryEntry, er.RegistryEntry]]:
        """Return the twin and our light for each string, where ours can stand in."""
        hub = self._hub
        return {
            key: (twin, ours)
            for key, string in hub.strings.items()
            if (twin := async_twin(hub.hass, hub.mac, string)) and (ours := self._working(string))
        }

    def _working(self, string: String) -> er.RegistryEntry | None:
        state = self._hub.hass.states.get(self._hub.light_id(string) or "")
        if state is None or state.attributes.get(ATTR_RESTORED):
            return None
        return self._registry.async_get(state.entity_id)

    def _catch_up(self) -> None:
        memory = self._hub.memory
        for twin, ours in self._pairs().values():
            if twin.id not in memory.twins:
                if not twin.hidden:
                    self._replace(twin, ours)
            elif not memory.twins[twin.id].inherited:
                self._inherit(twin, ours)
        memory.async_changed()

    def _replace(self, twin: er.RegistryEntry, ours: er.RegistryEntry) -> None:
        hass = self._hub.hass
        # First, so that a failure from here on can be undone.
        record = self._hub.memory.twins[twin.id] = Twin(ours.id)
        if not twin.hidden:
            hider = er.RegistryEntryHider.INTEGRATION
            hidden = self._registry.async_update_entity(twin.entity_id, hidden_by=hider)
            record.replaced_at = hidden.modified_at.timestamp()
        handover.async_move_exposure(hass, twin.entity_id, ours.entity_id)
        handover.async_copy_appearance(hass, twin, ours)
        self._inherit(twin, ours)

    def _inherit(self, twin: er.RegistryEntry, ours: er.RegistryEntry) -> None:
        hass, entries = self._hub.hass, self._registry.entities
        if self._is_unplaced(ours):
            handover.async_copy_area(hass, twin, entries[ours.entity_id])
        handover.async_copy_addresses(hass, twin, entries[ours.entity_id])
        self._hub.memory.twins[twin.id].inherited = True

    def _is_unplaced(self, ours: er.RegistryEntry) -> bool:
        """Return whether our light has no area, but for one that it follows ESPHome's device in."""
        given = self._hub.memory.given_areas.get(self._hub.device_id)
        return er.async_get_effective_area_id(self._hub.hass, ours) in (None, given)

    async def _async_take_id(self, twin: er.RegistryEntry, ours: er.RegistryEntry) -> None:
        hass, memory = self._hub.hass, self._hub.memory
        memory.twins[twin.id].entity_id = twin.entity_id
        memory.async_changed()
        await handover.async_step_aside(hass, twin.entity_id, ESPHOME)
        await handover.async_rename(hass, ours.entity_id, twin.entity_id)
