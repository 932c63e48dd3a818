"""Strict readers for what a device sends. Each returns a value or raises ReplyError."""

import base64
import json
from collections.abc import Mapping
from dataclasses import dataclass
from ipaddress import IPv4Address
from typing import Any

from . import requests
from .errors import ClientTooOldError, FirmwareTooOldError, RefusedError, ReplyError
from .models import (
    BuiltIn,
    Color,
    Device,
    Dmx,
    Facts,
    Frame,
    Join,
    Light,
    Quiet,
    Span,
    Status,
    Stream,
    String,
    Style,
)

OLDEST_PROTOCOL = 1
# The first with `play`, and the newest that this client knows.
PROTOCOL = 2
MAX_REPLY_BYTES = 4096
UINT32_MAX = 2**32 - 1
# Home Assistant stores and serves numbers as signed 64-bit integers.
COUNTER_MAX = 2**63 - 1


def _is_integer(value: object, low: int, high: int) -> bool:
    # isinstance would let `true` through.
    return type(value) is int and low <= value <= high


class Fields:
    """A JSON object whose values are checked as they are taken. Unknown keys are ignored."""

    def __init__(self, value: object) -> None:
        if not isinstance(value, dict):
            raise ReplyError(f"expected an object, got {value!r:.40}")
        self._values: dict[str, Any] = value

    def _take(self, key: str, valid: bool, expected: str) -> Any:
        if key not in self._values:
            raise ReplyError(f"{key} is missing")
        if not valid:
            raise ReplyError(f"{key} is {self._values[key]!r:.40}, not {expected}")
        return self._values[key]

    def has(self, key: str) -> bool:
        """Return whether the key is there and not null."""
        return self._values.get(key) is not None

    def integer(self, key: str, low: int = 0, high: int = UINT32_MAX) -> int:
        """Take a whole number."""
        valid = _is_integer(self._values.get(key), low, high)
        return int(self._take(key, valid, f"a whole number from {low} to {high}"))

    def number(self, key: str, low: float, high: float) -> float:
        """Take a number. The comparison also refuses NaN and infinities."""
        value: Any = self._values.get(key)
        valid = type(value) in (int, float) and low <= value <= high
        return float(self._take(key, valid, f"a number from {low} to {high}"))

    def flag(self, key: str) -> bool:
        """Take a boolean."""
        return bool(self._take(key, isinstance(self._values.get(key), bool), "true or false"))

    def text(self, key: str) -> str:
        """Take a string."""
        return str(self._take(key, isinstance(self._values.get(key), str), "text"))

    def word(self, key: str) -> str:
        """Take one of the protocol's own names, which is then safe to show and to store."""
        value = self.text(key)
        valid = value.isascii() and value.isidentifier() and len(value) <= 32
        return str(self._take(key, valid, "a name"))

    def items(self, key: str) -> list[Any]:
        """Take a list."""
        return list(self._take(key, isinstance(self._values.get(key), list), "a list"))

    def integers(self, key: str, low: int = 0) -> tuple[int, ...]:
        """Take a list of whole numbers."""
        valid = all(_is_integer(item, low, UINT32_MAX) for item in self.items(key))
        return tuple(self._take(key, valid, f"a list of whole numbers from {low}"))

    def texts(self, key: str) -> tuple[str, ...]:
        """Take a list of strings."""
        valid = all(isinstance(item, str) for item in self.items(key))
        return tuple(self._take(key, valid, "a list of texts"))

    def triple(self, key: str, low: int = 0) -> tuple[int, int, int]:
        """Take a whole number for each of red, green and blue."""
        red, green, blue = self._take(key, len(self.integers(key, low)) == 3, "three numbers")
        return red, green, blue

    def child(self, key: str) -> Fields:
        """Take an object."""
        return Fields(self._take(key, isinstance(self._values.get(key), dict), "an object"))

    def children(self, key: str) -> list[Fields]:
        """Take a list of objects."""
        return [Fields(item) for item in self.items(key)]


@dataclass(frozen=True, slots=True)
class Hello:
    """The answer to `hello`."""

    protocol: int
    boot: int
    strings: int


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
    return Hello(protocol, reply.integer("boot"), reply.integer("strings", high=65535))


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
    return Facts(
        key=reply.integer("key"),
        device_id=reply.integer("device_id"),
        chipset=reply.word("chipset"),
        pixels=reply.integer("pixels", 1),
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
    )


def _read_color_list(reply: Fields) -> tuple[Color, ...]:
    data = read_colors(reply, requests.MAX_STYLE_COLORS) if reply.text("colors") else b""
    return tuple(zip(data[0::3], data[1::3], data[2::3], strict=True))


