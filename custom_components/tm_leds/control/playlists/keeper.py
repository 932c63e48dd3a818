"""Keeps a device's playlists as the library has them, and paints the turns that it cannot."""

import asyncio
from collections.abc import Hashable, Iterator
from dataclasses import replace

from homeassistant.core import callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ...client import (
    REST,
    Entry,
    KeptPlaylist,
    Put,
    PutPlaylist,
    Status,
    TmLedsError,
    UnreachableError,
    clock,
    playlists,
    requests,
)
from ...const import LOGGER
from ...device.hub import Hub
from ...device.target import Target
from ...looks.library import LIBRARY, SIGNAL_CHANGED
from ...looks.playlist import Playlist
from . import steps


@callback
def async_keep_playlists(hub: Hub) -> None:
    """Follow each of a device's strings, for as long as it is set up."""
    for string in hub.strings.values():
        note = Keeper(Target(hub, string)).async_note
        hub.entry.async_on_unload(hub.async_listen(string.id, note))
        hub.entry.async_on_unload(async_dispatcher_connect(hub.hass, SIGNAL_CHANGED, note))
        note()


class Keeper:
    """For one string. It tries each thing once, so that a refusal does not come again and again."""

    def __init__(self, string: Target) -> None:
        self._string = string
        self._library = string.hub.hass.data[LIBRARY]
        self._turn = asyncio.Lock()
        # By light: the playlist as it should be, and what that was worked out from.
        self._wanted: dict[int, tuple[object, PutPlaylist]] = {}
        self._tried: set[Hashable] = set()

    @callback
    def async_note(self) -> None:
        """Look at the string's status."""
        status, hub = self._string.status, self._string.hub
        due = dict(self._due(status)) if status and status.playlists else {}
        self._tried &= due.keys()
        if due.keys() - self._tried:
            hub.entry.async_create_task(hub.hass, self._async_send(), eager_start=False)

    async def _async_send(self) -> None:
        string = self._string
        async with self._turn:
            try:
                await string.hub.async_send(string.string.id, self._take_due(), None)
            except UnreachableError:
                self._tried.clear()
            except TmLedsError as err:
                LOGGER.warning("Cannot bring the playlist of %s up to date: %s", string.name, err)

    def _take_due(self) -> Iterator[Entry]:
        """It is read when its turn has come, so that no command before it is undone."""
        for key, entry in self._due(status) if (status := self._string.status) else ():
            if key not in self._tried:
                self._tried.add(key)
                yield entry

    def _due(self, status: Status) -> Iterator[tuple[Hashable, Entry]]:
        for light, kept in status.playlists.items():
            playlist, zone = self._library.with_id(kept.id), self._string.hub.zones.by_id.get(light)
            if kept.id in self._library.deleted_playlists:
                yield kept, requests.drop_playlist(kept.id).to(light or None)
            elif isinstance(playlist, Playlist) and (zone or light == REST):
                target = replace(self._string, zone=zone)
                wanted = self._as_wanted(target, playlist, kept, status)
                if wanted.edition != kept.edition:
                    yield (kept, wanted.edition), wanted
                else:
                    yield from self._paints(target, playlist, wanted, status)

    def _as_wanted(
        self, target: Target, playlist: Playlist, kept: KeptPlaylist, status: Status
    ) -> PutPlaylist:
        light, source = target.zone_id or REST, (self._library.revision, kept, status.spans)
        if self._wanted.get(light, (None,))[0] != source:
            put = steps.put_playlist(target, playlist, kept.run)._replace(starts=False)
            self._wanted[light] = source, put
        return self._wanted[light][1]

    def _paints(
        self, target: Target, playlist: Playlist, kept: PutPlaylist, status: Status
    ) -> Iterator[tuple[Hashable, Entry]]:
        for part, look in status.looks.items():
            plays = playlists.played_by(part, look, status.playlists) == (target.zone_id or REST)
            if not (plays and look.on and look.turn and look.turn.step < len(kept.steps)):
                continue
            on_device = kept.steps[step := look.turn.step].looks
            if on_device.get(part, on_device.get(REST)):
                continue
            looks = steps.looks_at(target, playlist, kept.run, step)
            wanted = looks.get(part, looks.get(REST))
            if wanted and (not wanted.picture or wanted.picture != look.picture):
                put = Put(part, wanted.started_at(round(clock.now_ms())), playlist.transition_ms)
                yield (part, step, self._library.revision), put
