"""TM512BCE, from Titan Micro's datasheet."""

from itertools import pairwise
from typing import ClassVar

import numpy as np

from .base import Chips, Frame, Line

_SECOND_NS = 1_000_000_000
_BIT_NS = (1000, 5000)
_BREAK_NS = 88_000
_MOST_SLOTS = 4096
_GAMMA = 2.2
# The datasheet says only that bit times are the same. This is DMX512's own tolerance.
_RATE_ERROR = 0.02


class DmxLine(Line):
    """Finds the rate from each start code, as the chip does. All before a break is ignored."""

    def _decode(self, times, levels, end_ns):
        # No slot is low for longer than nine of the slowest bits, so the rest must be breaks.
        longest_ns = 9 * _BIT_NS[1] * (1 + _RATE_ERROR) + self.tolerance_ns
        breaks = np.flatnonzero(~levels[:-1] & (np.diff(times) > longest_ns))
        if not len(breaks):
            return [], 0
        falls, rises = times[breaks], times[breaks + 1]
        self._check("break", rises - falls, falls, _BREAK_NS, _SECOND_NS)
        self._check("break to break", np.diff(falls), falls[1:], 4_096_000, _SECOND_NS)
        frames = [self._packet(times[before + 1 : after + 1]) for before, after in pairwise(breaks)]
        return frames, breaks[-1]

    def _packet(self, times):
        """`times` runs from the end of one break to the start of the next."""
        if len(times) < 4:
            self._fail(times[0], "a packet has no start code")
        self._check("mark after break", times[1] - times[0], times[0], 8000, _SECOND_NS)
        edges, next_break = times[1:-1], times[-1]
        # A zero start code is nine low bits. Any other gives a bit time that fits nothing after it.
        bit_ns = (edges[1] - edges[0]) / 9
        self._check("bit time", bit_ns, edges[0], *_BIT_NS)

        falls = edges[::2]
        following = np.searchsorted(falls, falls + 9.5 * bit_ns).tolist()
        chosen = [0]
        while following[chosen[-1]] < len(falls):
            chosen.append(following[chosen[-1]])
        starts = falls[chosen]
        self._check_slots(edges, starts, bit_ns, next_break)

        end_ns = round(starts[-1] + 11 * bit_ns)
        self._check("packet", end_ns - starts[0], starts[0], 1_024_000, _SECOND_NS)
        if len(starts) - 1 > _MOST_SLOTS:
            self._fail(starts[0], f"a packet has {len(starts) - 1} slots; the limit is 4096")
        middles = starts[1:, None] + (np.arange(8) + 1.5) * bit_ns
        bits = np.searchsorted(edges, middles) % 2 == 0
        return Frame(int(starts[0]), end_ns, np.packbits(bits, bitorder="little").tobytes())

    def _check_slots(self, edges, starts, bit_ns, next_break):
        offsets = edges - starts[np.searchsorted(starts, edges, side="right") - 1]
        places = np.rint(offsets / bit_ns)
        slack_ns = places * bit_ns * _RATE_ERROR + 2 * self.tolerance_ns + 1
        if (astray := np.abs(offsets - places * bit_ns) > slack_ns).any():
            self._fail(edges[np.argmax(astray)], "a slot's bit time differs from the start code's")
        if (late := places > 9).any():
            self._fail(edges[np.argmax(late)], "a stop bit is low")
        lengths = np.diff(starts, append=next_break)
        least_ns = 11 * bit_ns * (1 - _RATE_ERROR) - self.tolerance_ns
        if (short := lengths < least_ns).any():
            self._fail(starts[np.argmax(short)], "a slot has less than two stop bits")


class TM512BCE(Chips):
    """Chips in parallel on a bus, each reading three slots from its own address.

    The addresses are `start`, `start + step` and so on, unless they are listed.
    """

    chip_ma = 4.0
    regulator_volts = 5.2
    supply_ohms: ClassVar = {12: 750, 24: 2000}

    def __init__(
        self,
        pixels,
        order="RGB",
        *,
        start=1,
        step=3,
        addresses=None,
        current_ma=18.0,
        signal="data",
        **line,
    ):
        self.lines = [DmxLine(signal, **line)]
        self.current_ma = current_ma
        self._slots = np.array(addresses or start + step * np.arange(pixels))[:, None] + [-1, 0, 1]
        super().__init__(pixels, order)

    def lose_power(self, until_ns):
        super().lose_power(until_ns)
        # The power-on self-test lights the third output, OUTB.
        self._levels[:, 2] = 255

    def _latch(self, frame):
        slots = np.frombuffer(frame.data, np.uint8)
        sent = self._slots < len(slots)
        self._levels[sent] = slots[self._slots[sent]]
        return self._state(frame, self.current_ma, (self._levels / 255) ** _GAMMA * self.current_ma)
