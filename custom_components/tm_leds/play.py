"""The actions for looks: `play`, `save_look` and `delete_look`."""

from collections.abc import Callable, Mapping
from typing import Any

import probatio
from homeassistant.components.light import EFFECT_OFF
from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType

from . import effect_names, values
from .client import Join, clock, requests
from .commands import Command
from .const import DOMAIN
from .entity import TmLedsEntity, without_covered_zones
from .errors import refusal
from .library import LIBRARY, SavedLook, fold
from .looks import CUSTOM, EFFECT_MIXED, SETTINGS, Look
from .planner import Step
from .sender import async_all
from .target import Target, async_get_target

MAX_NAME_LENGTH = 255
_LISTED = "listed"
_RANGES = {
    "speed": (0, requests.MAX_SPEED),
    "size": (1, requests.MAX_EXTENT),
    "spacing": (0, requests.MAX_EXTENT),
    "brightness": (1, 255),
}
_CHECKS: dict[str, Callable[[Any], Any]] = {
    "effect": cv.string,
    "colors": values.colors(1, requests.MAX_STYLE_COLORS),
    "palette": cv.string,
    **{field: values.whole_number(low, high) for field, (low, high) in _RANGES.items()},
    "reverse": cv.boolean,
    "join": cv.boolean,
    "transition": values.milliseconds(0, requests.MAX_TRANSITION_MS),
}
# The values are checked later, since a schema's errors cannot be translated.
PLAY_FIELDS: VolDictType = {probatio.Optional(field): cv.match_all for field in _CHECKS}
NAME_FIELD: VolDictType = {probatio.Required("name"): cv.string}


def with_order(data: dict[str, Any]) -> dict[str, Any]:
    """Copy the order of the lights into a call's data, from which Home Assistant takes them."""
    listed = data.get(ATTR_ENTITY_ID)
    return data | {_LISTED: listed if isinstance(listed, list) else []}


def _checked(data: Mapping[str, Any]) -> dict[str, Any]:
    checked = {}
    for field in _CHECKS.keys() & data.keys():
        try:
            checked[field] = _CHECKS[field](data[field])
        except probatio.Invalid as err:
            if field in _RANGES:
                low, high = _RANGES[field]
                raise refusal("bad_number", field=field, min=low, max=high) from err
            raise refusal("bad_value", field=field, reason=err.msg) from err
    if "colors" in checked and "palette" in checked:
        raise refusal("colors_or_palette")
    return checked


def _settings(target: Target, data: Mapping[str, Any]) -> dict[str, Any]:
    settings = {key: data[key] for key in (*SETTINGS, "colors") if key in data}
    if "palette" in data:
        palettes = target.hub.connected_session().palettes
        folded = {fold(name): colors for name, colors in palettes.items()}
        if fold(data["palette"]) not in folded:
            raise refusal("unknown_palette", palette=data["palette"], palettes=", ".join(palettes))
        settings["colors"] = folded[fold(data["palette"])]
    return settings


def _places(call: ServiceCall, targets: list[Target]) -> dict[str | None, tuple[int, int]]:
    """Return each light's offset in the joined ones, and their length. One that is away counts."""
    counts = {target.entity_id: target.pixel_count for target in targets if target.entity_id}
    offsets, length = {}, 0
    for entity_id in dict.fromkeys([*call.data[_LISTED], *counts]):
        offsets[entity_id] = length
        length += counts.get(entity_id) or _pixels_if_away(call.hass, entity_id)
    if length > requests.MAX_JOINED_PIXELS:
        raise refusal("join_too_long", length=length, max=requests.MAX_JOINED_PIXELS)
    return {entity_id: (offset, length) for entity_id, offset in offsets.items()}


def _pixels_if_away(hass: HomeAssistant, entity_id: str) -> int:
    try:
        target = async_get_target(hass, entity_id)
    except HomeAssistantError:
        return 0
    return 0 if target.light else target.pixel_count


def _plan(
    target: Target, data: Mapping[str, Any], epoch_ms: int, place: tuple[int, int] | None
) -> list[Step]:
    target.check_started()
    target.check_plays()
    settings = _settings(target, data)
    look, number = Look(True, data.get("brightness")), None
    if "effect" in data:
        look = effect_names.with_effect(target, look, data["effect"], {})
        names = {fold(name): name for name in target.built_in}
        if (name := names.get(fold(look.effect or ""))) is None:
            if settings or place:
                raise refusal("no_settings", effect=data["effect"], name=target.name)
            command = Command(target.part, look, data.get("transition"))
            return target.hub.commands[target.string.id].plan_alone(command)
        number = target.built_in[name].number
        settings = (requests.settings_of(look.style) if look.style else {}) | settings
    elif not (effect_names.running(target) if place else effect_names.parts_run_built_in(target)):
        raise refusal("nothing_playing", name=target.name)
    request = requests.play(
        number,
        settings,
        epoch_ms=epoch_ms,
        brightness=look.brightness,
        transition_ms=data.get("transition"),
        join=place and Join(*place, epoch_ms, whole=False),
    )
    return [Step(target.part, request)]


async def async_play(lights: list[TmLedsEntity], call: ServiceCall) -> None:
    """Start or adjust an effect, at one moment of the clock that the devices share."""
    data, targets = _checked(call.data), without_covered_zones(lights)
    places = _places(call, targets) if data.get("join") else {}
    epoch_ms = round(clock.now_ms())
    plans = [_plan(target, data, epoch_ms, places.get(target.entity_id)) for target in targets]
    for light in lights:
        light.async_set_context(call.context)
    await async_all(
        target.async_send_steps(steps, call.context)
        for target, steps in zip(targets, plans, strict=True)
    )


def free_name(hass: HomeAssistant, typed: str) -> str:
    """Return a name for a look as it will be kept, or raise if it cannot be one."""
    name = typed.strip()
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise refusal("look_name", max=MAX_NAME_LENGTH)
    effects = {
        fold(effect)
        for entry in hass.config_entries.async_loaded_entries(DOMAIN)
        for string in entry.runtime_data.strings.values()
        for effect in string.effects
    }
    if fold(name).removesuffix(CUSTOM) in effects or fold(name) in (
        EFFECT_OFF,
        EFFECT_MIXED,
        "none",
    ):
        raise refusal("look_name_taken", look=name)
    return name


async def async_save_look(lights: list[TmLedsEntity], call: ServiceCall) -> None:
    """Save what one light shows."""
    name, targets = free_name(call.hass, call.data["name"]), without_covered_zones(lights)
    if len(targets) != 1:
        raise refusal("save_one_light", count=len(targets))
    (target,) = targets
    if not (target.light and target.light.on):
        raise refusal("save_dark", name=target.name)
    if found := effect_names.running(target):
        look = SavedLook(name, found[0], found[2])
    elif target.light.effect:
        effect = target.string.effects[target.light.effect - 1]
        raise refusal("save_yaml_effect", effect=effect, name=target.name)
    else:
        look = SavedLook(name, picture=b"".join(map(bytes, await target.async_pixels())))
    await call.hass.data[LIBRARY].async_save(look, call.context)


async def async_delete_look(call: ServiceCall) -> None:
    """Forget a look. Lights that show it go on doing so."""
    await call.hass.data[LIBRARY].async_delete(call.data["name"], call.context)
