"""Reads a status of protocol 1 or 2 as a snapshot, as far as it goes."""

from collections.abc import Mapping
from dataclasses import replace

from ..client import (
    LEVEL_STEP,
    REST,
    BuiltIn,
    Fields,
    Look,
    Span,
    Status,
    String,
    replies,
    requests,
)
from .styles import with_lines, with_style

# Stands for a picture until it is known which. No picture has this id.
UNREAD = 2**32 - 1


def style_ids(status: Fields) -> set[int]:
    """Return the settings that a status names, which must be known before it is read."""
    holders = [
        (status, "light"),
        (status, "rest"),
        *((zone, "light") for zone in status.children("zones")),
    ]
    lights = (holder.child(key) for holder, key in holders if holder.has(key))
    return {light.integer("style") for light in lights if light.has("style")}


def read_status(
    reply: Fields, string: String, built_in: Mapping[str, BuiltIn], styles: Mapping[int, Fields]
) -> Status:
    """Read a status. Where it has no `rest`, that is what the whole string reports."""

    def read_look(light: Fields) -> Look:
        red, green, blue = light.integer("color", high=0xFFFFFF).to_bytes(3)
        number = light.integer("effect", high=len(string.effects))
        look = Look(
            on=light.flag("on"),
            level=light.integer("brightness", high=255) * LEVEL_STEP,
            color=(red, green, blue),
            kelvin=light.integer("kelvin", high=requests.MAX_KELVIN),
            effect=string.effects[number - 1] if number else None,
            picture=UNREAD if light.flag("picture") and not number else 0,
        )
        if (effect := built_in.get(look.effect or "")) is None:
            return look
        if light.has("style"):
            look = with_style(look, styles[light.integer("style")])
        return replace(look, settings=effect.settings_in(look))

    light = read_look(reply.child("light"))
    spans: dict[int, Span] = {}
    looks = {REST: read_look(reply.child("rest")) if reply.has("rest") else light}
    for zone in reply.children("zones"):
        zone_id, start, count = replies.read_span(zone, string, spans)
        spans[zone_id] = Span(start, count, zone.flag("reversed"))
        looks[zone_id] = read_look(zone.child("light"))
    if light.picture and sum(span.count for span in spans.values()) == string.facts.pixels:
        looks[REST] = Look(on=False)
    return replies.with_readings(reply, light, bool(light.picture), spans, with_lines(looks))


def guess_rest(status: Status, before: Look | None, verb: str | None) -> Look:
    """The first firmware gives the rest's colour, but its power and picture only with the zones'.

    `verb` is that of our request to the whole string, if the status is the answer to one.
    """
    whole = status.looks[REST]
    before = before or replace(whole, picture=0)
    is_painted = verb in ("paint", "gradient", "progress")
    return replace(
        whole,
        on=whole.on and (before.on or is_painted or verb == "light" or not status.mixed),
        picture=whole.picture if before.picture or is_painted else 0,
    )
