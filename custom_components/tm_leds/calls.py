"""Which call a light's command belongs to.

A light is told only its own command and the context, but a string and its zones share pixels.
What else the call reaches, and what else a scene lists, is read from the `call_service` event.
"""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import probatio
from homeassistant.components.homeassistant import scene
from homeassistant.const import (
    ATTR_DOMAIN,
    ATTR_ENTITY_ID,
    ATTR_SERVICE,
    ATTR_SERVICE_DATA,
    ENTITY_MATCH_ALL,
    EVENT_CALL_SERVICE,
    SERVICE_TURN_ON,
    STATE_OFF,
    STATE_ON,
    Platform,
)
from homeassistant.core import Context, Event, HomeAssistant, State, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN
from .looks import ATTR_JOIN, ATTR_PARTS, CUSTOM, EFFECT_MIXED, SETTINGS

CALLS: HassKey[Calls] = HassKey(f"{DOMAIN}_calls")

# A call is looked up within a few turns of the event loop.
_CALLS_KEPT = 64
_TARGET_SCHEMA = probatio.Schema(cv.ENTITY_SERVICE_FIELDS, extra=probatio.REMOVE_EXTRA)
# A scene makes no call for a light that has these as the scene does.
_COMPARED = (
    "brightness",
    "effect",
    "color_temp_kelvin",
    "hs_color",
    "rgb_color",
    "rgbw_color",
    "rgbww_color",
    "xy_color",
)


@callback
def async_reached(hass: HomeAssistant, data: Mapping[str, Any]) -> set[str]:
    """Return the ids of the entities that a call's target reaches."""
    target = _TARGET_SCHEMA(dict(data))
    if target.get(ATTR_ENTITY_ID) == ENTITY_MATCH_ALL:
        return set(hass.states.async_entity_ids(Platform.LIGHT))
    selected = async_extract_referenced_entity_ids(hass, TargetSelection(target))
    return selected.referenced | selected.indirectly_referenced


@dataclass(frozen=True, slots=True)
class Scene:
    """Our lights in a scene: those that it will still call, and those that are right already."""

    context: Context
    awaited: dict[str, State]
    skipped: set[str]


@dataclass(frozen=True, slots=True)
class _LightCall:
    context: Context
    data: Mapping[str, Any]
    # A script has one context for all of its calls, so each is used once for a string.
    used_for: set[str] = field(default_factory=set)


def _is_skipped(present: State, wanted: State) -> bool:
    mode = present.attributes.get("color_mode")
    return (
        present.state == wanted.state
        and wanted.attributes.get("color_mode", mode) == mode
        and all(present.attributes.get(key) == wanted.attributes.get(key) for key in _COMPARED)
    )


def _is_overlooked(present: State, wanted: State) -> bool:
    if not (effect := wanted.attributes.get("effect")):
        return False
    keys = ("colors", *SETTINGS) if effect.endswith(CUSTOM) else ()
    return wanted.attributes.get(ATTR_JOIN) != present.attributes.get(ATTR_JOIN) or any(
        key in wanted.attributes and wanted.attributes[key] != present.attributes.get(key)
        for key in ((ATTR_PARTS,) if effect == EFFECT_MIXED else keys)
    )


@callback
def _is_relevant(data: Mapping[str, Any]) -> bool:
    return data[ATTR_DOMAIN] in (Platform.LIGHT, Platform.SCENE)


class Calls:
    """The latest calls to lights and scenes."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._lights: deque[_LightCall] = deque(maxlen=_CALLS_KEPT)
        self._scenes: deque[Scene] = deque(maxlen=_CALLS_KEPT)
        hass.bus.async_listen(EVENT_CALL_SERVICE, self._async_called, _is_relevant)

    def take_scene(self, context: Context | None, entity_id: str) -> tuple[State, set[str]] | None:
        """If a string's command is a scene's, return its state there and the skipped lights."""
        for running in reversed(self._scenes):
            if running.context == context and entity_id in running.awaited:
                return running.awaited.pop(entity_id), running.skipped
        return None

    def seen_by_scene(self, context: Context | None, entity_id: str) -> Mapping[str, Any]:
        """If a light's command is a scene's, return its attributes there."""
        for running in reversed(self._scenes):
            if running.context == context and entity_id in running.awaited:
                return running.awaited[entity_id].attributes
        return {}

    def take_companions(self, context: Context | None, entity_id: str) -> set[str]:
        """Return the lights that were reached by the same call as a string."""
        companions: set[str] = set()
        for call in self._lights:
            if call.context == context and entity_id not in call.used_for:
                call.used_for.add(entity_id)
                if entity_id in (reached := self._with_members(call.data)):
                    companions |= reached
        return companions

    def _with_members(self, data: Mapping[str, Any]) -> set[str]:
        reached = async_reached(self._hass, data)
        unopened = list(reached)
        while unopened:
            if state := self._hass.states.get(unopened.pop()):
                members = state.attributes.get(ATTR_ENTITY_ID) or ()
                if state.domain == Platform.LIGHT:
                    unopened += set(members) - reached
                    reached.update(members)
        return reached

    @callback
    def _async_called(self, event: Event) -> None:
        service, data = event.data[ATTR_SERVICE], event.data[ATTR_SERVICE_DATA]
        if event.data[ATTR_DOMAIN] == Platform.LIGHT:
            # A large scene's own calls, one for each light, must not push the others out.
            if not self._is_for_one_light(data):
                self._lights.append(_LightCall(event.context, dict(data)))
        elif service == "apply":
            self._note_scene(event.context, scene.STATES_SCHEMA(data["entities"]))
        elif service == SERVICE_TURN_ON and (platform := self._hass.data.get(scene.DATA_PLATFORM)):
            for entity_id in async_reached(self._hass, data):
                # This is not a public interface. Without it, a scene is only its calls.
                config = getattr(platform.entities.get(entity_id), "scene_config", None)
                self._note_scene(event.context, getattr(config, "states", {}))

    def _is_for_one_light(self, data: Mapping[str, Any]) -> bool:
        entity_id = data.get(ATTR_ENTITY_ID)
        return (
            data.keys() & {str(key) for key in cv.ENTITY_SERVICE_FIELDS} == {ATTR_ENTITY_ID}
            and isinstance(entity_id, str)
            and entity_id.startswith("light.")
            and "," not in entity_id
        )

    def _note_scene(self, context: Context, states: Mapping[str, State]) -> None:
        hass, running, overlooked = self._hass, Scene(context, {}, set()), []
        for entity_id, wanted in states.items():
            entity, present = er.async_get(hass).async_get(entity_id), hass.states.get(entity_id)
            if not (entity and present and (entity.platform, entity.domain) == (DOMAIN, "light")):
                continue
            if not {present.state, wanted.state} <= {STATE_ON, STATE_OFF}:
                continue
            if not _is_skipped(present, wanted):
                running.awaited[entity_id] = wanted
            elif _is_overlooked(present, wanted):
                running.awaited[entity_id] = wanted
                overlooked.append(entity_id)
            else:
                running.skipped.add(entity_id)
        if running.awaited:
            self._scenes.append(running)
        # Home Assistant compares no parts, settings or join. The call it leaves out is made here.
        for entity_id in overlooked:
            data = {ATTR_ENTITY_ID: entity_id, "effect": states[entity_id].attributes["effect"]}
            hass.async_create_task(
                hass.services.async_call(Platform.LIGHT, SERVICE_TURN_ON, data, context=context)
            )
