"""TM1829, TM1934 and TM512BCE LED strings on ESPHome devices."""

from contextlib import AsyncExitStack
from functools import partial

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.typing import ConfigType

from . import issues, looks_sensor, yaml_import
from .card import async_setup_card, loader
from .const import DOMAIN
from .control import scene_hook
from .control.calls import CALLS, Calls
from .control.combined import entry as combined_entry
from .control.combined.definition import is_combined
from .control.playlists.keeper import async_keep_playlists
from .control.scenes import Scenes, async_scene_pictures
from .device import look_store
from .device.energy import Energy
from .device.hub import Hub, TmLedsConfigEntry
from .device.memory import Memory
from .device.zones import async_clear_zones
from .entity import async_remove_stale
from .esphome_link.areas import Areas
from .esphome_link.twin_calls import TwinCalls
from .esphome_link.twins import Twins, async_restore_twins
from .looks.library import LIBRARY, Library
from .services import async_setup_services

CONFIG_SCHEMA = yaml_import.CONFIG_SCHEMA
PLATFORMS = (
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.LIGHT,
    Platform.NUMBER,
    Platform.SENSOR,
    Platform.SWITCH,
)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register the actions and the card, and import the devices of configuration.yaml."""
    hass.data[CALLS] = Calls(hass)
    hass.data[LIBRARY] = Library(hass)
    await hass.data[LIBRARY].async_load()
    await scene_hook.async_install(hass, Scenes(hass).async_reproduce)
    await async_setup_services(hass)
    await async_setup_card(hass)
    looks_sensor.async_add_with_first_look(hass, config)
    yaml_import.async_import(hass, config.get(DOMAIN, []))
    return True


async def async_setup_entry(hass: HomeAssistant, entry: ConfigEntry) -> bool:
    """Set up a device or a combined light."""
    await (combined_entry.async_setup if is_combined(entry) else _async_setup_device)(hass, entry)
    return True


async def _async_setup_device(hass: HomeAssistant, entry: TmLedsConfigEntry) -> None:
    hub = entry.runtime_data = Hub(hass, entry, partial(async_scene_pictures, hass))
    entry.async_on_unload(hub.async_stop)
    async with AsyncExitStack() as undo:
        # A set-up that fails must not leave the home without ESPHome's lights as well.
        undo.push_async_callback(_async_give_back, hub)
        await hub.async_start()
        # A scene that has just been stored may show a picture that was only a spare one.
        entry.async_on_unload(
            hass.bus.async_listen(scene_hook.EVENT_SCENE_RELOADED, hub.looks.async_changed)
        )
        twins = Twins(hub)
        await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
        undo.push_async_callback(hass.config_entries.async_unload_platforms, entry, PLATFORMS)
        async_remove_stale(hub)
        entry.async_on_unload(await twins.async_start())
        async_keep_playlists(hub)
        Areas(hub).async_start()
        TwinCalls(hub).async_start()
        undo.pop_all()


async def _async_give_back(hub: Hub) -> None:
    # Stopping cancels a set-up that is waiting for its device, which is no failure.
    if not hub.hass.is_stopping:
        await async_restore_twins(hub.hass, hub.memory)


async def async_unload_entry(hass: HomeAssistant, entry: ConfigEntry) -> bool:
    """Unload a device or a combined light."""
    issues.async_clear_entry(hass, entry.entry_id)
    if is_combined(entry):
        return await hass.config_entries.async_unload_platforms(entry, combined_entry.PLATFORMS)
    if entry.disabled_by:
        await async_restore_twins(hass, entry.runtime_data.memory)
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Undo what setting it up did, here and on the devices."""
    if not hass.config_entries.async_entries(DOMAIN, include_ignore=False):
        await loader.async_remove(hass)
    if is_combined(entry):
        await combined_entry.async_remove(hass, entry)
        return
    memory = Memory(hass, entry.entry_id)
    await memory.async_load()
    await async_restore_twins(hass, memory)
    issues.async_clear_entry(hass, entry.entry_id)
    await async_clear_zones(hass, entry, memory.zoned)
    await memory.async_remove()
    await Energy(hass, entry.entry_id).async_remove()
    await look_store.async_remove(hass, entry.entry_id)
