"""Generates a string's Layout: the tables in flash that engine_layout.h describes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import esphome.codegen as cg
from esphome.const import CONF_WIDTH

from . import layout
from .chips import OUTPUTS
from .classes import ns
from .const import CONF_CHANNEL_COLORS, CONF_MATRIX
from .drivers import part_id, struct, table
from .layout import Chip
from .strings import String, chip_count

_GAP, _LISTED, _NO_CHIP = 0, -128, 0xFFFF
_RUN_BYTES, _LISTED_BYTES = 6, 2
# A run of this many pixels is smaller than their list, even between two lists.
_LONG_RUN = 2 * _RUN_BYTES // _LISTED_BYTES + 1


@dataclass
class _Run:
    """`offsets` has where each pixel's chip is in the frame, or _NO_CHIP."""

    offsets: list[int]
    step: int
    colors: str

    def take(self, offset: int, colors: str) -> bool:
        """Add the next pixel, and return True, if it goes on in the same way."""
        step = offset - self.offsets[-1]
        is_free = len(self.offsets) == 1 and self.step != _GAP and _LISTED < step < -_LISTED
        if colors != self.colors or not (is_free or step == self.step):
            return False
        self.offsets.append(offset)
        self.step = step
        return True


def _even_runs(pixels: Sequence[Chip | None], colors: str) -> list[_Run]:
    runs: list[_Run] = []
    for chip in pixels:
        # A gap has the colours of what is before it, so that it can be in one list with that.
        offset, colors = (chip.number * OUTPUTS, chip.colors) if chip else (_NO_CHIP, colors)
        if not (runs and runs[-1].take(offset, colors)):
            runs.append(_Run([offset], OUTPUTS if chip else _GAP, colors))
    return runs


def _smallest(runs: list[_Run]) -> Iterator[_Run]:
    """Short runs that follow each other become one list, where that takes less flash."""
    for (is_long, colors), group in groupby(
        runs, lambda run: (len(run.offsets) >= _LONG_RUN, run.colors)
    ):
        together = list(group)
        offsets = [offset for run in together for offset in run.offsets]
        if is_long or _RUN_BYTES * len(together) < _RUN_BYTES + _LISTED_BYTES * len(offsets):
            yield from together
        else:
            yield _Run(offsets, _LISTED, colors)


def _reordering(colors: str, usual: str) -> list[int]:
    return [sum(usual.index(color) << 2 * byte for byte, color in enumerate(colors))]


def _batches(pixels: Sequence[Chip | None], chips: int, usual: str) -> Iterator[list[Any]]:
    colors_of = dict(chip for chip in pixels if chip)
    for colors, group in groupby(range(chips), lambda number: colors_of.get(number, usual)):
        numbers = list(group)
        yield [[numbers[0], len(numbers)], _reordering(colors, usual)]


def new_layout(string: String, driver: Any) -> Any:
    """Return the Layout, and tell a TM1829's driver of its batches."""
    config = string.config
    usual, chips, pixels = config[CONF_CHANNEL_COLORS], chip_count(config), layout.pixels_of(config)
    fields = {
        "pixels": len(pixels),
        "chips": chips,
        "width": config.get(CONF_MATRIX, {}).get(CONF_WIDTH, 0),
    }
    if pixels == [Chip(number, usual) for number in range(chips)]:
        return struct("Layout", **fields)

    rows, end = [], 0
    listed: list[int] = []
    for run in _smallest(_even_runs(pixels, usual)):
        end += len(run.offsets)
        first = len(listed) if run.step == _LISTED else run.offsets[0]
        rows.append([end, first, run.step, _reordering(run.colors, usual)])
        listed += run.offsets if run.step == _LISTED else ()
    fields["runs"] = table(string, "runs", ns.struct("Layout::Run"), rows)
    if listed:
        fields["listed"] = table(string, "listed", cg.uint16, listed)
    if any(chip and chip.colors != usual for chip in pixels):
        batches = list(_batches(pixels, chips, usual))
        fields["batches"] = table(string, "batches", ns.struct("Batch"), batches)
        if string.chip.current_from_data:
            room = part_id(string, "current_frame", None)
            cg.add(cg.RawStatement(f"static uint8_t {room}[{chips * OUTPUTS}];"))
            cg.add(driver.set_batches(fields["batches"], cg.RawExpression(str(room))))
    return struct("Layout", **fields)
