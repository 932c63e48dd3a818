"""Keeps a device in the area of ESPHome's, and a zone in its string's, until the user chooses.

Home Assistant itself does the same for a string, which is a child of its device. A zone cannot be
a child, as it belongs to a subentry.
"""

from collections.abc import Mapping
from typing import Any

from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN
from ..device.hub import Hub
from .adoption import async_esphome_device_entry


@callback
def async_set_area(hass: HomeAssistant, device: dr.AnyDeviceEntry, area_id: str | None) -> None:
    """Move a device of either kind."""
    if isinstance(device, dr.ChildDeviceEntry):
        dr.async_get(hass).async_update_child_device(device.id, area_id=area_id)
    else:
        dr.async_get(hass).async_update_device(device.id, area_id=area_id)


@callback
def _may_move(data: Mapping[str, Any]) -> bool:
    return data["action"] == "create" or "area_id" in data.get("changes", ())


class Areas:
    """Follows the registries for as long as the entry is loaded."""

    def __init__(self, hub: Hub) -> None:
        self._hub = hub
        self._is_due = False

    @callback
    def async_start(self) -> None:
        """Catch up, and follow from now on."""
        hub = self._hub
        for unsubscribe in (
            hub.hass.bus.async_listen(
                dr.EVENT_DEVICE_REGISTRY_UPDATED, self._async_soon, _may_move
            ),
            hub.hass.bus.async_listen(
                er.EVENT_ENTITY_REGISTRY_UPDATED, self._async_soon, _may_move
            ),
            hub.zones.async_listen(self._async_soon),
        ):
            hub.entry.async_on_unload(unsubscribe)
        self._follow()

    @callback
    def _async_soon(self, _event: Event[Any] | None = None) -> None:
        # Not at once: deleting an area empties it device by device, which would look like choices.
        if not self._is_due:
            self._is_due = True
            self._hub.entry.async_create_task(self._hub.hass, self._async_run(), eager_start=False)

    async def _async_run(self) -> None:
        self._is_due = False
        self._follow()

    def _follow(self) -> None:
        hub = self._hub
        entities, devices = er.async_get(hub.hass), dr.async_get(hub.hass)
        if leader := async_esphome_device_entry(hub.hass, hub.mac):
            self._lead(devices.async_get(hub.device_id), leader.area_id)
        for zone in hub.zones.by_id.values():
            string = hub.strings.get(zone.string_id)
            # An area given before the zone's light exists would become part of its entity id.
            if string and hub.light_id(string, zone.id):
                identifier = (DOMAIN, hub.zone_unique_id(zone.id))
                device = devices.async_get_device_by_identifier(identifier, hub.entry.entry_id)
                if light := entities.async_get(hub.light_id(string) or ""):
                    self._lead(device, er.async_get_effective_area_id(hub.hass, light))
        for device_id in [*hub.memory.given_areas, *hub.memory.placed]:
            if devices.async_get(device_id) is None:
                hub.memory.given_areas.pop(device_id, None)
                hub.memory.placed.discard(device_id)
        hub.memory.async_changed()

    def _lead(self, device: dr.AnyDeviceEntry | None, area_id: str | None) -> None:
        memory = self._hub.memory
        if device is None or device.id in memory.placed:
            return
        given = memory.given_areas.pop(device.id, None)
        if given and ar.async_get(self._hub.hass).async_get_area(given) is None:
            given = None
        if device.area_id != given:
            memory.placed.add(device.id)
            return
        async_set_area(self._hub.hass, device, area_id)
        if area_id:
            memory.given_areas[device.id] = area_id
