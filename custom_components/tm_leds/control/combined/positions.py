"""From paths on a photo to the shapes that the devices take."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from ...client import Shape, requests

type Point = tuple[float, float]
type Path = tuple[Point, ...]
type _Knots = dict[int, Point]

# A member with fewer pixels may have them far apart, as a row of floods does.
_FEW_PIXELS = 32


def _length(paths: Sequence[Path]) -> float:
    return sum(math.dist(*leg) for path in paths for leg in pairwise(path))


def _knots(paths: Sequence[Path], pixels: int) -> _Knots:
    """Return where the first and the last pixel of each straight leg are.

    As on the card, pixels are spread evenly, and none lies between one path and the next.
    """
    if not (pitch := _length(paths) / max(pixels - 1, 1)):
        return {0: paths[0][0]}
    knots, passed, first = {}, 0.0, 0
    for start, end in (leg for path in paths for leg in pairwise(path)):
        if not (length := math.dist(start, end)):
            continue
        last = min(math.floor((passed + length) / pitch + 1e-9), pixels - 1)
        for pixel in (first, last) if first <= last else ():
            share = (pixel * pitch - passed) / length
            knots[pixel] = _between(start, end, share)
        passed, first = passed + length, last + 1
    return _thinned(knots)


def _between(start: Point, end: Point, share: float) -> Point:
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])


def _thinned(knots: _Knots) -> _Knots:
    """Keep the ends, and then the knots that are furthest from where they would be without."""
    pixels = list(knots)
    kept = {0, len(pixels) - 1}

    def error(index: int, before: int, after: int) -> float:
        first, last = pixels[before], pixels[after]
        share = (pixels[index] - first) / (last - first)
        return math.dist(knots[pixels[index]], _between(knots[first], knots[last], share))

    while len(kept) < min(len(pixels), requests.MOST_KNOTS):
        stretches = pairwise(sorted(kept))
        kept.add(max((error(i, a, b), i) for a, b in stretches for i in range(a + 1, b))[1])
    return {pixels[index]: knots[pixels[index]] for index in sorted(kept)}


def shapes(
    line: int, traced: Mapping[str, tuple[Sequence[Path], int]], aspect: float, center: Point | None
) -> dict[str, Shape]:
    """Return each light's shape, from its paths and its number of pixels."""
    lights = {
        light: ([tuple((x * aspect, y) for x, y in path) for path in paths], pixels)
        for light, (paths, pixels) in traced.items()
    }
    knots = {light: _knots(*own) for light, own in lights.items()}
    points = [point for own in knots.values() for point in own.values()]
    middle = [(center[0] * aspect, center[1])] if center else []
    xs, ys = zip(*points, *middle, strict=True)
    left, top, width, height = min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys)

    # A place is as wide as the widest pitch, so that a device paints no more places than pixels.
    lengths = [(_length(paths), pixels) for paths, pixels in lights.values()]
    pitches = [length / (pixels - 1) for length, pixels in lengths if pixels >= _FEW_PIXELS]
    pitches.append(sum(x for x, _ in lengths) / max(sum(x - 1 for _, x in lengths), 1))
    unit = max(max(pitches) / requests.UNITS_PER_PLACE, max(width, height) / requests.MAX_UNITS)
    # With no pitch at all, every light is a dot.
    unit = (
        unit if any(pitches) else max(width, height, 1) / (len(lights) * requests.UNITS_PER_PLACE)
    )

    def in_units(point: Point) -> tuple[int, int]:
        return round((point[0] - left) / unit), round((point[1] - top) / unit)

    hub = in_units(middle[0] if middle else (left + width / 2, top + height / 2))
    # The device rounds each pixel's position down.
    radius = math.ceil(max(math.dist(in_units(point), hub) for point in points)) + 2
    extent = *in_units((left + width, top + height)), *hub, radius
    return {
        light: Shape(0, line, extent, tuple((x, *in_units(point)) for x, point in own.items()))
        for light, own in knots.items()
    }
