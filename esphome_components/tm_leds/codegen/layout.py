"""The keys `layout` and `matrix`: their checks, and the chip that they give each pixel."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import esphome.config_validation as cv
from esphome.const import CONF_HEIGHT, CONF_NUM_LEDS, CONF_WIDTH

from . import ranges, units
from .const import (
    CONF_CHANNEL_COLORS,
    CONF_CHIPS,
    CONF_FIRST,
    CONF_GAP,
    CONF_LAYOUT,
    CONF_LINES,
    CONF_MATRIX,
    CONF_NUM_CHIPS,
    CONF_SERPENTINE,
    MAX_PIXELS,
)
from .strings import Config, chip_count

_CORNERS = ("top_left", "top_right", "bottom_left", "bottom_right")
_FORMS = "Write a chip such as 21, a range such as 0-19, 'gap: 4', or 'chips: 50-59'."
_LEDMAP = 'WLED\'s ledmap.json looks like {"map": [0, 1, -1, 2]}.'


class Chip(NamedTuple):
    """A pixel's chip: its number along the wire, and its colour order."""

    number: int
    colors: str


def channel_colors(value: Any) -> str:
    order = str(value).strip().upper()
    if sorted(order) != sorted("RGB"):
        raise cv.Invalid(
            f"'{value}' is no order of these chips' three outputs. "
            "Write R, G and B once each, such as RGB or BRG."
        )
    return order


def _side(name: str) -> Any:
    return units.whole_number(name, 1, MAX_PIXELS)


MATRIX_SCHEMA = cv.Schema(
    {
        cv.Required(CONF_WIDTH): _side(CONF_WIDTH),
        cv.Optional(CONF_HEIGHT): _side(CONF_HEIGHT),
        cv.Optional(CONF_FIRST, default=_CORNERS[0]): cv.All(
            cv.string,
            lambda corner: corner.replace("-", "_"),
            cv.one_of(*_CORNERS, lower=True, space="_"),
        ),
        cv.Optional(CONF_LINES, default="rows"): cv.one_of("rows", "columns", lower=True),
        cv.Optional(CONF_SERPENTINE, default=True): cv.boolean,
    }
)


def _chips_of(entry: Any) -> range:
    if (ends := ranges.ends_of(entry)) is None:
        raise cv.Invalid(f"Cannot read {ranges.shown(entry)}. {_FORMS}")
    return ranges.between(*ends)


def _read(entry: Any) -> Iterator[Config]:
    """Yield an entry as `gap`, or as `chips` that are ranges, perhaps with `channel_colors`."""
    if not isinstance(entry, dict):
        for each in ranges.entries_of(entry):
            # A ledmap's mark for a pixel with no chip.
            yield {CONF_GAP: 1} if str(each).strip() == "-1" else {CONF_CHIPS: _chips_of(each)}
    elif entry.keys() == {CONF_GAP}:
        yield {CONF_GAP: units.whole_number(CONF_GAP, 0, MAX_PIXELS)(entry[CONF_GAP])}
    elif entry.keys() - {CONF_CHANNEL_COLORS} == {CONF_CHIPS}:
        own = {key: channel_colors(entry[key]) for key in entry.keys() - {CONF_CHIPS}}
        for each in ranges.entries_of(entry[CONF_CHIPS]):
            yield {CONF_CHIPS: _chips_of(each), **own}
    else:
        raise cv.Invalid(f"Cannot read {ranges.shown(entry)}. {_FORMS}")


def _written(entry: Config) -> Any:
    """The one way to write it, so that the output of `esphome config` is valid input."""
    if CONF_GAP in entry:
        return entry
    chips = ranges.written(entry[CONF_CHIPS])
    return {**entry, CONF_CHIPS: chips} if CONF_CHANNEL_COLORS in entry else chips


def _checked(entries: list[Any], chips: int, path: list[str]) -> list[Any]:
    def name(index: int) -> str:
        return f"entry {index + 1} of '{path[-1]}', {ranges.shown(entries[index])}"

    checked: list[Any] = []
    users: dict[int, int] = {}
    pixels = 0
    for index, typed in enumerate(entries):
        try:
            read = list(_read(typed))
        except cv.Invalid as err:
            raise cv.Invalid(f"In entry {index + 1} of '{path[-1]}': {err.msg}", path) from err
        for entry in read:
            numbers = entry.get(CONF_CHIPS, ())
            if numbers and (highest := max(numbers[0], numbers[-1])) >= chips:
                raise cv.Invalid(
                    f"Chip {highest} is past the end in {name(index)}. Chips count from 0, so "
                    f"the last of {chips} is {chips - 1}. Correct the entry, or raise 'num_leds'.",
                    path,
                )
            for number in numbers:
                if number in users:
                    raise cv.Invalid(
                        f"Chip {number} is used twice: in {name(users[number])}, and in "
                        f"{name(index)}. A chip shows one pixel, so take it out of one of them.",
                        path,
                    )
                users[number] = index
            pixels += entry.get(CONF_GAP, len(numbers))
            checked.append(_written(entry))
    if not users:
        raise cv.Invalid(f"This names no chip, so nothing could light. {_FORMS}", path)
    if pixels > MAX_PIXELS:
        raise cv.Invalid(
            f"With its gaps this makes {pixels} pixels, and a string has at most {MAX_PIXELS}. "
            "Shorten the gaps.",
            path,
        )
    return checked


