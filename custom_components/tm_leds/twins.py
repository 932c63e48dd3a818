"""Hides the light that core's ESPHome integration has for each string, so that it shows once."""

from aioesphomeapi import LightInfo, build_device_unique_id
from homeassistant.components.homeassistant import exposed_entities
from homeassistant.const import Platform
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from .adoption import ESPHOME
from .client import String
from .hub import Hub
from .memory import Memory
from .target import Target


def _twin_unique_id(mac: str, string: String) -> str:
    listing = LightInfo.from_dict({"name": string.name, "device_id": string.facts.device_id})
    return build_device_unique_id(mac.upper(), listing)


def _copy_exposure(hass: HomeAssistant, source_id: str, target_id: str) -> list[str]:
    """Copy which voice assistants an entity is exposed to, and return those that had a setting."""
    assistants = []
    for assistant, settings in exposed_entities.async_get_entity_settings(hass, source_id).items():
        if (exposed := settings.get("should_expose")) is not None:
            exposed_entities.async_expose_entity(hass, assistant, target_id, exposed)
            assistants.append(assistant)
    return assistants


def _restore(hass: HomeAssistant, twin_id: str, our_id: str) -> None:
    registry = er.async_get(hass)
    if (twin := registry.async_get(twin_id)) is None:
        return
    if twin.hidden_by is er.RegistryEntryHider.INTEGRATION:
        registry.async_update_entity(twin.entity_id, hidden_by=None)
    if ours := registry.async_get(our_id):
        _copy_exposure(hass, ours.entity_id, twin.entity_id)


@callback
def async_restore_twins(hass: HomeAssistant, memory: Memory) -> None:
    """Show the hidden lights again."""
    while memory.twins:
        _restore(hass, *memory.twins.popitem())


class Twins:
    """Hides each twin once: one that the user shows again stays shown."""

    def __init__(self, hub: Hub) -> None:
        self._hub = hub
        self._registry = er.async_get(hub.hass)
        self._targets = {
            _twin_unique_id(hub.mac, string): Target(hub, string) for string in hub.strings.values()
        }

    @callback
    def async_start(self) -> CALLBACK_TYPE:
        """Hide the twins that exist, and those that come until the returned function is called."""
        hass, memory = self._hub.hass, self._hub.memory
        for twin_id in list(memory.twins):
            twin = self._registry.async_get(twin_id)
            # A reflash can give a string's name to a light of another platform.
            if twin and twin.unique_id not in self._targets:
                _restore(hass, twin_id, memory.twins.pop(twin_id))
        for unique_id in self._targets:
            if entity_id := self._registry.async_get_entity_id(Platform.LIGHT, ESPHOME, unique_id):
                self._hide(entity_id)
        memory.async_changed()
        return hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._async_registered)

    @callback
    def _async_registered(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        if event.data["action"] == "create" and self._hide(event.data["entity_id"]):
            self._hub.memory.async_changed()

    def _hide(self, entity_id: str) -> bool:
        hass, memory = self._hub.hass, self._hub.memory
        twin = self._registry.async_get(entity_id)
        if twin is None or twin.platform != ESPHOME or twin.hidden or twin.id in memory.twins:
            return False
        target = self._targets.get(twin.unique_id)
        if target is None or (ours := self._registry.async_get(target.entity_id or "")) is None:
            return False
        memory.twins[twin.id] = ours.id
        self._registry.async_update_entity(entity_id, hidden_by=er.RegistryEntryHider.INTEGRATION)
        if twin.name and not ours.name:
            self._registry.async_update_entity(ours.entity_id, name=twin.name)
        for assistant in _copy_exposure(hass, entity_id, ours.entity_id):
            exposed_entities.async_expose_entity(hass, assistant, entity_id, False)
        return True
