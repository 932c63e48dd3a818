"""A light's `effect`: from what it shows to a name, and from a name back to a look."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from homeassistant.components.light import EFFECT_OFF

from .client import BuiltIn, Join, ReplyError, Style, requests
from .client.replies import Fields, read_join, read_style
from .errors import refusal
from .library import LIBRARY, SavedLook, fold
from .looks import ATTR_JOIN, CUSTOM, EFFECT_MIXED, REST, SETTINGS, Look, effect_numbers
from .target import Target


def effect_list(target: Target) -> list[str]:
    """Return its effects and then the saved looks. An effect's name wins over a look's."""
    effects = list(effect_numbers(target.string, target.part))
    taken = set(map(fold, target.string.effects))
    looks = target.hub.hass.data[LIBRARY].names
    return effects + [name for name in looks if fold(name) not in taken]


def running(target: Target) -> tuple[str, BuiltIn, Style] | None:
    """Return the built-in effect that it runs, and its settings as a saved look has them."""
    if not ((light := target.light) and light.effect):
        return None
    name = target.string.effects[light.effect - 1]
    if (effect := target.built_in.get(name)) is None:
        return None
    style = light.style or effect.defaults
    colors = style.colors or effect.colors or (light.color,)
    return name, effect, replace(style, colors=colors, join=None)


def settings(target: Target) -> dict[str, Any]:
    """Return the attributes of its built-in effect, with None for those that it does not use."""
    if (found := running(target)) is None:
        return {}
    _, effect, style = found
    used = {key: getattr(style, key) if key in effect.uses else None for key in SETTINGS}
    join = target.light and target.light.style and target.light.style.join
    place = {ATTR_JOIN: asdict(join)} if join else {}
    return {"colors": [list(color) for color in style.colors], **used, **place}


def name_shown(target: Target) -> str:
    """Return its `effect` attribute."""
    light, library = target.light, target.hub.hass.data[LIBRARY]
    assert light is not None
    if found := running(target):
        name, effect, style = found
        if light.style is None or replace(light.style, join=None) == effect.defaults:
            return name
        return library.name_of_effect(name, style) or name + CUSTOM
    if light.effect:
        return target.string.effects[light.effect - 1]
    if not light.picture:
        return EFFECT_OFF
    pixels = library.has_pictures and target.sender.recall.whole_picture(target.part)
    return (pixels and library.name_of_picture(pixels)) or EFFECT_MIXED


def with_effect(target: Target, look: Look, name: str, scene: Mapping[str, Any]) -> Look:
    """Give a command what a name stands for. `scene` has the attributes that a scene saw."""
    look = _named(target, look, name, scene)
    if (effect := target.built_in.get(look.effect or "")) and (join := _seen_join(scene)):
        return replace(look, style=replace(look.style or effect.defaults, join=join))
    return look


def _named(target: Target, look: Look, name: str, scene: Mapping[str, Any]) -> Look:
    effects = {fold(effect): effect for effect in target.string.effects}
    if fold(name) in (*effects, EFFECT_OFF, "none"):
        return replace(look, effect=name)
    if name == EFFECT_MIXED:
        return replace(look, picture=True)
    if saved := target.hub.hass.data[LIBRARY].get(name):
        return _with_saved(target, look, saved)
    if (effect := effects.get(fold(name).removesuffix(CUSTOM))) in target.built_in:
        assert effect is not None
        last = target.sender.recall.last_custom.get((target.part, effect))
        return replace(look, effect=effect, style=_seen(target.built_in[effect], scene) or last)
    choices = ", ".join(effect_list(target))
    raise refusal("unknown_effect", name=target.name, effect=name, effects=choices)


def _with_saved(target: Target, look: Look, saved: SavedLook) -> Look:
    if saved.picture:
        look = replace(look, pixels=saved.stretched(target.pixel_count))
    else:
        target.check_plays()
        if saved.effect not in target.built_in:
            raise refusal(
                "look_needs_effect", look=saved.name, effect=saved.effect, name=target.name
            )
        look = replace(look, effect=saved.effect, style=saved.style)
    target.hub.hass.data[LIBRARY].use(saved)
    return look


def _seen(effect: BuiltIn, scene: Mapping[str, Any]) -> Style | None:
    given = {key: scene[key] for key in SETTINGS if scene.get(key) is not None}
    try:
        colors = {"colors": requests.encode_colors(scene["colors"])}
        return read_style(Fields(requests.style_fields(effect.defaults) | given | colors))
    except KeyError, TypeError, ValueError, ReplyError:
        return None


def _seen_join(scene: Mapping[str, Any]) -> Join | None:
    try:
        return read_join(Fields(dict(scene)))
    except ReplyError:
        return None


def note_custom(target: Target) -> None:
    """Remember settings that have no name, for when `(custom)` is given back."""
    light = target.light
    if light and light.style and (found := running(target)) and name_shown(target).endswith(CUSTOM):
        target.sender.recall.note_custom(target.part, found[0], light.style)


def parts_run_built_in(target: Target) -> bool:
    """Return whether it, or for a string any of its parts, runs a built-in effect."""
    parts = target.sender.recall.parts
    looks = parts.values() if target.part == REST else [parts[target.part]]
    return any(look.on and look.effect in target.built_in for look in looks)
