"""A playlist as one light shows it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ...client import (
    FULL_LEVEL,
    REST,
    Entry,
    Look,
    PutPlaylist,
    Run,
    Step,
    Turn,
    playlists,
    requests,
)
from ...device.target import Target
from ...looks.library import LIBRARY, Library
from ...looks.playlist import Playlist
from ...looks.saved import SavedLook
from .. import effects, snapshots
from ..recall import Recall

_DAY_MS = 86_400_000
_AN_EFFECT = Look(effect="any")


def too_large(library: Library, playlist: Playlist) -> set[int]:
    """Return the steps that a device has no room for. Looks of one part always fit."""
    sizes = [_most_bytes(library.get(item.name)) for item in playlist.items]
    room, left_out = requests.MAX_PLAYLIST_BYTES - len(sizes) * playlists.most_bytes(()), set()
    for step in sorted(range(len(sizes)), key=sizes.__getitem__):
        if (room := room - sizes[step]) < 0:
            left_out.add(step)
    return left_out


def _most_bytes(saved: SavedLook | None) -> int:
    if saved is None or not saved.has_several_parts:
        return playlists.most_bytes([saved.lead if saved else _AN_EFFECT])
    strings = defaultdict(list)
    for place, part in saved.parts.items():
        strings[place and place.string].append(part.look)
    return max(playlists.most_bytes([*looks, saved.lead]) for looks in strings.values())


def looks_at(target: Target, playlist: Playlist, run: Run, step: int) -> dict[int, Look]:
    """Return a step's looks by zone, with REST for all other parts. `target` has the playlist."""
    light = (replace(target, zone=None) if run.along_string else target).placed(run.place)
    looks = {}
    for part, look in _shown(light, playlist.items[step].name, run):
        in_zone = bool(light.zone or part) and not look.along_string
        if look.effect and look.effect not in effects.effects_of(light.string, in_zone=in_zone):
            continue
        share = FULL_LEVEL if look.share is None else look.share
        own = look.started_at(0) if look.on else Look(color=(0, 0, 0))
        own = replace(own, level=0, saved=playlist.id, share=None, turn=Turn(step, share))
        looks[REST if light.zone or part is None else part] = own
    rest = looks.get(REST) or max(looks.values(), key=list(looks.values()).count, default=None)
    return {part: x for part, x in looks.items() if x != rest} | ({REST: rest} if rest else {})


def _shown(light: Target, name: str, run: Run) -> Iterator[tuple[int | None, Look]]:
    if effect := effects.find_effect(light, name):
        join = light.place if effect in light.built_in else None
        yield None, Look(effect=effect, color=run.color, along_string=not light.zone, join=join)
    elif saved := light.hub.hass.data[LIBRARY].get(name):
        yield from Recall(saved, [light], None).looks_for(light, run.color)


def put_playlist(target: Target, playlist: Playlist, run: Run) -> PutPlaylist:
    """Return the entry that gives it to a light. Home Assistant paints what that leaves out."""
    left_out = too_large(target.hub.hass.data[LIBRARY], playlist)
    steps = []
    for step, item in enumerate(playlist.items):
        looks = {} if step in left_out else looks_at(target, playlist, run, step)
        steps.append(
            Step(item.length_ms, {part: None if x.picture else x for part, x in looks.items()})
        )
    return PutPlaylist(
        target.zone_id, playlist.id, steps, playlist.transition_ms, playlist.shuffle, run
    )


def start(
    target: Target, playlist: Playlist, state: Look, now_ms: int, transition_ms: int | None
) -> Iterator[Entry]:
    """Yield what has a light play it from its first look, with the level and colour of `state`."""
    target.check_lines("a playlist")
    # Lights that are started on one day shuffle alike, also if their calls are a moment apart.
    seed = playlist.id ^ now_ms // _DAY_MS
    run = Run(now_ms, 0, seed, state.color, not target.zone, target.place)
    yield put_playlist(target, playlist, run)
    looks = looks_at(target, playlist, run, 0)
    plain = Look(color=state.color, saved=playlist.id, turn=Turn(0))
    status, _ = target.connected()
    parts: Mapping[int | None, Look] = {target.zone_id: looks.get(REST, plain)}
    if looks.keys() - {REST}:
        parts = {part: looks.get(part) or looks[REST] for part in status.looks}
    length_ms = playlist.transition_ms if transition_ms is None else transition_ms
    for part, look in parts.items():
        yield snapshots.put(target, part, replace(look, level=state.level), length_ms)
