"""What the three models have in common."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .vcd import Edges, VcdError


class WireError(AssertionError):
    """The waveform is outside what the datasheet allows."""


@dataclass(frozen=True)
class Frame:
    """The bytes between two resets, or a DMX packet's slots without its start code."""

    start_ns: int
    latch_ns: int
    data: bytes


@dataclass(frozen=True, eq=False)
class State:
    """What a string shows after a frame. Arrays have a row for each pixel, as red, green, blue."""

    frame: Frame
    levels: np.ndarray
    """The byte that each output holds."""
    current_ma: np.ndarray
    """Each output's constant current; NaN on a TM1829 that has not been told yet."""
    output_ma: np.ndarray
    """Each output's mean current, which its light is proportional to."""
    draw_ma: float
    """The whole string's draw, chips included."""
    sets_current: bool = False

    @property
    def time_ns(self) -> int:
        return self.frame.latch_ns

    @property
    def pixels(self) -> list[tuple[int, int, int]]:
        return [tuple(row) for row in self.levels.tolist()]

    @property
    def lit(self) -> list[int]:
        """The numbers of the pixels that are not dark."""
        return np.flatnonzero(self.levels.any(axis=1)).tolist()

    def __repr__(self):
        return f"State({self.pixels[:40]}, at {self.current_ma[0]} mA, draw {self.draw_ma:.1f} mA)"


class Line:
    """One signal: collects its edges until they make frames, and checks their timing.

    `tolerance_ns` widens every window, for a capture whose samples are that far apart.
    `ranges` holds the least and the greatest value seen of each measurement.
    """

    def __init__(self, signal: str, *, inverted: bool = False, tolerance_ns: int = 0):
        self.signal = signal
        self.tolerance_ns = tolerance_ns
        self.ranges: dict[str, tuple[float, float]] = {}
        self._inverted = inverted
        self.restart()

    def restart(self):
        """Forget the signal so far: the next edges are from another recording."""
        self._times = np.empty(0, np.int64)
        self._levels = np.empty(0, bool)

    def feed(self, edges: Edges) -> list[Frame]:
        if self.signal not in edges.signals:
            raise VcdError(f"no signal '{self.signal}'; the file has {list(edges.signals)}")
        times, levels = edges.signals[self.signal]
        times = np.append(self._times, times)
        levels = np.append(self._levels, levels ^ self._inverted)
        if not len(times):
            return []
        changes = np.append(True, levels[1:] != levels[:-1])
        times, levels = times[changes], levels[changes]
        frames, used = self._decode(times, levels, edges.end_ns)
        self._times, self._levels = times[used:], levels[used:]
        return frames

    def _decode(self, times, levels, end_ns) -> tuple[list[Frame], int]:
        """Return the complete frames, and how many edges are no longer needed."""
        raise NotImplementedError

    def _check(self, name, values_ns, at_ns, least=0, most=math.inf):
        values_ns, at_ns = np.atleast_1d(values_ns), np.atleast_1d(at_ns)
        if not len(values_ns):
            return
        low, high = values_ns.min(), values_ns.max()
        seen = self.ranges.get(name, (low, high))
        self.ranges[name] = min(seen[0], low), max(seen[1], high)
        bad = (values_ns < least - self.tolerance_ns) | (values_ns > most + self.tolerance_ns)
        if bad.any():
            window = f"at least {least:.0f}" if most == math.inf else f"{least:.0f} to {most:.0f}"
            first = np.argmax(bad)
            self._fail(at_ns[first], f"{name} is {values_ns[first]:.0f} ns; it must be {window}")

    def _fail(self, at_ns, what):
        raise WireError(f"{self.signal} at {at_ns} ns: {what}")


class Chips:
    """A string of chips. `order` names the LED on each chip's first, second and third output."""

    chip_ma: float
    """What a dark chip draws by itself."""
    regulator_volts: float
    supply_ohms: ClassVar[dict[int, int]]
    """The resistor that the datasheet puts before VDD, by supply voltage."""
    lines: list[Line]

    def __init__(self, pixels: int, order: str):
        self.pixels = pixels
        self.order = order.upper()
        self._rgb = np.empty((pixels, 3), int)
        self.splice(slice(None), order)
        self.idle_ma = self.chip_ma
        self.lose_power(-math.inf)

    def splice(self, chips, order: str):
        """Give some chips another order."""
        self._rgb[chips] = [order.upper().index(colour) for colour in "RGB"]

    @property
    def is_first_output(self) -> np.ndarray:
        """Whether each chip's red, green and blue LED is on its first output."""
        return self._rgb == 0

    @classmethod
    def idle_ma_at(cls, volts: float) -> float:
        """What a dark pixel draws from a supply: above 5.5 V, all that its resistor passes.

        The datasheets' voltages give figures to 0.1 mA, and others lie on a line between them.
        """
        table = {5.5: cls.chip_ma} | {
            supply: round((supply - cls.regulator_volts) / ohms * 1000, 1)
            for supply, ohms in cls.supply_ohms.items()
        }
        return round(float(np.interp(volts, list(table), list(table.values()))), 3)

    def lose_power(self, until_ns: float):
        """Forget everything, and hear no frame that starts before `until_ns`."""
        self._powered_ns = until_ns
        self._levels = np.zeros((self.pixels, 3), np.uint8)

    def feed(self, edges: Edges) -> list[State]:
        """Return a state for each frame that `edges` completes."""
        frames = self._frames(edges)
        return [self._latch(frame) for frame in frames if frame.start_ns >= self._powered_ns]

    def _frames(self, edges) -> list[Frame]:
        return self.lines[0].feed(edges)

    def _latch(self, frame) -> State:
        raise NotImplementedError

    def _state(self, frame, current_ma, output_ma, *, sets_current=False):
        def by_colour(values):
            return np.take_along_axis(np.broadcast_to(values, self._rgb.shape), self._rgb, axis=1)

        return State(
            frame,
            by_colour(self._levels),
            by_colour(current_ma),
            by_colour(output_ma),
            float(output_ma.sum()) + self.pixels * self.idle_ma,
            sets_current,
        )
