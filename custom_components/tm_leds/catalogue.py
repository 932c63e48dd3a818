"""The card's websocket commands for looks: what there is to choose, and renaming."""

from typing import Any

import probatio
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components import websocket_api
from homeassistant.components.light import EFFECT_OFF
from homeassistant.components.websocket_api import ActiveConnection
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv

from .canvas import as_colors
from .client import Color, requests
from .const import DOMAIN
from .effect_names import effect_list
from .library import LIBRARY, SavedLook
from .looks import effect_numbers
from .play import free_name
from .target import Target, async_get_target

# The card's list has room for this many dots of a saved look.
SAMPLE_PIXELS = 30

type Entry = dict[str, Any]


def _effect(targets: list[Target], name: str) -> Entry:
    """An effect of the YAML, or of older firmware, has only a name."""
    if not all(name in target.built_in for target in targets):
        return {"name": name, "built_in": False}
    effect = targets[0].built_in[name]
    return {"name": name, "built_in": True, "about": effect.about, "flashes": effect.flashes}


def _sample(look: SavedLook) -> list[Color]:
    """An effect's colours repeat in bands of its size, as far as all of them then fit."""
    if look.style is None:
        return as_colors(look.stretched(SAMPLE_PIXELS))
    colors = look.style.colors or ((255, 255, 255),)
    size = min(look.style.size, SAMPLE_PIXELS // len(colors))
    return [colors[pixel // size % len(colors)] for pixel in range(SAMPLE_PIXELS)]


def _look(targets: list[Target], look: SavedLook) -> Entry:
    playable = look.effect is None or all(look.effect in target.built_in for target in targets)
    return {"name": look.name, "effect": look.effect, "colors": _sample(look), "playable": playable}


def _catalogue(hass: HomeAssistant, targets: list[Target]) -> Entry:
    """Return what all of these lights offer."""
    first, library = targets[0], hass.data[LIBRARY]
    shared = set.intersection(*(set(effect_list(target)) for target in targets))
    effects = [name for name in effect_numbers(first.string, first.part) if name in shared]
    looks = [library.get(name) for name in library.names if name in shared and name not in effects]
    palettes = first.hub.session.palettes if first.hub.session else {}
    return {
        "effects": [_effect(targets, name) for name in effects if name != EFFECT_OFF],
        "looks": [_look(targets, look) for look in looks if look],
        "palettes": [{"name": name, "colors": colors} for name, colors in palettes.items()],
        "max_colors": requests.MAX_STYLE_COLORS,
    }


@websocket_api.websocket_command(
    {
        probatio.Required("type"): f"{DOMAIN}/look/list",
        probatio.Required("entity_ids"): probatio.All(cv.entity_ids, probatio.Length(min=1)),
    }
)
@callback
def list_looks(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    """Send the effects, saved looks and palettes that some lights have in common."""
    for entity_id in msg["entity_ids"]:
        if not connection.user.permissions.check_entity(entity_id, POLICY_READ):
            raise Unauthorized(entity_id=entity_id, permission=POLICY_READ)
    targets = [async_get_target(hass, entity_id) for entity_id in msg["entity_ids"]]
    connection.send_result(msg["id"], _catalogue(hass, targets))


@websocket_api.websocket_command(
    {
        probatio.Required("type"): f"{DOMAIN}/look/rename",
        probatio.Required("name"): str,
        probatio.Required("new_name"): str,
    }
)
@websocket_api.async_response
async def rename_look(
    hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]
) -> None:
    """Rename a look."""
    new_name = free_name(hass, msg["new_name"])
    await hass.data[LIBRARY].async_rename(msg["name"], new_name, connection.context(msg))
    connection.send_result(msg["id"])
