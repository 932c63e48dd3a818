"""Strict readers for what a device sends. Each returns a value or raises ReplyError."""

import base64
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from ipaddress import IPv4Address
from itertools import batched

from . import pictures, requests
from .errors import ClientTooOldError, FirmwareTooOldError, RefusedError, ReplyError
from .fields import COUNTER_MAX, Fields
from .look_bytes import Codec
from .models import (
    REST,
    BuiltIn,
    Color,
    Device,
    Dmx,
    Facts,
    Frame,
    Join,
    Layout,
    Look,
    Quiet,
    Setting,
    Span,
    Status,
    Stream,
    String,
)

OLDEST_PROTOCOL = 1
PROTOCOL = 3
MAX_REPLY_BYTES = 4096


@dataclass(frozen=True, slots=True)
class Hello:
    """The answer to `hello`."""

    protocol: int
    boot: int
    strings: int
    # None before 0.3.0.
    version: str | None


def decode(message: str) -> Fields:
    """Read the message of a status response."""
    if len(message) > MAX_REPLY_BYTES:
        raise ReplyError(f"the answer is longer than {MAX_REPLY_BYTES} bytes")
    try:
        return Fields(json.loads(message))
    except (ValueError, RecursionError) as err:
        raise ReplyError(f"the answer is not JSON: {message!r:.40}") from err


def read_refusal(reply: Fields) -> RefusedError:
    """Read why a request was refused."""
    code = reply.word("error")
    field = reply.word("field") if reply.has("field") and reply.text("field") else None
    limits = (reply.integer("min"), reply.integer("max")) if code == "range" else None
    return RefusedError(code, field, limits)


def read_hello(reply: Fields) -> Hello:
    """Read `hello`, and raise if the firmware and this client have no protocol in common."""
    protocol, oldest = reply.integer("protocol"), reply.integer("oldest")
    if protocol < OLDEST_PROTOCOL:
        raise FirmwareTooOldError(f"the firmware speaks protocol {protocol}, not {OLDEST_PROTOCOL}")
    if oldest > PROTOCOL:
        raise ClientTooOldError(f"the firmware needs protocol {oldest}, not {PROTOCOL}")
    version = reply.text("version") if reply.has("version") else None
    return Hello(protocol, reply.integer("boot"), reply.integer("strings", high=65535), version)


def read_gaps(reply: Fields, pixels: int) -> tuple[int, ...]:
    """Read a page of `gaps`."""
    gaps = reply.integers("gaps")
    if len(gaps) % 2 or any(
        start + count > pixels for start, count in batched(gaps, 2, strict=True)
    ):
        raise ReplyError("gaps are not ranges of the string's pixels")
    return gaps


def _read_layout(layout: Fields, pixels: int) -> Layout:
    """Only one that was stored has its gaps with it."""
    gaps = read_gaps(layout, pixels) if layout.has("gaps") else ()
    return Layout(layout.integer("chips", 1), layout.integer("width", high=pixels), gaps)


def read_facts(reply: Fields) -> Facts:
    """Read `describe`."""
    order = reply.word("order")
    if sorted(order) != sorted("RGB"):
        raise ReplyError(f"order is {order}, not an order of R, G and B")
    dmx = None
    if reply.has("dmx"):
        bus = reply.child("dmx")
        dmx = Dmx(bus.integer("start", 1), bus.integer("step", 1), bus.integer("baud", 1))
    adjustable, min_ma = reply.flag("adjustable"), reply.integer("min_ma")
    pixels = reply.integer("pixels", 1)
    return Facts(
        key=reply.integer("key"),
        device_id=reply.integer("device_id"),
        chipset=reply.word("chipset"),
        pixels=pixels,
        order=order,
        tied=reply.flag("tied"),
        gamma=reply.number("gamma", 0.1, 10),
        adjustable=adjustable,
        min_ma=min_ma,
        max_ma=reply.triple("max_ma", min_ma if adjustable else 0),
        voltage_mv=reply.integer("voltage_mv"),
        budget_ma=reply.integer("budget_ma"),
        max_zones=reply.integer("max_zones"),
        string_effects=reply.integers("string_effects", 1),
        dmx=dmx,
        restores=reply.flag("restores") if reply.has("restores") else None,
        streams=reply.has("streams") and reply.flag("streams"),
        counts_late_refills=reply.has("counts_late_refills") and reply.flag("counts_late_refills"),
        layout=_read_layout(reply.child("layout"), pixels) if reply.has("layout") else None,
    )


def read_color_list(reply: Fields) -> tuple[Color, ...]:
    """Read an effect's `colors`."""
    return tuple(pictures.decode(reply.colors("colors", 0, requests.MAX_EFFECT_COLORS)))


def read_join(join: Fields) -> Join:
    """Read a light's place among those that it is joined to."""
    length = join.integer("length", 1, requests.MAX_JOINED_PIXELS)
    return Join(
        join.integer("offset", high=length - 1),
        length,
        join.integer("line", high=requests.MAX_LINE_ID) if join.has("line") else 0,
        join.has("backwards") and join.flag("backwards"),
    )


