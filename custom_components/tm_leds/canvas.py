"""The colour that each pixel of a string was last painted."""

import base64
from collections.abc import Iterable

from .client import Color, Span
from .client.requests import Request

PAINTING_VERBS = frozenset({"paint", "gradient", "progress"})
_FULL_PROGRESS = 10_000


def as_colors(data: bytes | bytearray) -> list[Color]:
    """Return R, G, B bytes as colours."""
    return list(zip(data[0::3], data[1::3], data[2::3], strict=True))


def _gradient(stops: list[Color], count: int) -> list[Color]:
    steps = max(count - 1, 1)
    colors = []
    for pixel in range(count):
        stop, past = divmod(pixel * (len(stops) - 1), steps)
        pairs = zip(stops[stop], stops[stop + bool(past)], strict=True)
        red, green, blue = ((a * (steps - past) + b * past + steps // 2) // steps for a, b in pairs)
        colors.append((red, green, blue))
    return colors


def _drawn(request: Request, count: int) -> tuple[int, list[Color]]:
    """Return where a request starts to paint a light of `count` pixels, and its colours.

    This repeats the device's sums. Reading each picture back would halve the rate of painting.
    """
    match request.verb, request.fields:
        case "paint", {"start": int(start), "colors": str(colors)}:
            return start, as_colors(base64.b64decode(colors))
        case "gradient", {"colors": str(colors)}:
            return 0, _gradient(as_colors(base64.b64decode(colors)), count)
        case "progress", {"amount": int(amount), "color": tuple(color), "background": background}:
            lit = (amount * count + _FULL_PROGRESS // 2) // _FULL_PROGRESS
            dark = background if isinstance(background, tuple) else (0, 0, 0)
            return 0, [color] * lit + [dark] * (count - lit)
    raise ValueError(f"{request.verb} does not paint")


class Canvas:
    """Colours go in and come out in the direction of their span."""

    def __init__(self, pixels: int) -> None:
        self.data = bytearray(3 * pixels)

    def read(self, span: Span) -> list[Color]:
        """Return the colours of some pixels."""
        colors = as_colors(self.data[3 * span.start : 3 * span.end])
        return colors[::-1] if span.reversed else colors

    def write(self, span: Span, colors: list[Color]) -> None:
        """Set the colour of every pixel of `span`."""
        ordered = colors[::-1] if span.reversed else colors
        self.data[3 * span.start : 3 * span.end] = b"".join(map(bytes, ordered))

    def paint(self, light: Span, request: Request) -> Span:
        """Do as the device does with a request to `light`, and return the pixels it covers."""
        start, colors = _drawn(request, light.count)
        first = light.end - start - len(colors) if light.reversed else light.start + start
        self.write(covered := Span(first, len(colors), light.reversed), colors)
        return covered


def gaps(pixels: int, spans: Iterable[Span]) -> list[Span]:
    """Return the runs of a string's pixels that lie outside `spans`."""
    runs, start = [], 0
    for span in [*sorted(spans, key=lambda span: span.start), Span(pixels, 0)]:
        if span.start > start:
            runs.append(Span(start, span.start - start))
        start = span.end
    return runs
