"""Calls that still aim at ESPHome's light for a string, or at the device that it is on.

A device belongs to one integration, so ours cannot join ESPHome's, and Home Assistant leaves the
hidden twin out of it. Actions on that device are therefore passed on. Triggers and conditions
cannot be, and get a repair.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from homeassistant.const import (
    ATTR_DEVICE_ID,
    ATTR_DOMAIN,
    ATTR_ENTITY_ID,
    ATTR_SERVICE,
    ATTR_SERVICE_DATA,
    CONF_CONDITION,
    CONF_TARGET,
    EVENT_CALL_SERVICE,
    EVENT_STATE_CHANGED,
    SERVICE_TOGGLE,
    SERVICE_TURN_OFF,
    SERVICE_TURN_ON,
    STATE_UNAVAILABLE,
    Platform,
)
from homeassistant.core import DOMAIN as HOMEASSISTANT
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids

from .. import issues
from ..control.calls import async_reached
from ..device.hub import Hub, loaded_hubs
from ..errors import refusal
from .adoption import async_twin

_TARGET_KEYS = {"entity_id", "device_id", "area_id", "floor_id", "label_id"}
_SWITCHING = (SERVICE_TURN_ON, SERVICE_TURN_OFF, SERVICE_TOGGLE)
_USERS = ("automation", "script")


def _pairs(hub: Hub) -> Iterator[tuple[er.RegistryEntry, str]]:
    """Yield each twin with the id of our light."""
    for string in hub.strings.values():
        if (twin := async_twin(hub.hass, hub.mac, string)) and (ours := hub.light_id(string)):
            yield twin, ours


def _missed(hub: Hub, target: Mapping[str, Any]) -> list[str]:
    """Return our lights that a target would reach by device, if their twins were not hidden."""
    selection = TargetSelection({ATTR_DEVICE_ID: target.get(ATTR_DEVICE_ID)})
    devices = async_extract_referenced_entity_ids(hub.hass, selection).referenced_devices
    pairs = [
        (twin.entity_id, ours)
        for twin, ours in _pairs(hub)
        if twin.device_id in devices and twin.hidden_by is er.RegistryEntryHider.INTEGRATION
    ]
    reached = async_reached(hub.hass, target) if pairs else set()
    return [ours for twin, ours in pairs if reached.isdisjoint((twin, ours))]


@callback
def async_refuse_twins(hass: HomeAssistant, data: dict[str, Any]) -> dict[str, Any]:
    """Validate the target of one of our actions, which would pass over a twin in silence."""
    selected = async_extract_referenced_entity_ids(hass, TargetSelection(data))
    reached = selected.referenced | selected.indirectly_referenced
    for hub in loaded_hubs(hass):
        by_device = _missed(hub, data) if ATTR_DEVICE_ID in data else []
        for twin, ours in _pairs(hub):
            if ours in by_device or (twin.entity_id in selected.referenced and ours not in reached):
                raise refusal("twin", twin=twin.entity_id, ours=ours)
    return data


@callback
def _is_for_device(data: Mapping[str, Any]) -> bool:
    return (
        data[ATTR_DOMAIN] in (Platform.LIGHT, HOMEASSISTANT)
        and data[ATTR_SERVICE] in _SWITCHING
        and ATTR_DEVICE_ID in data[ATTR_SERVICE_DATA]
    )


@callback
def _is_edit(data: Mapping[str, Any]) -> bool:
    """An automation or a script that is edited goes, and comes again."""
    return data[ATTR_ENTITY_ID].partition(".")[0] in _USERS and any(
        state is None or state.state == STATE_UNAVAILABLE
        for state in (data["old_state"], data["new_state"])
    )


@callback
def _hides(data: Mapping[str, Any]) -> bool:
    return "hidden_by" in data.get("changes", ())


def _watched_targets(config: Any) -> Iterator[Mapping[str, Any]]:
    """Yield the target of each light trigger and condition in an automation or a script."""
    if isinstance(config, Mapping):
        kind = config.get("trigger") or config.get("platform") or config.get(CONF_CONDITION)
        target = config.get(CONF_TARGET)
        if isinstance(kind, str) and kind.startswith("light.") and isinstance(target, Mapping):
            yield target
        config = list(config.values())
    if isinstance(config, list):
        for item in config:
            yield from _watched_targets(item)


class TwinCalls:
    """Stands in for the hidden twins of one device, for as long as the entry is loaded."""

    def __init__(self, hub: Hub) -> None:
        self._hub = hub
        self._is_due = False

    @callback
    def async_start(self) -> None:
        """Listen for calls, and for changes to the automations and scripts."""
        hass = self._hub.hass
        for unsubscribe in (
            hass.bus.async_listen(EVENT_CALL_SERVICE, self._async_pass_on, _is_for_device),
            hass.bus.async_listen(EVENT_STATE_CHANGED, self._async_check_soon, _is_edit),
            hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._async_check_soon, _hides),
        ):
            self._hub.entry.async_on_unload(unsubscribe)
        self._async_check_soon()

    @callback
    def _async_pass_on(self, event: Event) -> None:
        hass, data = self._hub.hass, event.data[ATTR_SERVICE_DATA]
        if not (missed := _missed(self._hub, data)):
            return
        # If homeassistant.turn_on and its like find a light, they repeat the call for `light`.
        if event.data[ATTR_DOMAIN] == HOMEASSISTANT and any(
            entity_id.startswith("light.") for entity_id in async_reached(hass, data)
        ):
            return
        fields = {key: value for key, value in data.items() if key not in _TARGET_KEYS}
        hass.async_create_task(
            hass.services.async_call(
                Platform.LIGHT,
                event.data[ATTR_SERVICE],
                {**fields, ATTR_ENTITY_ID: missed},
                context=event.context,
            )
        )

    @callback
    def _async_check_soon(self, _event: Event[Any] | None = None) -> None:
        if not self._is_due:
            self._is_due = True
            hub = self._hub
            hub.entry.async_create_task(hub.hass, self._async_check(), eager_start=False)

    async def _async_check(self) -> None:
        self._is_due = False
        hub = self._hub
        users, lights = set(), set()
        for domain in _USERS:
            for entity in getattr(hub.hass.data.get(domain), "entities", ()):
                # One that is not valid is unavailable, and its targets may be anything.
                for target in _watched_targets(entity.raw_config if entity.available else None):
                    if missed := _missed(hub, target):
                        users.add(f"{entity.name} ({entity.entity_id})")
                        lights.update(missed)
        issue_id = f"{hub.entry.entry_id}_device_target"
        if users:
            issues.async_raise(
                hub.hass,
                issue_id,
                "device_target",
                hub.entry.title,
                users=", ".join(sorted(users)),
                lights=", ".join(sorted(lights)),
            )
        else:
            issues.async_clear(hub.hass, issue_id)
