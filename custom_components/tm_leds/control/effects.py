"""A light's `effect` and its settings: from what it shows to a name, and what a name stands for."""

from collections.abc import Sequence
from typing import Any

from homeassistant.components.light import EFFECT_OFF
from homeassistant.core import HomeAssistant

from ..client import Look, String
from ..compat.styles import write_join
from ..device.hub import loaded_hubs
from ..device.target import Target
from ..errors import refusal
from ..looks.library import LIBRARY
from ..looks.playlist import Playlist
from ..names import fold

# Shown as the effect while a light is not one look. Given back, it returns to that look.
EFFECT_MIXED = "mixed"
# Behind an effect's name while its settings are neither its defaults nor a saved look's.
CUSTOM = " (custom)"
# What ESPHome's light calls no effect.
NO_EFFECT = frozenset({EFFECT_OFF, "none"})
# What WLED and other lights call it. An effect or a saved look may have one of these names.
FOREIGN_NO_EFFECT = frozenset({"solid", "static", "no effect"})
ATTR_COLORS = "colors"
ATTR_PLAYING = "playing"


def effects_of(string: String, *, in_zone: bool) -> list[str]:
    """Return the effects that a string or one of its zones can run."""
    barred = string.facts.string_effects if in_zone else ()
    return [name for number, name in enumerate(string.effects, 1) if number not in barred]


def effects_in_house(hass: HomeAssistant) -> dict[str, str]:
    """Return the effects of all strings, by folded name."""
    strings = (string for hub in loaded_hubs(hass) for string in hub.strings.values())
    return {fold(name): name for names in {string.effects for string in strings} for name in names}


def effect_list(target: Target) -> list[str]:
    """Return its effects, and then the saved looks."""
    looks = target.hub.hass.data[LIBRARY].names_beside(target.string.effects)
    return [EFFECT_OFF, *effects_of(target.string, in_zone=bool(target.zone)), *looks]


def shared_effect_list(targets: Sequence[Target]) -> list[str]:
    """Return what all of some lights have in their lists."""
    kinds = {(target.string_key, bool(target.zone)): target for target in targets}
    first, *others = map(effect_list, kinds.values())
    shared = set(first).intersection(*others)
    return [name for name in first if name in shared]


def find_effect(target: Target, typed: str) -> str | None:
    """Return the effect that a name stands for, if any.

    A built-in one may come with an update, and must not take its name from a user's look.
    """
    effect = _listed_effect(target, typed)
    is_taken = effect in target.built_in and target.hub.hass.data[LIBRARY].called(typed)
    return None if is_taken else effect


def custom_effect(target: Target, typed: str) -> str | None:
    """Return the built-in effect of a name such as `Chase (custom)`."""
    folded = fold(typed)
    effect = _listed_effect(target, folded.removesuffix(CUSTOM))
    return effect if folded.endswith(CUSTOM) and effect in target.built_in else None


def _listed_effect(target: Target, typed: str) -> str | None:
    effects = target.string.effects
    if typed in effects:
        return typed
    folded = fold(typed)
    return next((name for name in effects if fold(name) == folded), None)


def unknown_effect(target: Target, effect: str, name: str | None = None) -> Exception:
    """Return the error for an effect that a light, or its part `name`, does not have."""
    choices = ", ".join(effect_list(target))
    return refusal("unknown_effect", name=name or target.name, effect=effect, effects=choices)


def saved_name(target: Target, look: Look) -> str | None:
    """Return the name of the saved look that set a look, if it still has one."""
    saved = target.hub.hass.data[LIBRARY].with_id(look.saved)
    return saved.name if saved else None


def playing(target: Target, look: Look) -> dict[str, str]:
    """Return the attribute `playing`, if a light with this look plays a playlist."""
    playlist = target.hub.hass.data[LIBRARY].with_id(look.saved)
    if (
        look.on
        and look.turn
        and isinstance(playlist, Playlist)
        and look.turn.step < len(playlist.items)
    ):
        return {ATTR_PLAYING: playlist.items[look.turn.step].name}
    return {}


def name_of(target: Target, look: Look, *, mixed: bool = False) -> str:
    """Return the `effect` attribute of a light with this look."""
    library = target.hub.hass.data[LIBRARY]
    if known := saved_name(target, look):
        return known
    if look.picture or mixed:
        # A zone has only its share of a picture along the string, and a string's parts may differ.
        is_whole = not look.along_string if target.zone else _is_one_picture(target)
        saved = library.like(look, None) if look.picture and is_whole else None
        return saved.name if saved else EFFECT_MIXED
    effect = target.built_in.get(name := look.running or EFFECT_OFF)
    if effect is None or not effect.is_changed_in(look):
        return name
    saved = library.like(look, effect)
    return saved.name if saved else name + CUSTOM


def _is_one_picture(target: Target) -> bool:
    status, light = target.connected()
    looks = (status.looks[part] for part in status.sizes(target.string))
    return all(
        (x.on, x.level, x.picture, x.along_string) == (True, light.level, light.picture, True)
        for x in looks
    )


def settings_of(target: Target, look: Look) -> dict[str, Any]:
    """Return the attributes of a built-in effect, with None for a setting that it lacks."""
    if (effect := target.built_in.get(look.running or "")) is None:
        return {}
    return {
        ATTR_COLORS: [list(color) for color in effect.colors_in(look)],
        **{row.name: look.settings.get(row.name) for row in target.settings},
        # Zones that are joined one by one have a place each, and their string has none.
        **(write_join(look) if target.zone or look.along_string else {}),
    }
