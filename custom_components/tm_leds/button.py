"""A button that shows a string's counting pattern."""

from typing import override

from homeassistant.components.button import (
    ButtonDeviceClass,
    ButtonEntity,
    ButtonEntityDescription,
)
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client import requests
from .const import IDENTIFY_MS
from .device.hub import TmLedsConfigEntry
from .entity import StringEntity

# The client queues commands itself.
PARALLEL_UPDATES = 0

IDENTIFY = ButtonEntityDescription(
    key="identify",
    device_class=ButtonDeviceClass.IDENTIFY,
    entity_category=EntityCategory.DIAGNOSTIC,
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: TmLedsConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add each string's button."""
    hub = entry.runtime_data
    async_add_entities(IdentifyButton(hub, string, IDENTIFY) for string in hub.strings.values())


class IdentifyButton(StringEntity, ButtonEntity):
    """Shows the counting pattern."""

    @override
    async def async_press(self) -> None:
        await self.target.async_send(requests.overlay("count", IDENTIFY_MS))