def _from_ledmap(config: Config, chips: int) -> Config:
    """Its pixels run row by row already."""
    ledmap = config[CONF_LAYOUT]
    if not isinstance(ledmap.get("map"), list):
        raise cv.Invalid(
            f"This is not a ledmap, since it has no list called 'map'. {_LEDMAP} "
            "For a layout of your own, begin each entry with a dash.",
            [CONF_LAYOUT],
        )
    listed = [-1 if isinstance(each, int) and each < 0 else each for each in ledmap["map"]]
    config = {**config, CONF_LAYOUT: _checked(listed, chips, [CONF_LAYOUT, "map"])}
    with cv.prepend_path([CONF_LAYOUT]):
        # WLED takes 0 for a side that is not given.
        width, height = (
            _side(key)(ledmap[key]) if ledmap.get(key) else 0 for key in (CONF_WIDTH, CONF_HEIGHT)
        )
    if not (width or height):
        return config
    if CONF_MATRIX in config:
        raise cv.Invalid("The ledmap is a matrix's already. Remove 'matrix'.", [CONF_MATRIX])
    width = width or max(len(listed) // height, 1)
    matrix = MATRIX_SCHEMA({CONF_WIDTH: width, CONF_SERPENTINE: False})
    _check_sides(width, height, len(listed), [CONF_LAYOUT], "the ledmap's")
    return config if width == len(listed) else {**config, CONF_MATRIX: matrix}


def _check_sides(width: int, height: int, pixels: int, path: list[str], whose: str) -> None:
    if pixels % width:
        fitting = [side for side in range(1, pixels + 1) if pixels % side == 0]
        nearest = sorted(sorted(fitting, key=lambda side: abs(side - width))[:2])
        raise cv.Invalid(
            f"A width of {width} does not divide {whose} {pixels} pixels into whole rows. Give a "
            f"width that does, such as {' or '.join(map(str, nearest))}, or fill the last row "
            f"with a gap of {-pixels % width}.",
            path,
        )
    if height and width * height != pixels:
        raise cv.Invalid(
            f"A width of {width} gives {whose} {pixels} pixels a height of {pixels // width}, not "
            f"{height}. Correct one of them, or remove 'height'.",
            path,
        )


def validate(config: Config) -> Config:
    """Check both keys against the number of chips."""
    chips = chip_count(config)
    if isinstance(layout := config.get(CONF_LAYOUT), dict) and CONF_CHIPS not in layout:
        config = _from_ledmap(config, chips)
    elif isinstance(layout, str) and layout.strip().endswith(".json"):
        raise cv.Invalid(f"To read a file, write 'layout: !include {layout}'.", [CONF_LAYOUT])
    elif CONF_LAYOUT in config:
        entries = ranges.entries_of([] if layout is None else layout)
        config = {**config, CONF_LAYOUT: _checked(entries, chips, [CONF_LAYOUT])}
    pixels = pixel_count(config)
    if matrix := config.get(CONF_MATRIX):
        sides = matrix[CONF_WIDTH], matrix.get(CONF_HEIGHT, 0)
        _check_sides(*sides, pixels, [CONF_MATRIX], "the string's")
    if pixels != chips:
        # ESPHome's partitions would take `num_leds` for the number of pixels.
        config = {key: value for key, value in config.items() if key != CONF_NUM_LEDS}
        config[CONF_NUM_CHIPS] = chips
    return config


def _along_layout(config: Config) -> list[Chip | None]:
    pixels: list[Chip | None] = []
    for typed in config.get(CONF_LAYOUT) or [f"0-{chip_count(config) - 1}"]:
        for entry in _read(typed):
            colors = entry.get(CONF_CHANNEL_COLORS) or config[CONF_CHANNEL_COLORS]
            pixels += [None] * entry.get(CONF_GAP, 0)
            pixels += (Chip(number, colors) for number in entry.get(CONF_CHIPS, ()))
    return pixels


def pixel_count(config: Config) -> int:
    """With the gaps, and without the chips that stay dark."""
    return len(_along_layout(config))


def pixels_of(config: Config) -> list[Chip | None]:
    """Each pixel's chip, or None for a gap."""
    along = _along_layout(config)
    if (matrix := config.get(CONF_MATRIX)) is None:
        return along
    width: int = matrix[CONF_WIDTH]
    height = len(along) // width
    by_rows = matrix[CONF_LINES] == "rows"
    length = width if by_rows else height

    def chip_at(column: int, row: int) -> Chip | None:
        column = column if matrix[CONF_FIRST].endswith("left") else width - 1 - column
        row = row if matrix[CONF_FIRST].startswith("top") else height - 1 - row
        line, place = (row, column) if by_rows else (column, row)
        turns_back = matrix[CONF_SERPENTINE] and line % 2
        return along[line * length + (length - 1 - place if turns_back else place)]

    return [chip_at(column, row) for row in range(height) for column in range(width)]
