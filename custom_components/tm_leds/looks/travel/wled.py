"""WLED's presets.json, as looks and playlists."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ... import values
from ...client import FULL_LEVEL, Look, ReplyError, pictures, requests
from ..playlist import Item, Playlist
from ..saved import ANY_STRING, Place, SavedLook, SavedPart
from .file import Arrival
from .wled_segment import BLACK, Segment, number

# The keys of its HTTP API, and of a segment, that mean the same.
_API_KEYS = {"FX": "fx", "FP": "pal", "SX": "sx", "IX": "ix", "GP": "grp", "SP": "spc"}
_TENTH_MS = 100
_MOST_SEGMENTS = 64


class _SkippedError(Exception):
    """A preset is whole, but is not a look."""


def is_backup(data: Mapping[Any, Any]) -> bool:
    """Return whether it is presets by number."""
    return any(_is_number(key) and isinstance(value, Mapping) for key, value in data.items())


def _is_number(key: Any) -> bool:
    return bool(re.fullmatch(r"[0-9]{1,5}", str(key)))


def read_presets(entries: list[Any]) -> Iterator[Arrival]:
    """Read a backup's keys and values, in the order of their numbers."""
    for key, preset in sorted(entries, key=lambda each: str(each[0]).zfill(5)):
        if preset == {}:
            continue
        given = preset.get("n") if isinstance(preset, Mapping) else None
        name = (
            str(given) if isinstance(given, str | int) and str(given).strip() else f"Preset {key}"
        )
        arrival = Arrival(name, key=f"preset {key}")
        try:
            if not (_is_number(key) and isinstance(preset, Mapping)):
                raise ReplyError("it is not a preset")
            read = _read_playlist if "playlist" in preset else _read_look
            arrival.look = read(arrival, preset)
        except ReplyError as err:
            arrival.reason = f"It is damaged: {err}."
        except _SkippedError as err:
            arrival.reason = str(err)
        yield arrival


