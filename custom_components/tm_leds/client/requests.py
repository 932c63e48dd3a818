"""The requests that change a string, and the protocol's limits for them."""

import base64
import struct
import zlib
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from . import pictures
from .models import Color, Join, Look, Run, Shape, Span

MAX_PAINT_COLORS = 8000
MIN_GRADIENT_COLORS = 2
MAX_GRADIENT_COLORS = 64
MIN_KELVIN = 1000
MAX_KELVIN = 12000
MIN_PERIOD_MS = 100
MAX_PERIOD_MS = 60_000
MAX_OVERLAY_MS = 3_600_000
MAX_PROBE_MS = 86_400_000
MAX_DMX_CHANNEL = 4096
MAX_TRANSITION_MS = 86_400_000
MAX_EFFECT_COLORS = 16
LATEST_TIME_MS = 2**53
MAX_JOINED_PIXELS = 65_535
MOST_ZONES = 20
MAX_LINE_ID = 65_535
MOST_SHAPES = 24
MOST_KNOTS = 32
UNITS_PER_PLACE = 8
MAX_UNITS = 32_767
MOST_STEPS = 64
MAX_PLAYLIST_BYTES = 8192
MAX_TURN_MS = 86_400_000

type Value = int | str | Color | None
type Entry = Request | Put | PutPlaylist


class Request(NamedTuple):
    """A verb and its fields, for a part or with no `zone` for the whole string.

    A field that is None is left out.
    """

    verb: str
    fields: Mapping[str, Value]
    zone: int | None = None

    def to(self, zone: int | None) -> Request:
        """Return the same for another light."""
        return self if zone == self.zone else Request(self.verb, self.fields, zone)

    def along(self, join: Join | None) -> Request:
        """Return the same for a light that is part of a longer line."""
        if join is None:
            return self
        place = {"offset": join.offset, "length": join.length, "line": join.line or None}
        fields = {**self.fields, **place, "backwards": 1 if join.backwards else None}
        return Request(self.verb, fields, self.zone)

    def encode(self, string: int | None = None) -> str:
        """Return the text to send."""
        text = self.verb if string is None else f"{self.verb} string={string}"
        if self.zone is not None:
            text += f" zone={self.zone}"
        for name, value in self.fields.items():
            if isinstance(value, tuple):
                text += f" {name}={value[0] << 16 | value[1] << 8 | value[2]}"
            elif value is not None:
                text += f" {name}={value}"
        return text


class Put(NamedTuple):
    """A whole look for a part or, with no `zone`, for all of them along the string."""

    zone: int | None
    look: Look
    transition_ms: int | None = None


class Step(NamedTuple):
    """One turn of a playlist. With a length of 0, it stays until it is skipped."""

    length_ms: int
    # By zone, or REST for all other parts. With None, a part keeps what it shows.
    looks: Mapping[int, Look | None]


class PutPlaylist(NamedTuple):
    """A playlist for a zone or the string. Unless it `starts`, the light's last one goes on."""

    zone: int | None
    id: int
    steps: Sequence[Step]
    transition_ms: int
    shuffle: bool
    run: Run
    starts: bool = True

    @property
    def edition(self) -> int:
        """Tells its content from any other."""
        return zlib.crc32(repr((self.steps, self.transition_ms, self.shuffle)).encode())


def as_text(data: bytes) -> str:
    """Return bytes as a field's value."""
    return base64.b64encode(data).decode().rstrip("=")


def light(
    on: bool,
    *,
    brightness: int | None = None,
    color: Color | None = None,
    kelvin: int | None = None,
    effect: int | None = None,
    transition_ms: int | None = None,
    top_share: int | None = None,
) -> Request:
    """Switch a light. For a saved look's parts, `brightness` is that of one with `top_share`."""
    return Request(
        "light",
        {
            "on": int(on),
            "brightness": brightness,
            "color": color,
            "kelvin": kelvin,
            "effect": effect,
            "transition": transition_ms,
            "share": top_share,
        },
    )


