"""Passes a light's settings, and its entity id, to another light."""

import asyncio
from typing import Any

from homeassistant.components.homeassistant import exposed_entities
from homeassistant.const import Platform
from homeassistant.core import Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_track_state_change_event

from .areas import async_set_area

_RENAME_TIMEOUT_S = 10


async def async_rename(hass: HomeAssistant, entity_id: str, new_id: str) -> None:
    """Change an entity's id, and wait until another can have the old one."""
    left = asyncio.Event()

    @callback
    def changed(event: Event[EventStateChangedData]) -> None:
        if event.data["new_state"] is None:
            left.set()

    unsubscribe = async_track_state_change_event(hass, entity_id, changed)
    try:
        er.async_get(hass).async_update_entity(entity_id, new_entity_id=new_id)
        if hass.states.get(entity_id):
            await asyncio.wait_for(left.wait(), _RENAME_TIMEOUT_S)
    finally:
        unsubscribe()


async def async_step_aside(hass: HomeAssistant, entity_id: str, suffix: str) -> None:
    """Free an entity id, by giving its light a longer one."""
    wanted = f"{entity_id.partition('.')[2]}_{suffix}"
    new_id = er.async_get(hass).async_get_available_entity_id(Platform.LIGHT, wanted)
    await async_rename(hass, entity_id, new_id)


@callback
def async_move_exposure(hass: HomeAssistant, source_id: str, target_id: str) -> None:
    """Have the voice assistants treat one entity as they did another."""
    settings = exposed_entities.async_get_entity_settings(hass, source_id)
    for assistant, options in settings.items():
        if (exposed := options.get("should_expose")) is not None:
            exposed_entities.async_expose_entity(hass, assistant, target_id, exposed)
            exposed_entities.async_expose_entity(hass, assistant, source_id, False)


@callback
def async_return_exposure(hass: HomeAssistant, source_id: str, target_id: str) -> None:
    """Undo `async_move_exposure`, with what the user has chosen since."""
    registry = er.async_get(hass)
    settings = exposed_entities.async_get_entity_settings(hass, source_id)
    for assistant in exposed_entities.async_get_entity_settings(hass, target_id).keys() - settings:
        # An assistant that first met the light while it was hidden has noted it as unexposed.
        registry.async_update_entity_options(target_id, assistant, None)
    for assistant, options in settings.items():
        if (exposed := options.get("should_expose")) is not None:
            exposed_entities.async_expose_entity(hass, assistant, target_id, exposed)


@callback
def async_copy_appearance(
    hass: HomeAssistant, source: er.RegistryEntry, target: er.RegistryEntry
) -> None:
    """Copy the name, the icon and the favourite colours, where the target has none."""
    registry, devices = er.async_get(hass), dr.async_get(hass)
    if source.icon and not target.icon:
        registry.async_update_entity(target.entity_id, icon=source.icon)
    if (colors := source.options.get(Platform.LIGHT)) and Platform.LIGHT not in target.options:
        registry.async_update_entity_options(target.entity_id, Platform.LIGHT, colors)
    if source.name and not target.name:
        named = registry.async_update_entity(target.entity_id, name=source.name)
        device = devices.async_get(target.device_id or "")
        # Newer Home Assistants put the device's name first, which here is the string's old one.
        if (
            er.async_get_legacy_friendly_name(hass, named) != source.name
            and isinstance(device, dr.ChildDeviceEntry)
            and not (device.name_by_user or target.area_id)
        ):
            registry.async_update_entity(target.entity_id, name=None)
            devices.async_update_child_device(device.id, name_by_user=source.name)


@callback
def async_copy_area(
    hass: HomeAssistant, source: er.RegistryEntry, target: er.RegistryEntry
) -> None:
    """Give the target an area that the source has of its own, and not from its main device."""
    devices = dr.async_get(hass)
    area_id = source.area_id
    if area_id is None and (device := devices.async_get(source.device_id or "")):
        is_main = isinstance(device, dr.DeviceEntry) and bool(device.connections)
        area_id = None if is_main else device.area_id
    if area_id is None or (own := devices.async_get(target.device_id or "")) is None:
        return
    if isinstance(own, dr.ChildDeviceEntry) or not target.name:
        async_set_area(hass, own, area_id)
    else:
        # A string without a name has no device of its own, and must not move the other strings.
        er.async_get(hass).async_update_entity(target.entity_id, area_id=area_id)


@callback
def async_copy_addresses(
    hass: HomeAssistant, source: er.RegistryEntry, target: er.RegistryEntry
) -> None:
    """Add the labels and the spoken names by which the source was reached."""
    devices = dr.async_get(hass)
    labels = target.labels | source.labels
    if device := devices.async_get(source.device_id or ""):
        labels |= device.labels
        if isinstance(device, dr.ChildDeviceEntry):
            parent = devices.async_get(device.parent_device_id)
            labels |= parent.labels if parent else set()
    known = {
        name.casefold() for name in er.async_get_entity_aliases(hass, target, allow_empty=False)
    }
    spoken = er.async_get_entity_aliases(hass, source, allow_empty=False)
    changes: dict[str, Any] = {"labels": labels}
    if missing := [name for name in dict.fromkeys(spoken) if name.casefold() not in known]:
        changes["aliases"] = [*(target.aliases or [er.COMPUTED_NAME]), *missing]
    er.async_get(hass).async_update_entity(target.entity_id, **changes)
