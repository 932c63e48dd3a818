"""The set currents of a TM1829 string."""

from typing import override

from homeassistant.components.number import (
    NumberDeviceClass,
    NumberEntity,
    NumberEntityDescription,
    NumberMode,
)
from homeassistant.const import EntityCategory, UnitOfElectricCurrent
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client import String, requests
from .device.hub import Hub, TmLedsConfigEntry
from .entity import StringEntity
from .errors import refusal

# The client queues commands itself.
PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: TmLedsConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add a number for each current that can be set."""
    hub = entry.runtime_data
    async_add_entities(
        CurrentNumber(hub, string, output)
        for string in hub.strings.values()
        for output in string.facts.current_limits_ma
    )


class CurrentNumber(StringEntity, NumberEntity):
    """The current of one colour, or the total of tied outputs."""

    def __init__(self, hub: Hub, string: String, output: str) -> None:
        min_ma, max_ma = string.facts.current_limits_ma[output]
        description = NumberEntityDescription(
            key=f"current_{output}",
            translation_key=f"current_{output}",
            device_class=NumberDeviceClass.CURRENT,
            entity_category=EntityCategory.CONFIG,
            mode=NumberMode.SLIDER,
            native_min_value=min_ma,
            native_max_value=max_ma,
            native_step=1,
            native_unit_of_measurement=UnitOfElectricCurrent.MILLIAMPERE,
        )
        super().__init__(hub, string, description)
        self._output = output

    @property
    @override
    def native_value(self) -> float:
        return self.status.currents_ma[self._output]

    @override
    async def async_set_native_value(self, value: float) -> None:
        if not float(value).is_integer():
            raise refusal("current_step", name=self.target.name, value=f"{value:g}")
        await self.target.async_send(requests.current({self._output: int(value)}))
