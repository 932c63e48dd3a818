"""TM1829, from Titan Micro's datasheet V1.4."""

import math
from typing import ClassVar

import numpy as np

from .base import Chips, WireError
from .pulses import PulseLine, Timing, packets

SPEEDS = {
    "low": Timing(True, (150, 450), (600, 1000), (1200, math.inf), reset_ns=140_000),
    "high": Timing(True, (50, 250), (300, 550), (600, math.inf), reset_ns=140_000),
}
_LEAST_MA, _MOST_MA = 10, 41


class TM1829(Chips):
    """A cascade: each chip keeps the first packet after a reset, and applies it at the next."""

    refuses_test_mode = True
    chip_ma = 3.0
    regulator_volts = 5.0
    supply_ohms: ClassVar = {6: 100, 9: 750, 12: 1500, 24: 3900}

    def __init__(self, pixels, order="RGB", *, speed="low", signal="data", **line):
        self.lines = [PulseLine(SPEEDS[speed], signal, **line)]
        super().__init__(pixels, order)

    def lose_power(self, until_ns):
        super().lose_power(until_ns)
        self._current_ma = np.full((self.pixels, 3), np.nan)

    def _latch(self, frame):
        kept = packets(frame)[: self.pixels]
        is_current = kept[:, 0] == 0xFF
        words = kept[is_current, 1].astype(int) << 8 | kept[is_current, 2]
        if self.refuses_test_mode and (words & 1).any():
            chip = np.flatnonzero(is_current)[np.argmax(words & 1)]
            raise WireError(f"at {frame.start_ns} ns: chip {chip} enters test mode")
        fields = words[:, None] >> [11, 6, 1] & 0b11111
        self._current_ma[: len(kept)][is_current] = _LEAST_MA + fields
        self._levels[: len(kept)][~is_current] = kept[~is_current]
        # The power-on current is not published, so assume the worst.
        output_ma = self._levels / 256 * np.nan_to_num(self._current_ma, nan=_MOST_MA)
        return self._state(frame, self._current_ma, output_ma, sets_current=bool(is_current.any()))
