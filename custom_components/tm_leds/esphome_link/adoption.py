"""The devices that core's ESPHome integration already has."""

from dataclasses import dataclass

from aioesphomeapi import LightInfo, build_device_unique_id
from homeassistant.const import CONF_HOST, CONF_PORT, Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from ..client import ACTION, Address, String

ESPHOME = "esphome"


@dataclass(frozen=True, slots=True)
class EspHomeDevice:
    """A config entry of core's integration."""

    title: str
    address: Address
    has_strings: bool


@callback
def async_esphome_devices(hass: HomeAssistant) -> dict[str, EspHomeDevice]:
    """Return core's devices by MAC address."""
    devices = {}
    for entry in hass.config_entries.async_entries(ESPHOME, include_ignore=False):
        if entry.unique_id and CONF_HOST in entry.data:
            # This is not a public interface. Without it, devices are only no longer offered.
            actions = getattr(getattr(entry, "runtime_data", None), "services", {})
            devices[entry.unique_id] = EspHomeDevice(
                entry.title,
                Address(
                    entry.data[CONF_HOST],
                    entry.data[CONF_PORT],
                    entry.data.get("noise_psk") or None,
                ),
                any(action.name == ACTION for action in actions.values()),
            )
    return devices


@callback
def async_esphome_device_entry(hass: HomeAssistant, mac: str) -> dr.DeviceEntry | None:
    """Return core's entry in the device registry."""
    if (entry := hass.config_entries.async_entry_for_domain_unique_id(ESPHOME, mac)) is None:
        return None
    connection = (dr.CONNECTION_NETWORK_MAC, mac)
    return dr.async_get(hass).async_get_device_by_connection(connection, entry.entry_id)


@callback
def async_twin(hass: HomeAssistant, mac: str, string: String) -> er.RegistryEntry | None:
    """Return core's light for a string."""
    listing = LightInfo.from_dict({"name": string.name, "device_id": string.facts.device_id})
    unique_id = build_device_unique_id(mac.upper(), listing)
    registry = er.async_get(hass)
    entity_id = registry.async_get_entity_id(Platform.LIGHT, ESPHOME, unique_id)
    return registry.async_get(entity_id) if entity_id else None
