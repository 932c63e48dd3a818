"""What the entities have in common."""

from collections.abc import Hashable
from typing import override

from homeassistant.core import callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity import Entity, EntityDescription

from .client import Quiet, Status, String
from .const import DOMAIN
from .device.hub import Hub
from .device.target import Target


class TmLedsEntity(Entity):
    """An entity that shows what the device reports about a string or a zone."""

    _attr_has_entity_name = True
    _attr_should_poll = False

    def __init__(self, target: Target, topic: Hashable) -> None:
        self.target = target
        self._topic = topic

    @property
    def status(self) -> Status:
        """The string's status. Home Assistant reads no state from an unavailable entity."""
        status = self.target.status
        assert status is not None
        return status

    @property
    def quiet(self) -> Quiet:
        """The string's readings. Those of `status` change too often to record."""
        return self.target.hub.quiet[self.target.string.id].readings

    @property
    @override
    def available(self) -> bool:
        return self.target.light is not None

    @override
    async def async_added_to_hass(self) -> None:
        self.async_on_remove(self.target.hub.async_listen(self._topic, self._async_update))

    @callback
    def _async_update(self) -> None:
        self.async_write_ha_state()


class StringEntity(TmLedsEntity):
    """An entity of a string. Each named string is a child of its ESPHome device."""

    def __init__(
        self, hub: Hub, string: String, description: EntityDescription, topic: Hashable = None
    ) -> None:
        super().__init__(Target(hub, string), topic or string.id)
        self.entity_description = description
        self._attr_unique_id = hub.unique_id(string, description.key)
        hub.unique_ids.add(self._attr_unique_id)
        if string.name or string.sub_device:
            self._attr_device_info = dr.ChildDeviceInfo(
                identifiers={_identifier(hub, string)},
                name=hub.label(string),
                parent_device_id=hub.device_id,
            )
        else:
            self._attr_device_info = dr.DeviceInfo(identifiers={(DOMAIN, hub.mac)})


def _identifier(hub: Hub, string: String) -> tuple[str, str]:
    return DOMAIN, hub.unique_id(string, "string")


@callback
def async_remove_stale(hub: Hub) -> None:
    """Remove the entities and devices that a reflash took away. Zones are the user's, and stay."""
    entities, devices = er.async_get(hub.hass), dr.async_get(hub.hass)
    for entity in er.async_entries_for_config_entry(entities, hub.entry.entry_id):
        if entity.config_subentry_id is None and entity.unique_id not in hub.unique_ids:
            entities.async_remove(entity.entity_id)
    current = {_identifier(hub, string) for string in hub.strings.values()}
    for device in dr.async_entries_for_parent_device(devices, hub.device_id):
        if current.isdisjoint(device.identifiers):
            devices.async_remove_device(device.id)