def read_setting(reply: Fields) -> Setting:
    """Read an entry of `settings`."""
    low, kind = reply.integer("min", high=65535), reply.word("kind")
    high = reply.integer("max", low, 65535)
    choices = tuple(reply.text("choices").split(",")) if kind == "choice" else ()
    if choices and (low, high) != (0, len(choices) - 1):
        raise ReplyError(f"choices are not a word for each value from {low} to {high}")
    label, about = reply.text("label"), reply.text("about")
    return Setting(reply.word("name"), kind, low, high, label, about, choices)


def read_built_in(
    reply: Fields, string: String, settings: Sequence[Setting]
) -> tuple[str, BuiltIn]:
    """Read an entry of `effects`, and give its name too."""
    defaults = {
        row.name: reply.flag(row.name)
        if row.kind == "flag"
        else row.value_of(reply.integer(row.name, row.low, row.high))
        for row in settings
        if reply.has(row.name)
    }
    number = reply.integer("number", 1, len(string.effects))
    colors, flashes = read_color_list(reply), reply.flag("flashes")
    effect = BuiltIn(number, reply.text("about"), colors, defaults, flashes)
    return string.effects[number - 1], effect


def read_palette(reply: Fields) -> tuple[str, tuple[Color, ...]]:
    """Read an entry of `palettes`."""
    return reply.text("name"), read_color_list(reply)


def _read_stream(reply: Fields) -> Stream:
    stream = Fields(dict(zip(("state", "sender"), reply.items("stream"), strict=False)))
    if (state := stream.word("state")) in ("idle", "off"):
        return Stream(allowed=state == "idle")
    return Stream(True, state, str(IPv4Address(stream.integer("sender"))))


def _read_quiet(reply: Fields) -> Quiet:
    names = "draw_ma", "limiting", "fps", "edition"
    quiet = Fields(dict(zip(names, reply.items("quiet"), strict=False)))
    return Quiet(
        quiet.integer("draw_ma"),
        bool(quiet.integer("limiting", high=1)),
        quiet.number("fps", 0, 1e6),
        quiet.integer("edition"),
    )


def read_span(zone: Fields, string: String, known: Mapping[int, Span]) -> tuple[int, int, int]:
    """Read a zone's id, its first pixel and its length."""
    if (zone_id := zone.integer("id", 1)) in known:
        raise ReplyError(f"zone {zone_id} is listed twice")
    start = zone.integer("start", high=string.facts.pixels - 1)
    return zone_id, start, zone.integer("count", 1, string.facts.pixels - start)


def read_status(reply: Fields, string: String, codec: Codec) -> Status:
    """Read a status, and check it against the string that it is about."""
    spans: dict[int, Span] = {}
    looks = {REST: codec.decode(reply.text("rest"))}
    for row in reply.items("zones"):
        values = row if isinstance(row, list) else ()
        zone = Fields(dict(zip(("id", "start", "count", "reversed", "look"), values, strict=False)))
        zone_id, start, count = read_span(zone, string, spans)
        spans[zone_id] = Span(start, count, bool(zone.integer("reversed", high=1)))
        looks[zone_id] = codec.decode(zone.text("look"))
    return with_readings(
        reply, codec.decode(reply.text("light")), reply.flag("mixed"), spans, looks
    )


def with_readings(
    reply: Fields, light: Look, mixed: bool, spans: Mapping[int, Span], looks: Mapping[int, Look]
) -> Status:
    """Read the keys of a status that are the same in every protocol."""
    return Status(
        index=reply.integer("string"),
        revision=reply.integer("revision"),
        light=light,
        mixed=mixed,
        spans=spans,
        looks=looks,
        current_ua=reply.triple("current_ua"),
        draw_ma=reply.integer("draw_ma"),
        limiting=reply.flag("limiting"),
        fps=reply.number("fps", 0, 1e6),
        frames=reply.integer("frames", high=COUNTER_MAX),
        energy_uwh=reply.integer("energy_uwh", high=COUNTER_MAX),
        problem=reply.word("problem") if reply.has("problem") else None,
        probe=reply.integer("probe"),
        stream=_read_stream(reply) if reply.has("stream") else Stream(),
        quiet=_read_quiet(reply) if reply.has("quiet") else None,
        late_refills=reply.integer("late_refills") if reply.has("late_refills") else None,
    )


def read_colors(reply: Fields, at_most: int) -> bytes:
    """Read one page of pixels. An empty page is refused, or paging would never end."""
    return base64.b64decode(reply.colors("colors", 1, at_most))


def read_frame(reply: Fields, at_most: int) -> Frame:
    """Read one page of `wire`."""
    return Frame(read_colors(reply, at_most), reply.triple("scale"))


def read_device(saved: Fields) -> Device:
    """Read back a Device that was saved as JSON."""
    return Device(
        mac=saved.text("mac"),
        name=saved.text("name"),
        friendly_name=saved.text("friendly_name"),
        manufacturer=saved.text("manufacturer"),
        model=saved.text("model"),
        esphome_version=saved.text("esphome_version"),
        strings=tuple(
            String(
                name=string.text("name"),
                sub_device=string.text("sub_device"),
                effects=string.texts("effects"),
                facts=read_facts(string.child("facts")),
            )
            for string in saved.children("strings")
        ),
    )
