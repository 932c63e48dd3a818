"""Gives a light's parts the looks of a snapshot, with the playlists that they played."""

from collections.abc import Mapping
from dataclasses import replace

from ..client import REST, Look, Run
from ..device.target import Target
from ..looks.library import LIBRARY
from ..looks.playlist import Playlist
from .batch import Batch
from .playlists.steps import put_playlist
from .snapshots import put


def put_back(
    batch: Batch, target: Target, looks: Mapping[int, Look], transition_ms: int | None
) -> None:
    """A zone that was made since lies in what was the rest."""
    status, _ = target.connected()
    parts = [target.zone.id] if target.zone else status.looks
    own = {part: look for part in parts if (look := looks.get(part) or looks.get(REST))}
    plays = {part: play for part, look in own.items() if (play := play_of(target, look))}
    # A string has one playlist, and a zone can have another.
    of_string = next((x for x in plays.values() if x[1].along_string and not target.zone), None)
    if of_string:
        batch.add(target, put_playlist(target, *of_string))
    for part, play in plays.items():
        if play != of_string and (zone := target.hub.zones.by_id.get(part)):
            batch.add(target, put_playlist(replace(target, zone=zone), *play))
    for part, look in own.items():
        with batch.attempt(target):
            shown = look if part in plays else look.out_of_playlist()
            batch.add(target, put(target, part, shown, transition_ms))


def play_of(target: Target, look: Look) -> tuple[Playlist, Run] | None:
    """Return the playlist that a look is a turn of, and how it is played."""
    playlist = target.hub.hass.data[LIBRARY].with_id(look.saved)
    run = look.turn.run if look.turn and target.hub.connected_session().has_lines else None
    return (playlist, run) if run and isinstance(playlist, Playlist) else None
