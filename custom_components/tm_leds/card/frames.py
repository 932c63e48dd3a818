"""From the frames of whole strings to those of zones and combined lights."""

from collections.abc import Iterable
from functools import lru_cache

from ..client import Frame, Span
from .facts import COMBINED_GAMMA

_WHOLE = 1000


def cut(frame: Frame, span: Span) -> Frame:
    """Return some of a frame's pixels."""
    colors = frame.colors[3 * span.start : 3 * span.end]
    if span.reversed:
        turned = bytearray(colors[::-1])
        turned[0::3], turned[2::3] = turned[2::3], turned[0::3]
        colors = bytes(turned)
    return Frame(colors, frame.scale)


@lru_cache(256)
def _table(gamma: float, scale: int) -> bytes:
    lights = ((byte / 255) ** gamma * scale / _WHOLE for byte in range(256))
    return bytes(min(round(255 * light ** (1 / COMBINED_GAMMA)), 255) for light in lights)


def joined(length: int, members: Iterable[tuple[Frame, float, Span]]) -> Frame:
    """Return a line from each member's frame, gamma and place. Other pixels are dark."""
    line = bytearray(3 * length)
    for frame, gamma, span in members:
        colors = cut(frame, Span(0, span.count, span.reversed)).colors
        for part, scale in enumerate(frame.scale):
            own = colors[part::3].translate(_table(gamma, scale))
            line[3 * span.start + part : 3 * span.end : 3] = own
    return Frame(bytes(line), (_WHOLE, _WHOLE, _WHOLE))