def _segments_of(preset: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    given = preset.get("seg", [])
    if isinstance(command := preset.get("win"), str) and not given:
        given = _segment_in(command)
    if not isinstance(given := [given] if isinstance(given, Mapping) else given, list):
        raise ReplyError("seg is not a list of segments")
    if len(given) > _MOST_SEGMENTS or not all(isinstance(each, Mapping) for each in given):
        raise ReplyError("seg is not a list of segments")
    return [each for each in given if each.get("stop") != 0 and each.keys() & {"col", "fx", "pal"}]


def _segment_in(command: str) -> dict[str, Any]:
    """Return what a command of the HTTP API sets."""
    fields = dict(pair.partition("=")[::2] for pair in command.upper().split("&"))
    segment: dict[str, Any] = {
        ours: fields[key] for key, ours in _API_KEYS.items() if key in fields
    }
    if "CL" in fields:
        segment["col"] = [_color_in(fields.get(key, "0")) for key in ("CL", "C2", "C3")]
    elif "K" in fields:
        segment["col"] = [number(fields, "K", 0, 65_535)]
    elif fields.keys() & set("RGB"):
        segment["col"] = [[number(fields, part, 0) for part in "RGBW"]]
    return segment


def _color_in(text: str) -> list[int]:
    """The HTTP API has a colour as one number, in decimal or hex, with any white part first."""
    try:
        value = int(text[1:], 16) if text.startswith(("H", "#")) else int(text)
        white, *parts = value.to_bytes(4)
    except (ValueError, OverflowError) as err:
        raise ReplyError("its command has something that is not a colour") from err
    return [*parts, white]


def _read_look(arrival: Arrival, preset: Mapping[str, Any]) -> SavedLook:
    if preset.get("on") is False:
        raise _SkippedError("It switches the lights off.")
    if not (segments := list(map(Segment.read, _segments_of(preset)))):
        raise _SkippedError("It is a command, with no colour or effect of its own.")
    if not (top := max(segment.look.share or 0 for segment in segments)):
        raise _SkippedError("All of it is dark.")
    arrival.kept = list({note: 0 for segment in segments for note in segment.kept})
    arrival.changes = list({note: 0 for segment in segments for note in segment.changes})
    for segment in segments:
        segment.look = replace(segment.look, share=(segment.look.share or 0) * FULL_LEVEL // top)

    lead = max(segments, key=lambda segment: (segment.look.on, segment.count))
    if len(segments) == 1 or not all(segment.count for segment in segments):
        arrival.changes += ["only one of its segments was kept"] * (len(segments) > 1)
        part = SavedPart(replace(lead.look, share=None), lead.count)
        return SavedLook.new(arrival.name, {Place(ANY_STRING, None): part}, {})
    return _with_segments(arrival, segments)


def _with_segments(arrival: Arrival, segments: Sequence[Segment]) -> SavedLook:
    parts: dict[Place | None, SavedPart] = {
        Place(ANY_STRING, zone): SavedPart(replace(x.look, along_string=False), x.count, x.start)
        for zone, x in enumerate(segments, 1)
    }
    ranges = ", ".join(f"{x.start} to {x.start + x.count - 1}" for x in segments)
    arrival.kept.append(f"the segments and their brightness, for zones with the pixels {ranges}")
    length = max(segment.start + segment.count for segment in segments)
    if any(segment.look.effect for segment in segments) or length > requests.MAX_JOINED_PIXELS:
        arrival.changes.append("a light without such zones shows the largest segment")
        return SavedLook.new(arrival.name, parts, {})
    # Plain colours need no zones: as a picture, they are the largest part.
    colors = [BLACK] * length
    for segment in segments:
        red, green, blue = (x * (segment.look.share or 0) // FULL_LEVEL for x in segment.look.color)
        colors[segment.start : segment.start + segment.count] = [(red, green, blue)] * segment.count
    picture_id = pictures.id_of(picture := pictures.encode(colors))
    whole = SavedPart(Look(picture=picture_id, share=FULL_LEVEL), length)
    return SavedLook.new(
        arrival.name, {Place(ANY_STRING, None): whole, **parts}, {picture_id: picture}
    )


def _tenths(playlist: Mapping[str, Any], key: str, default: int, count: int) -> list[int]:
    """Return a time in ms for each entry. A list that is too short repeats its last."""
    given = playlist.get(key)
    given = (given if isinstance(given, list) else [given])[:count] or [None]
    times = [_TENTH_MS * number({key: each}, key, default, 2**32) for each in given]
    return [min(time, requests.MAX_TURN_MS) for time in times + times[-1:] * (count - len(times))]


def _read_playlist(arrival: Arrival, preset: Mapping[str, Any]) -> Playlist:
    playlist = preset["playlist"]
    if not isinstance(playlist, Mapping) or not isinstance(playlist.get("ps"), list):
        raise ReplyError("its playlist has no list of presets")
    if len(numbers := playlist["ps"]) > requests.MOST_STEPS:
        arrival.changes.append(f"only its first {requests.MOST_STEPS} entries were kept")
    names = [f"preset {number({'ps': x}, 'ps', 0, 65_535)}" for x in numbers[: requests.MOST_STEPS]]
    lengths = (
        x and max(x, values.SHORTEST_TURN_MS) for x in _tenths(playlist, "dur", 100, len(names))
    )
    transitions = _tenths(playlist, "transition", 7, max(len(names), 1))
    transition_ms = max(transitions, key=transitions.count)
    if len(set(transitions)) > 1:
        arrival.changes.append(
            f"its transitions were replaced by one of {transition_ms / 1000:g} s"
        )
    if playlist.get("repeat") not in (None, 0, -1):
        arrival.changes.append("it repeats without end")
    shuffle = playlist.get("r") in (True, 1) or playlist.get("repeat") == -1
    arrival.kept = ["the order", "the times", *["the shuffle"] * shuffle]
    return Playlist.new(
        arrival.name, list(map(Item, names, lengths, strict=False)), transition_ms, shuffle
    )
