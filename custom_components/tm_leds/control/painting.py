"""The actions that paint a picture. Each is told a light's place on a line, and its length."""

from collections.abc import Callable, Mapping, Sequence
from itertools import cycle, islice
from typing import Any

from homeassistant.core import ServiceCall

from ..client import Join, Request, pictures, requests
from ..device.target import Target
from .batch import Batch
from .combined.combined import Combined
from .plans import check_range

type Painter = Callable[[Join, int, Mapping[str, Any]], Request]


def with_count(data: dict[str, Any]) -> dict[str, Any]:
    """Return the data of `set_pixels` with its colours repeated over `count` pixels."""
    colors = data["colors"]
    return data | {"colors": list(islice(cycle(colors), data.get("count", len(colors))))}


def set_pixels(place: Join, count: int, data: Mapping[str, Any]) -> Request:
    """A member that has none of the pixels stands still, as that part of a string would."""
    start = data["start"] - place.offset
    first, end = max(start, 0), min(start + len(data["colors"]), count)
    if first >= end:
        return requests.freeze()
    colors = data["colors"][first - start : end - start]
    if place.backwards:
        return requests.paint(count - end, colors[::-1])
    return requests.paint(first, colors)


def gradient(place: Join, count: int, data: Mapping[str, Any]) -> Request:
    """Spread colours."""
    return requests.gradient(data["colors"]).along(place.unless_whole(count))


def progress(place: Join, count: int, data: Mapping[str, Any]) -> Request:
    """Show a bar."""
    request = requests.progress(data["percent"], data["color"], data.get("background"))
    return request.along(place.unless_whole(count))


def plan_painting(
    painter: Painter, batch: Batch, targets: Sequence[Target], call: ServiceCall
) -> None:
    """Add each light's share."""
    for target in targets:
        request = painter(target.line, target.pixel_count, call.data)
        if painter is set_pixels:
            check_range(target, call.data["start"], len(call.data["colors"]))
        elif target.line.unless_whole(target.pixel_count):
            target.check_lines(painter.__name__)
        if request == requests.freeze() and not target.hub.connected_session().has_lines:
            continue
        # The device names a picture by its checksum, so one painted whole need not be read back.
        if request.verb == "paint" and _is_whole(request, target.pixel_count):
            picture = str(request.fields["colors"])
            target.hub.looks.add(pictures.id_of(picture), picture)
        batch.add(target, request.to(target.zone_id))


def note_missed(painter: Painter, combined: Combined, data: Mapping[str, Any]) -> None:
    """Keep the shares of the members that are away."""
    missing = combined.missing()
    for member in combined.away():
        request = painter(combined.definition.places[member.light], member.pixels, data)
        missing[member.light].paint(request, is_whole=_is_whole(request, member.pixels))


def _is_whole(request: Request, count: int) -> bool:
    if request.verb == "paint":
        return len(str(request.fields["colors"])) == 4 * count
    return request != requests.freeze()
