"""Pictures stay as the protocol writes them: base64, in which each pixel is four characters."""

import base64
import zlib
from array import array
from collections.abc import Iterable

from .models import Color, Span


def encode(colors: Iterable[Color]) -> str:
    """Return colours as a picture."""
    return base64.b64encode(b"".join(map(bytes, colors))).decode()


def decode(picture: str) -> list[Color]:
    """Return a picture's colours."""
    data = base64.b64decode(picture)
    return list(zip(data[0::3], data[1::3], data[2::3], strict=True))


def id_of(picture: str) -> int:
    """Return the id that a device gives these pixels when they are painted."""
    return min(max(zlib.crc32(base64.b64decode(picture)), 1), 2**32 - 2)


def stretched(picture: str, count: int) -> str:
    """Return the picture for a light of another length. Edges stay sharp."""
    if (own := len(picture) // 4) == count:
        return picture
    pixels = array("I", picture.encode())
    taken = array("I", [pixels[(2 * pixel + 1) * own // (2 * count)] for pixel in range(count)])
    return taken.tobytes().decode()


def cut(picture: str, pixels: int, span: Span) -> str:
    """Return a zone's share, in its direction, of a picture along a string of `pixels`."""
    share = stretched(picture, pixels)[4 * span.start : 4 * span.end]
    return array("I", share.encode())[::-1].tobytes().decode() if span.reversed else share
