"""Whether a string shows the streams that are sent to it."""

from typing import Any, override

from homeassistant.components.switch import SwitchEntity, SwitchEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client import requests
from .device.hub import TmLedsConfigEntry
from .entity import StringEntity

# The client queues commands itself.
PARALLEL_UPDATES = 0

ALLOW_STREAMING = SwitchEntityDescription(
    key="allow_streaming", translation_key="allow_streaming", entity_category=EntityCategory.CONFIG
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: TmLedsConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add a switch for each string that has a stream."""
    hub = entry.runtime_data
    async_add_entities(
        StreamSwitch(hub, string, ALLOW_STREAMING)
        for string in hub.strings.values()
        if string.facts.streams
    )


class StreamSwitch(StringEntity, SwitchEntity):
    """The device keeps it across reboots."""

    @property
    @override
    def is_on(self) -> bool:
        return self.status.stream.allowed

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        await self.target.async_send(requests.allow_stream(allowed=True), self._context)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        await self.target.async_send(requests.allow_stream(allowed=False), self._context)
