"""The actions `save_playlist` and `next_look`."""

from collections.abc import Sequence
from typing import Any

import probatio
from homeassistant.components import persistent_notification
from homeassistant.const import CONF_NAME
from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse
from homeassistant.helpers import config_validation as cv

from ... import values
from ...client import REST, Run, clock, requests
from ...const import DOMAIN
from ...device.target import Target
from ...errors import as_text, refusal
from ...looks.library import LIBRARY
from ...looks.playlist import Item, Playlist
from ...names import fold
from ..batch import Batch
from ..effects import effects_in_house
from ..put_back import play_of
from ..save import free_name
from . import steps

SCHEMA = probatio.Schema(
    {
        probatio.Required(CONF_NAME): cv.string,
        probatio.Required("looks"): probatio.All(cv.ensure_list, [cv.string]),
        probatio.Optional("each", default=30): probatio.All(cv.ensure_list, [values.turn_length]),
        probatio.Optional("transition", default=2): values.milliseconds(
            0, requests.MAX_TRANSITION_MS
        ),
        probatio.Optional("shuffle", default=False): cv.boolean,
    }
)


def _names_of(hass: HomeAssistant, typed: Sequence[str]) -> list[str]:
    library, effects = hass.data[LIBRARY], effects_in_house(hass)
    # One line with commas is a list, unless a look is called so.
    if len(typed) == 1 and not library.find(typed[0]):
        typed = [name for name in typed[0].split(",") if name.strip()]
    if not 0 < len(typed) <= requests.MOST_STEPS:
        raise refusal("playlist_length", count=len(typed), max=requests.MOST_STEPS)
    names = []
    for name in typed:
        saved = library.find(name)
        if isinstance(saved, Playlist):
            raise refusal("playlist_inside", look=saved.name)
        if (known := effects.get(fold(name)) or (saved.name if saved else None)) is None:
            raise refusal("playlist_unknown_look", look=name)
        names.append(known)
    return names


def needing_home_assistant(hass: HomeAssistant, playlist: Playlist) -> list[str]:
    """Return the looks that a device cannot keep."""
    library = hass.data[LIBRARY]
    too_large = steps.too_large(library, playlist)
    looks = ((step, library.get(item.name)) for step, item in enumerate(playlist.items))
    return list({x.name: 0 for step, x in looks if x and (x.pictures or step in too_large)})


async def async_save_playlist(call: ServiceCall) -> ServiceResponse:
    """Save it, and say which of its looks depend on Home Assistant."""
    hass, data = call.hass, call.data
    name, names = free_name(hass, data[CONF_NAME]), _names_of(hass, data["looks"])
    lengths_ms = data["each"] * len(names) if len(data["each"]) == 1 else data["each"]
    if len(lengths_ms) != len(names):
        raise refusal("playlist_times", looks=len(names), times=len(lengths_ms))
    items = list(map(Item, names, lengths_ms, strict=True))
    playlist = Playlist.new(name, items, data["transition"], data["shuffle"])
    await hass.data[LIBRARY].async_save(playlist, call.context)

    painted = needing_home_assistant(hass, playlist)
    warning = painted and (
        f"The devices cannot keep {', '.join(painted)}, so Home Assistant paints each when its turn"
        " comes. While Home Assistant is away, the look before it stays for that turn."
    )
    notification_id = f"{DOMAIN}_playlist_{fold(name)}"
    if warning and not call.return_response:
        persistent_notification.async_create(hass, as_text(warning), name, notification_id)
    else:
        persistent_notification.async_dismiss(hass, notification_id)
    response: Any = {"needs_home_assistant": painted, "warning": warning or None}
    return response if call.return_response else None


def _has_playlist(target: Target) -> bool:
    kept = target.connected()[0].playlists
    return bool(kept.keys() & {REST, target.zone.id} if target.zone else kept)


def _plays(target: Target) -> bool:
    _, light = target.connected()
    return light.on and light.turn is not None


def _strings_play(target: Target) -> tuple[Playlist, Run] | None:
    """A zone that plays its string's playlist needs a copy, or the whole string would step."""
    status, light = target.connected()
    if not (target.zone and _plays(target)):
        return None
    own = status.playlists.get(target.zone.id)
    return None if own and own.id == light.saved else play_of(target, light)


def plan_next_look(batch: Batch, targets: Sequence[Target], call: ServiceCall) -> None:
    """Lights that have never had a playlist are passed over, unless all are such."""
    if not (with_playlist := list(filter(_has_playlist, targets))):
        targets[0].check_lines("a playlist")
        raise refusal("no_playlist", name=targets[0].line_name)
    # A combined light that shows something else on any member only returns to its playlist.
    returning = {x.line_name for x in with_playlist if x.member and not _plays(x)}
    skip, now_ms = "back" if call.data["back"] else "next", round(clock.now_ms())
    for target in with_playlist:
        own = "none" if target.member and target.line_name in returning else skip
        if own != "none" and (play := _strings_play(target)):
            batch.add(target, steps.put_playlist(target, *play))
        batch.add(target, requests.next_look(own, now_ms).to(target.zone_id))