def read_join(holder: Fields) -> Join | None:
    """Read `join`, if it is there."""
    if not holder.has("join"):
        return None
    join = holder.child("join")
    length = join.integer("length", 1, requests.MAX_JOINED_PIXELS)
    epoch = join.integer("epoch", high=requests.LATEST_TIME_MS)
    return Join(join.integer("offset", high=length - 1), length, epoch, join.flag("whole"))


def read_style(reply: Fields) -> Style:
    """Read `style`."""
    return Style(
        _read_color_list(reply),
        reply.integer("speed", high=requests.MAX_SPEED),
        reply.integer("size", 1, requests.MAX_EXTENT),
        reply.integer("spacing", high=requests.MAX_EXTENT),
        reply.flag("reverse"),
        read_join(reply),
    )


def read_built_in(reply: Fields, string: String) -> tuple[str, BuiltIn]:
    """Read an entry of `effects`, and give its name too."""
    # What the firmware keeps for a setting that is not used.
    unused = {"speed": 50, "size": 1, "spacing": 0}
    uses = frozenset(key for key in (*unused, "reverse") if reply.has(key))
    given = {key: reply.integer(key) for key in unused if key in uses}
    defaults = read_style(Fields({**unused, **given, "colors": "", "reverse": False}))
    number = reply.integer("number", 1, len(string.effects))
    colors, flashes = _read_color_list(reply), reply.flag("flashes")
    effect = BuiltIn(number, reply.text("about"), colors, defaults, uses, flashes)
    return string.effects[number - 1], effect


def read_palette(reply: Fields) -> tuple[str, tuple[Color, ...]]:
    """Read an entry of `palettes`."""
    return reply.text("name"), _read_color_list(reply)


def style_ids(status: Fields) -> set[int]:
    """Return the settings that a status names, which must be known before it is read."""
    holders = [
        (status, "light"),
        (status, "rest"),
        *((z, "light") for z in status.children("zones")),
    ]
    lights = (holder.child(key) for holder, key in holders if holder.has(key))
    return {light.integer("style") for light in lights if light.has("style")}


def _read_light(reply: Fields, string: String, styles: Mapping[int, Style]) -> Light:
    red, green, blue = reply.integer("color", high=0xFFFFFF).to_bytes(3)
    return Light(
        on=reply.flag("on"),
        brightness=reply.integer("brightness", high=255),
        color=(red, green, blue),
        kelvin=reply.integer("kelvin", high=12000),
        effect=reply.integer("effect", high=len(string.effects)),
        picture=reply.flag("picture"),
        style=styles.get(reply.integer("style")) if reply.has("style") else None,
    )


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


def read_status(reply: Fields, string: String, styles: Mapping[int, Style] | None = None) -> Status:
    """Read a status, and check it against the string that it is about."""
    pixels, styles = string.facts.pixels, styles or {}
    spans: dict[int, Span] = {}
    zones: dict[int, Light] = {}
    for zone in reply.children("zones"):
        zone_id = zone.integer("id", 1)
        if zone_id in spans:
            raise ReplyError(f"zone {zone_id} is listed twice")
        start = zone.integer("start", high=pixels - 1)
        count = zone.integer("count", 1, pixels - start)
        spans[zone_id] = Span(start, count, zone.flag("reversed"))
        zones[zone_id] = _read_light(zone.child("light"), string, styles)
    return Status(
        index=reply.integer("string"),
        revision=reply.integer("revision"),
        light=_read_light(reply.child("light"), string, styles),
        spans=spans,
        zones=zones,
        current_ua=reply.triple("current_ua"),
        draw_ma=reply.integer("draw_ma"),
        limiting=reply.flag("limiting"),
        fps=reply.number("fps", 0, 1e6),
        frames=reply.integer("frames", high=COUNTER_MAX),
        energy_uwh=reply.integer("energy_uwh", high=COUNTER_MAX),
        problem=reply.word("problem") if reply.has("problem") else None,
        probe=reply.integer("probe"),
        rest=_read_light(reply.child("rest"), string, styles) if reply.has("rest") else None,
        stream=_read_stream(reply) if reply.has("stream") else Stream(),
        quiet=_read_quiet(reply) if reply.has("quiet") else None,
        late_refills=reply.integer("late_refills") if reply.has("late_refills") else None,
    )


def read_colors(reply: Fields, at_most: int) -> bytes:
    """Read one page of `pixels`. An empty page is refused, or paging would never end."""
    try:
        colors = base64.b64decode(reply.text("colors"), validate=True)
    except ValueError as err:
        raise ReplyError("colors is not base64") from err
    if len(colors) % 3 or not 0 < len(colors) <= 3 * at_most:
        raise ReplyError(f"colors has {len(colors)} bytes, not 1 to {at_most} colours")
    return colors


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
