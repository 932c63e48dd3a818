"""The single-wire code: a bit is a short or a long pulse, and a long pause is a reset."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .base import Frame, Line


@dataclass(frozen=True)
class Timing:
    idle_high: bool
    zero_ns: tuple[int, int]
    one_ns: tuple[int, int]
    period_ns: tuple[int, float]
    reset_ns: int
    """The shortest pause that is sure to be a reset."""
    byte_gap_ns: float = math.inf
    """The longest pause between two bytes that is sure not to be one."""


class PulseLine(Line):
    """With `mid_frame`, the recording may begin anywhere: all before its first reset is skipped.

    With `cut_short`, a frame may end inside a packet, which is then lost.
    """

    def __init__(self, timing: Timing, signal: str, *, mid_frame=False, cut_short=False, **options):
        self.timing = timing
        self._cut_short = cut_short
        self._mid_frame = mid_frame
        super().__init__(signal, **options)

    def restart(self):
        super().restart()
        self._in_step = False

    def _decode(self, times, levels, end_ns):
        idle = levels == self.timing.idle_high
        lengths = np.diff(times, append=end_ns)
        resets = np.flatnonzero(idle & (lengths >= self.timing.reset_ns - self.tolerance_ns))
        if not self._in_step and not self._mid_frame:
            first_pulse = np.argmax(~idle)
            if not idle[first_pulse] and not (len(resets) and resets[0] < first_pulse):
                self._fail(times[first_pulse], "no reset before the first pulse")
        if not len(resets):
            return [], 0
        self._in_step = True
        ended = resets[resets < len(times) - 1]
        self._check("reset", lengths[ended], times[ended], self.timing.reset_ns)
        frames = [self._frame(times[before + 1 : after + 1]) for before, after in pairwise(resets)]
        return frames, resets[-1]

    def _frame(self, times):
        timing = self.timing
        starts, ends = times[::2], times[1::2]
        widths, periods = ends - starts, np.diff(starts)
        ones = widths > (timing.zero_ns[1] + timing.one_ns[0]) / 2
        self._check("0 pulse", widths[~ones], starts[~ones], *timing.zero_ns)
        self._check("1 pulse", widths[ones], starts[ones], *timing.one_ns)

        is_gap = (np.arange(1, len(starts)) % 8 == 0) & (periods > timing.period_ns[1])
        gaps = starts[1:] - ends[:-1]
        self._check("bit period", periods[~is_gap], starts[:-1][~is_gap], *timing.period_ns)
        self._check("gap between bytes", gaps[is_gap], ends[:-1][is_gap], 0, timing.byte_gap_ns)
        if len(ones) % 24 and not self._cut_short:
            self._fail(starts[0], f"a frame of {len(ones)} bits is not whole 24-bit packets")
        data = np.packbits(ones[: len(ones) // 24 * 24]).tobytes()
        return Frame(int(starts[0]), int(ends[-1]) + timing.reset_ns, data)


def packets(frame: Frame) -> np.ndarray:
    return np.frombuffer(frame.data, np.uint8).reshape(-1, 3)
