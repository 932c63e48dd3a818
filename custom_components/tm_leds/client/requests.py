"""The requests that change a string, and the protocol's limits for them."""

import base64
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from .models import Color, Join, Span, Style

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
MAX_STYLE_COLORS = 16
LATEST_TIME_MS = 2**53
MAX_SPEED = 100
MAX_EXTENT = 20_000
MAX_JOINED_PIXELS = 65_535

type Value = int | str | Color | None


@dataclass(frozen=True, slots=True)
class Request:
    """A verb and its fields, but for `string` and `zone`. A field that is None is left out."""

    verb: str
    fields: Mapping[str, Value]

    def encode(self, string: int | None = None, zone: int | None = None) -> str:
        """Return the text to send."""
        words = [self.verb]
        for name, value in {"string": string, "zone": zone, **self.fields}.items():
            if isinstance(value, tuple):
                words.append(f"{name}={int.from_bytes(bytes(value))}")
            elif value is not None:
                words.append(f"{name}={value}")
        return " ".join(words)


def encode_colors(colors: Iterable[Color]) -> str:
    """Return a list of colours as the protocol writes it."""
    return base64.b64encode(b"".join(map(bytes, colors))).decode()


def light(
    on: bool,
    *,
    brightness: int | None = None,
    color: Color | None = None,
    kelvin: int | None = None,
    effect: int | None = None,
    transition_ms: int | None = None,
) -> Request:
    """Switch a light."""
    return Request(
        "light",
        {
            "on": int(on),
            "brightness": brightness,
            "color": color,
            "kelvin": kelvin,
            "effect": effect,
            "transition": transition_ms,
        },
    )


def settings_of(style: Style) -> dict[str, Any]:
    """Return settings as `play` takes them."""
    return {name: value for name, value in asdict(style).items() if name != "join"}


def style_fields(style: Style) -> dict[str, Any]:
    """Return settings as `style` answers with them."""
    join = {"join": asdict(style.join)} if style.join else {}
    return settings_of(style) | {"colors": encode_colors(style.colors)} | join


def play(
    effect: int | None,
    settings: Mapping[str, Any],
    *,
    epoch_ms: int,
    brightness: int | None = None,
    color: Color | None = None,
    kelvin: int | None = None,
    transition_ms: int | None = None,
    join: Join | None = None,
) -> Request:
    """Start or adjust a built-in effect. `settings` has some of a Style's fields."""
    return Request(
        "play",
        {
            "effect": effect,
            **{name: int(value) for name, value in settings.items() if name != "colors"},
            "colors": encode_colors(settings.get("colors", ())) or None,
            "brightness": brightness,
            "color": color,
            "kelvin": kelvin,
            "transition": transition_ms,
            "epoch": join.epoch if join else epoch_ms,
            "offset": join.offset if join else None,
            "length": join.length if join else None,
            "whole": 1 if join and join.whole else None,
        },
    )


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


def paint(start: int, colors: Sequence[Color]) -> Request:
    """Set pixels from `start`."""
    return Request("paint", {"start": start, "colors": encode_colors(colors)})


def gradient(colors: Sequence[Color]) -> Request:
    """Spread colours over a light."""
    return Request("gradient", {"colors": encode_colors(colors)})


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
) -> Request:
    """Cover a light for a time."""
    return Request(
        "overlay",
        {
            "pattern": pattern,
            "duration": duration_ms,
            "color": color,
            "period": period_ms,
            "start": start,
            "count": count,
        },
    )


def probe(channel: int, duration_ms: int, last: int | None, period_ms: int | None) -> Request:
    """Light one DMX channel, or step from it to `last`."""
    return Request(
        "probe", {"channel": channel, "duration": duration_ms, "last": last, "period": period_ms}
    )
