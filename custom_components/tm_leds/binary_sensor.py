"""Whether a string's budget is limiting it, its line has a problem, or it shows a stream."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import override

from homeassistant.components.binary_sensor import (
    BinarySensorDeviceClass,
    BinarySensorEntity,
    BinarySensorEntityDescription,
)
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client import Facts, Quiet, Status
from .device.hub import TmLedsConfigEntry
from .entity import StringEntity

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class StatusBinarySensorDescription(BinarySensorEntityDescription):
    """A binary sensor that is read from a string's status."""

    exists_fn: Callable[[Facts], bool] = lambda facts: True
    is_on_fn: Callable[[Status, Quiet], bool]
    attributes_fn: Callable[[Status], dict[str, str | None] | None] = lambda status: None


BINARY_SENSORS = (
    StatusBinarySensorDescription(
        key="limiting",
        translation_key="limiting",
        exists_fn=lambda facts: facts.budget_ma > 0,
        is_on_fn=lambda status, quiet: quiet.limiting,
    ),
    StatusBinarySensorDescription(
        key="problem",
        translation_key="problem",
        device_class=BinarySensorDeviceClass.PROBLEM,
        entity_category=EntityCategory.DIAGNOSTIC,
        is_on_fn=lambda status, quiet: status.problem is not None,
        attributes_fn=lambda status: {"cause": status.problem},
    ),
    StatusBinarySensorDescription(
        key="streaming",
        translation_key="streaming",
        exists_fn=lambda facts: facts.streams,
        is_on_fn=lambda status, quiet: status.stream.protocol is not None,
        attributes_fn=lambda status: {
            "protocol": status.stream.protocol,
            "sender": status.stream.sender,
        },
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: TmLedsConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add each string's binary sensors."""
    hub = entry.runtime_data
    async_add_entities(
        StatusBinarySensor(hub, string, description)
        for string in hub.strings.values()
        for description in BINARY_SENSORS
        if description.exists_fn(string.facts)
    )


class StatusBinarySensor(StringEntity, BinarySensorEntity):
    """A flag from a string's status."""

    entity_description: StatusBinarySensorDescription

    @property
    @override
    def is_on(self) -> bool:
        return self.entity_description.is_on_fn(self.status, self.quiet)

    @property
    @override
    def extra_state_attributes(self) -> dict[str, str | None] | None:
        return self.entity_description.attributes_fn(self.status)
