"""Follows a light's trace through a chip model."""

import asyncio
import inspect
import time
from pathlib import Path

from tests.models import Chips, Reader, State

TIMEOUT_S = 20
_POLL_S = 0.01


async def eventually(probe, *, seconds=TIMEOUT_S, describe=lambda: ""):
    """Call `probe`, awaiting it if need be, until it gives something true, and return that."""
    deadline = time.monotonic() + seconds
    while True:
        expired = time.monotonic() > deadline
        result = probe()
        if result := await result if inspect.isawaitable(result) else result:
            return result
        assert not expired, f"still not so after {seconds} s. {describe()}"
        await asyncio.sleep(_POLL_S)


class Wire:
    """The chips on one pin. Every frame is checked against the datasheet as it is read.

        await wire.shows((255, 0, 0))  # Every pixel; or a list with a colour for each.
        await wire.until(lambda state: state.lit == [3, 4] and state.draw_ma < 900)
        began = time.monotonic_ns()
        ...
        assert max(state.draw_ma for state in wire.since(began)) < 900

    Colours are the bytes that the chips hold, so they are after gamma, and a TM1829's first
    output stops at 254. The chips keep their state when the firmware restarts, as real ones do.
    """

    def __init__(self, path: Path, chips: Chips):
        self.path = path
        self.chips = chips
        self._states: list[State] = []
        self._reader = None
        self._inode = None

    def close(self):
        if self._reader:
            self._reader.close()

    @property
    def states(self) -> list[State]:
        """Every state latched so far."""
        self._read()
        try:
            inode = self.path.stat().st_ino
        except FileNotFoundError:
            return self._states
        # The open file keeps its inode from being used again, so a new one means a new start.
        if inode != self._inode:
            self.close()
            self._reader, self._inode = Reader(self.path), inode
            for line in self.chips.lines:
                line.restart()
            self._read()
        return self._states

    def since(self, time_ns: int) -> list[State]:
        """The states from frames that started at or after a `time.monotonic_ns`."""
        return [state for state in self.states if state.frame.start_ns >= time_ns]

    def forget(self):
        """Keep only the latest state, so that a long run does not fill the memory."""
        del self.states[:-1]

    def lose_power(self) -> int:
        """Switch the string alone off and on again, and return when."""
        now_ns = max([time.monotonic_ns(), *(state.time_ns for state in self.states[-1:])])
        self.chips.lose_power(now_ns)
        self._states.clear()
        return now_ns

    async def until(self, wanted, *, seconds=TIMEOUT_S) -> State:
        """Wait until `wanted` holds for the latest state, and return it."""
        return await eventually(
            lambda: next(filter(wanted, self.states[-1:]), None),
            seconds=seconds,
            describe=self._describe,
        )

    async def passes(self, wanted, since_ns: int, *, seconds=TIMEOUT_S) -> State:
        """Wait for the first state after `since_ns` for which `wanted` holds, however brief."""
        return await eventually(
            lambda: next(filter(wanted, self.since(since_ns)), None),
            seconds=seconds,
            describe=self._describe,
        )

    async def shows(self, colours, *, within=0, seconds=TIMEOUT_S) -> State:
        """Wait until no byte is further than `within` from `colours`."""
        return await self.until(
            lambda state: (abs(state.levels.astype(int) - colours) <= within).all(), seconds=seconds
        )

    async def record(self, seconds: float) -> list[State]:
        """Return the states from now until the first one that is `seconds` away."""
        began_ns = time.monotonic_ns()
        end_ns = began_ns + seconds * 1e9
        await self.until(lambda state: state.frame.start_ns >= end_ns, seconds=seconds + TIMEOUT_S)
        return self.since(began_ns)

    def _read(self):
        if self._reader:
            for edges in self._reader.read():
                states = self.chips.feed(edges)
                self._states += states
                for state in states:
                    self._verify(state)

    def _verify(self, state):
        """Raise if a state breaks a promise that goes beyond the datasheet."""

    def _describe(self):
        return f"{self.path.stem} shows {self._states[-1] if self._states else 'nothing yet'}"
