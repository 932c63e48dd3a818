"""A string's draw, energy, frame rate and late refills."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import override

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import EntityCategory, UnitOfElectricCurrent, UnitOfEnergy, UnitOfPower
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import (
    AddConfigEntryEntitiesCallback,
    AddEntitiesCallback,
)
from homeassistant.helpers.typing import ConfigType, DiscoveryInfoType

from .client import Facts, Quiet
from .device.hub import ENERGY_TOPIC, LATE_REFILLS_TOPIC, TmLedsConfigEntry
from .entity import StringEntity
from .looks_sensor import LooksSensor

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class StatusSensorDescription(SensorEntityDescription):
    """A sensor that shows one of a string's readings."""

    exists_fn: Callable[[Facts], bool] = lambda facts: True
    value_fn: Callable[[Facts, Quiet], float]


SENSORS = (
    StatusSensorDescription(
        key="estimated_current",
        translation_key="estimated_current",
        device_class=SensorDeviceClass.CURRENT,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement=UnitOfElectricCurrent.MILLIAMPERE,
        suggested_display_precision=0,
        value_fn=lambda facts, quiet: quiet.draw_ma,
    ),
    StatusSensorDescription(
        key="power",
        device_class=SensorDeviceClass.POWER,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement=UnitOfPower.WATT,
        suggested_display_precision=1,
        exists_fn=lambda facts: facts.voltage_mv > 0,
        value_fn=lambda facts, quiet: quiet.draw_ma * facts.voltage_mv / 1e6,
    ),
    StatusSensorDescription(
        key="frame_rate",
        translation_key="frame_rate",
        entity_category=EntityCategory.DIAGNOSTIC,
        entity_registry_enabled_default=False,
        state_class=SensorStateClass.MEASUREMENT,
        suggested_display_precision=0,
        value_fn=lambda facts, quiet: quiet.fps,
    ),
)
ENERGY = SensorEntityDescription(
    key="energy",
    device_class=SensorDeviceClass.ENERGY,
    state_class=SensorStateClass.TOTAL_INCREASING,
    native_unit_of_measurement=UnitOfEnergy.KILO_WATT_HOUR,
    suggested_display_precision=3,
)
LATE_REFILLS = SensorEntityDescription(
    key="late_refills",
    translation_key="late_refills",
    entity_category=EntityCategory.DIAGNOSTIC,
    # It starts from 0 with the device, which statistics then take as a reset.
    state_class=SensorStateClass.TOTAL_INCREASING,
)


async def async_setup_platform(
    hass: HomeAssistant,
    config: ConfigType,
    async_add_entities: AddEntitiesCallback,
    discovery_info: DiscoveryInfoType | None = None,
) -> None:
    """Add the list of looks, which belongs to no device."""
    if discovery_info is not None:
        async_add_entities([LooksSensor()])


async def async_setup_entry(
    hass: HomeAssistant,
    entry: TmLedsConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add each string's sensors."""
    hub = entry.runtime_data
    async_add_entities(
        StatusSensor(hub, string, description)
        for string in hub.strings.values()
        for description in SENSORS
        if description.exists_fn(string.facts)
    )
    async_add_entities(
        EnergySensor(hub, string, ENERGY, ENERGY_TOPIC)
        for string in hub.strings.values()
        if string.facts.voltage_mv
    )
    async_add_entities(
        LateRefillsSensor(hub, hub.strings[string_id], LATE_REFILLS, LATE_REFILLS_TOPIC)
        for string_id in hub.late_refills
    )


class StatusSensor(StringEntity, SensorEntity):
    """One of a string's readings."""

    entity_description: StatusSensorDescription

    @property
    @override
    def native_value(self) -> float:
        return self.entity_description.value_fn(self.target.string.facts, self.quiet)


class EnergySensor(StringEntity, SensorEntity):
    """A string's saved energy total."""

    @property
    @override
    def native_value(self) -> float | None:
        return self.target.hub.energy.total_kwh(self.target.string.id)


class LateRefillsSensor(StringEntity, SensorEntity):
    """The frames that a late refill has spoiled since the device started."""

    @property
    @override
    def native_value(self) -> int:
        return self.target.hub.late_refills[self.target.string.id].shown
