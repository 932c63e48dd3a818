"""TM1934, from Titan Micro's datasheet V1.0."""

from typing import ClassVar

import numpy as np

from .base import Chips
from .pulses import PulseLine, Timing, packets

TIMING = Timing(False, (310, 410), (650, 1000), (1250, 2500), reset_ns=200_001, byte_gap_ns=50_000)
_OUTPUT_MA = 15.0


class TM1934(Chips):
    """A cascade in which each chip's backup input, FDI, hears the previous chip's input, DI.

    `backup` names the signal on the first chip's FDI. Set `cut` to break the line to its DI, and
    add pixel numbers to `dead` for chips that neither light nor forward.
    """

    chip_ma = 1.2
    regulator_volts = 5.5
    supply_ohms: ClassVar = {12: 1500, 24: 2400}

    def __init__(
        self, pixels, order="RGB", *, signal="data", backup=None, backup_inverted=None, **line
    ):
        self.lines = [PulseLine(TIMING, signal, **line)]
        if backup:
            polarity = {} if backup_inverted is None else {"inverted": backup_inverted}
            self.lines.append(PulseLine(TIMING, backup, **line | polarity))
        self.cut = False
        self.dead = set()
        super().__init__(pixels, order)

    def _frames(self, edges):
        data, *backup = (line.feed(edges) for line in self.lines)
        if not self.cut:
            return data
        return backup[0] if backup else []

    def _latch(self, frame):
        heard = packets(frame)
        # Each input is the number of the first packet that reaches it, or None for silence.
        di, fdi = (None, 0) if self.cut else (0, None)
        kept = np.full(self.pixels, len(heard))
        for chip in range(self.pixels):
            if chip in self.dead or (di is None and fdi is None):
                do = None
            else:
                # The first packet on FDI is the previous chip's.
                kept[chip] = fdi + 1 if di is None else di
                do = kept[chip] + 1
            di, fdi = do, di
        reached = kept < len(heard)
        self._levels[reached] = heard[kept[reached]]
        self._levels[list(self.dead)] = 0
        return self._state(frame, _OUTPUT_MA, self._levels / 255 * _OUTPUT_MA)
