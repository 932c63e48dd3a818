"""The devices that core's ESPHome integration already has."""

from dataclasses import dataclass

from homeassistant.const import CONF_HOST, CONF_PORT
from homeassistant.core import HomeAssistant, callback

from .client import ACTION, Address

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
