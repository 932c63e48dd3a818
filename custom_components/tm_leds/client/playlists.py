"""Playlists as the protocol carries them; see Playlists in docs/protocol.md."""

import base64
import struct
from collections.abc import Iterable, Mapping
from dataclasses import replace

from .errors import ReplyError
from .fields import Fields
from .look_bytes import Codec
from .models import REST, Join, KeptPlaylist, Look, Run, Status
from .requests import LATEST_TIME_MS, PutPlaylist, Request, Value, as_text

_STEP = struct.Struct("<IB")
_LOOK = struct.Struct("<IB")
# The device keeps it for us: the edition, and what a run has beside its time.
_NOTE = struct.Struct("<I3s?HHH?")
# A look's head; and what an effect adds before its colours, with room for later settings.
_PLAIN_BYTES, _EFFECT_BYTES = 19, 31


def most_bytes(looks: Iterable[Look]) -> int:
    """Return the most that a step with these looks takes on a device."""
    sizes = (_PLAIN_BYTES + (_EFFECT_BYTES + 3 * len(x.colors)) * bool(x.effect) for x in looks)
    return _STEP.size + sum(_LOOK.size + size for size in sizes)


def as_request(put: PutPlaylist, codec: Codec) -> Request:
    """Return the request that gives a light the playlist."""
    steps = b""
    for step in put.steps:
        steps += _STEP.pack(step.length_ms, len(step.looks))
        for zone, look in step.looks.items():
            data = codec.pack(look) if look else b""
            steps += _LOOK.pack(zone, len(data)) + data
    run, place = put.run, put.run.place or Join(0, 0)
    where = run.along_string, place.offset, place.length, place.line, place.backwards
    start = {"since": run.since_ms, "turn": run.turn, "seed": run.seed} if put.starts else {}
    fields: dict[str, Value] = {
        "id": put.id,
        "fade": put.transition_ms,
        "shuffle": int(put.shuffle),
        **start,
        "note": as_text(_NOTE.pack(put.edition, bytes(run.color), *where)),
        "steps": as_text(steps),
    }
    return Request("playlist", fields, put.zone)


def read_kept(reply: Fields) -> dict[int, KeptPlaylist]:
    """Read the answer to `playlists`."""
    kept = {}
    for each in reply.children("playlists"):
        try:
            edition, color, along_string, *place = _NOTE.unpack_from(
                base64.b64decode(each.text("note"))
            )
        except (ValueError, struct.error) as err:
            raise ReplyError("a playlist's note is not one") from err
        time = (
            each.integer("since", high=LATEST_TIME_MS),
            each.integer("turn"),
            each.integer("seed"),
        )
        run = Run(*time, tuple(color), along_string, Join(*place) if place[1] else None)
        kept[each.integer("zone")] = KeptPlaylist(each.integer("id", 1), edition, run)
    return kept


def played_by(part: int, look: Look, kept: Mapping[int, KeptPlaylist]) -> int | None:
    """Return whose playlist a part plays: its own or, with REST, its string's."""
    lights = (light for light in (part, REST) if light in kept and look.turn)
    return next((light for light in lights if kept[light].id == look.saved), None)


def with_runs(status: Status, kept: Mapping[int, KeptPlaylist]) -> Status:
    """Return a status in which each look that has a turn has its run too."""

    def with_run(part: int, look: Look) -> Look:
        if look.turn is None or (light := played_by(part, look, kept)) is None:
            return look
        return replace(look, turn=replace(look.turn, run=kept[light].run))

    looks = {part: with_run(part, look) for part, look in status.looks.items()}
    return replace(status, light=with_run(REST, status.light), looks=looks, playlists=kept)