def lit_at(level: int, transition_ms: int | None) -> Request:
    """Switch a light on, with what it last showed, at a brightness in 65535ths."""
    return Request("light", {"on": 1, "level": level, "resume": 1, "transition": transition_ms})


def play(
    effect: int | None,
    colors: Sequence[Color],
    numbers: Mapping[str, int],
    *,
    epoch_ms: int,
    brightness: int | None = None,
    color: Color | None = None,
    kelvin: int | None = None,
    transition_ms: int | None = None,
    join: Join | None = None,
) -> Request:
    """Start or adjust a built-in effect. `numbers` has settings, as the device counts them."""
    return Request(
        "play",
        {
            "effect": effect,
            **numbers,
            "colors": pictures.encode(colors) or None,
            "brightness": brightness,
            "color": color,
            "kelvin": kelvin,
            "transition": transition_ms,
            "epoch": epoch_ms,
        },
    ).along(join)


def name(saved: int, share: int | None) -> Request:
    """Tell a part that what it shows is now a saved look."""
    return Request("name", {"saved": saved, "share": share})


def next_look(skip: str, epoch_ms: int) -> Request:
    """Step a playlist to the `next` look or `back`. With `none`, only return to the last one."""
    return Request("next_look", {"skip": skip, "epoch": epoch_ms})


def drop_playlist(playlist_id: int) -> Request:
    """Have a light forget its playlist."""
    return Request("playlist", {"id": playlist_id})


def current(currents_ma: Mapping[str, int]) -> Request:
    """Set some of `red`, `green` and `blue`, or `total`."""
    return Request("current", currents_ma)


def allow_stream(*, allowed: bool) -> Request:
    """Let a string show streams, or not."""
    return Request("stream", {"allow": int(allowed)})


def zones(spans: Mapping[int, Span]) -> Request:
    """Replace a string's zones."""
    table = ",".join(
        f"{zone}:{span.start}:{span.count}:{span.reversed:d}" for zone, span in spans.items()
    )
    return Request("zones", {"table": table or None})


def shapes(table: Iterable[Shape]) -> Request:
    """Replace a string's shapes."""

    def encode(shape: Shape) -> str:
        numbers = shape.line, *shape.extent, *chain(*shape.knots)
        return as_text(struct.pack(f"<I{len(numbers)}H", shape.zone, *numbers))

    return Request("shapes", {"table": ",".join(map(encode, table)) or None})


def freeze() -> Request:
    """Make a picture of what a light shows."""
    return Request("freeze", {})


def paint(start: int, colors: Sequence[Color]) -> Request:
    """Set pixels from `start`."""
    return Request("paint", {"start": start, "colors": pictures.encode(colors)})


def gradient(colors: Sequence[Color]) -> Request:
    """Spread colours over a light."""
    return Request("gradient", {"colors": pictures.encode(colors)})


def progress(percent: float, color: Color, background: Color | None) -> Request:
    """Show a bar."""
    amount = round(percent * 100)
    return Request("progress", {"amount": amount, "color": color, "background": background})


def overlay(
    pattern: str,
    duration_ms: int,
    *,
    color: Color | None = None,
    period_ms: int | None = None,
    start: int | None = None,
    count: int | None = None,
    by_chips: bool = False,
) -> Request:
    """Cover a light for a time. With `by_chips`, a string's layout is set aside."""
    return Request(
        "overlay",
        {
            "pattern": pattern,
            "duration": duration_ms,
            "color": color,
            "period": period_ms,
            "start": start,
            "count": count,
            "chips": 1 if by_chips else None,
        },
    )


def probe(channel: int, duration_ms: int, last: int | None, period_ms: int | None) -> Request:
    """Light one DMX channel, or step from it to `last`."""
    return Request(
        "probe", {"channel": channel, "duration": duration_ms, "last": last, "period": period_ms}
    )
