"""The card's websocket commands for looks: what there is to choose, and renaming."""

from dataclasses import asdict
from typing import Any

import probatio
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components import websocket_api
from homeassistant.components.websocket_api import ActiveConnection
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv

from ..client import Color, Look, pictures, requests
from ..const import DOMAIN
from ..control.combined.combined import async_lights_of
from ..control.effects import effects_of, find_effect, shared_effect_list
from ..control.save import free_name
from ..device.target import Target
from ..looks.library import LIBRARY
from ..looks.playlist import Playlist
from ..looks.saved import SavedLook
from ..looks.travel.file import write_entry
from ..names import fold

# The card's list has room for this many dots of a saved look.
SAMPLE_PIXELS = 30

type Entry = dict[str, Any]


def _effect(targets: list[Target], name: str) -> Entry:
    """An effect of the YAML, or of protocol 1, has only a name."""
    if not all(name in target.built_in for target in targets):
        return {"name": name, "built_in": False}
    effect = targets[0].built_in[name]
    return {"name": name, "built_in": True, "about": effect.about, "flashes": effect.flashes}


def _sample(saved: SavedLook, look: Look) -> list[Color]:
    """An effect's colours repeat in bands of its size, as far as all of them then fit."""
    if picture := saved.pictures.get(look.picture):
        return pictures.decode(pictures.stretched(picture, SAMPLE_PIXELS))
    colors = look.colors or (look.color,)
    size = min(int(look.settings.get("size", 1)), SAMPLE_PIXELS // len(colors)) or 1
    return [colors[pixel // size % len(colors)] for pixel in range(SAMPLE_PIXELS)]


def _look(targets: list[Target], saved: SavedLook) -> Entry:
    look = saved.lead
    playable = not look.settings or all(look.effect in target.built_in for target in targets)
    colors = _sample(saved, look)
    return {"name": saved.name, "effect": look.effect, "colors": colors, "playable": playable}


def _catalogue(hass: HomeAssistant, targets: list[Target]) -> Entry:
    """Return what all of these lights offer."""
    first, library = targets[0], hass.data[LIBRARY]
    shared = set(shared_effect_list(targets))
    own = effects_of(first.string, in_zone=bool(first.zone))
    effects = [name for name in own if name in shared and find_effect(first, name)]
    others = set(map(fold, shared.difference(effects)))
    looks = [library.called(name) for name in library.names if fold(name) in others]
    palettes = first.hub.session.palettes if first.hub.session else {}
    return {
        "most_steps": requests.MOST_STEPS,
        "effects": [_effect(targets, name) for name in effects],
        "looks": [_look(targets, look) for look in looks if isinstance(look, SavedLook)],
        "playlists": [write_entry(look) for look in looks if isinstance(look, Playlist)],
        "palettes": [{"name": name, "colors": colors} for name, colors in palettes.items()],
        "settings": [asdict(row) for row in first.settings],
        "max_colors": requests.MAX_EFFECT_COLORS,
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
    targets = [x for entity_id in msg["entity_ids"] for x in async_lights_of(hass, entity_id)]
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
