"""Packs a string's requests into as few as keep their order, and cuts a long one into pieces."""

import secrets
from collections.abc import Iterable, Iterator, Sequence

from .replies import PROTOCOL
from .requests import MOST_ZONES, Request

# ESPHome keeps a buffer as large as the longest message that it has ever received.
MAX_REQUEST_BYTES = 4000
_PIECE_BYTES = MAX_REQUEST_BYTES - len("piece id=4294967295 size=999999 at=999999;")
# The device carries these out together, and after a set's other entries.
_ORDERS = frozenset({"light", "play", "look"})
_MOST_ENTRIES = 2 + MOST_ZONES


def rounds(requests: Iterable[Request]) -> Iterator[list[Request]]:
    """Yield those that one `set` can hold: a playlist, the string's, and one for each part."""
    taken: list[Request] = []
    for request in requests:
        others = [earlier for earlier in taken if earlier.verb != "playlist"]
        if taken and (
            request.verb == "playlist" or len(taken) == _MOST_ENTRIES or _clashes(request, others)
        ):
            yield taken
            taken = []
        taken.append(request)
    if taken:
        yield taken


def _clashes(request: Request, earlier: Sequence[Request]) -> bool:
    return bool(earlier) and (
        request.zone is None
        or (request.verb in _ORDERS) != (earlier[0].verb in _ORDERS)
        or any(request.zone == each.zone for each in earlier)
    )


def texts(entries: Sequence[Request], string: int, time_ms: int | None = None) -> list[str]:
    """Return what to send for one round, now or at a time. The last answer is the round's."""
    first, *others = entries
    if others:
        shared = {
            name: value
            for name, value in first.fields.items()
            if all(other.fields.get(name) == value for other in others)
        }
        own = (
            Request(each.verb, {**each.fields, **dict.fromkeys(shared)}, each.zone).encode()
            for each in entries
        )
        text = ";".join([Request("set", {**shared, "protocol": PROTOCOL}).encode(string), *own])
    else:
        text = f"{first.encode(string)} protocol={PROTOCOL}"
    if time_ms is not None:
        text = f"at time={time_ms};{text}"
    if len(text) <= MAX_REQUEST_BYTES:
        return [text]
    head = f"piece id={secrets.randbits(32)} size={len(text)}"
    starts = range(0, len(text), _PIECE_BYTES)
    return [f"{head} at={at};{text[at : at + _PIECE_BYTES]}" for at in starts]
