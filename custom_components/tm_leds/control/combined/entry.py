"""The config entry of a combined light."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryError

from ... import issues
from ...const import DOMAIN
from .combined import Combined
from .definition import VERSION
from .follower import Follower
from .shapes import async_send_shapes

PLATFORMS = (Platform.LIGHT,)


async def async_setup(hass: HomeAssistant, entry: ConfigEntry[Combined]) -> None:
    """Add its light, whether or not its members are there."""
    if entry.data["version"] > VERSION:
        raise ConfigEntryError(translation_domain=DOMAIN, translation_key="stored_by_later_release")
    entry.runtime_data = Combined(hass, entry)
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    await Follower(entry.runtime_data).async_start()


async def async_remove(hass: HomeAssistant, entry: ConfigEntry[Combined]) -> None:
    """Have the devices forget its positions."""
    issues.async_clear_entry(hass, entry.entry_id)
    if entry.data["version"] <= VERSION:
        await async_send_shapes(hass, Combined(hass, entry).present())
