"""Reads one-bit signals from a Value Change Dump, which may still be growing."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

_BLOCK_BYTES = 1 << 22
_UNIT_FS = {"s": 10**15, "ms": 10**12, "us": 10**9, "ns": 10**6, "ps": 10**3, "fs": 1}
_HEADER_END = re.compile(rb"\$enddefinitions\s+\$end")
_NOT_CHANGES = re.compile(rb"(?<!\S)(\$comment\s.*?\$end|\$dump[a-z]+|\$end)", re.DOTALL)
_VECTOR = re.compile(rb"(?<!\S)[bBrR]\S*(\S)\s+(\S+)")


class VcdError(Exception):
    """The file is not a trace that can be read."""


@dataclass(frozen=True)
class Edges:
    """A stretch of a trace: for each signal, when it was set and to which level."""

    signals: dict[str, tuple[np.ndarray, np.ndarray]]
    end_ns: int


class Reader:
    """Each call to `read` goes on where the last one stopped.

    Times are in nanoseconds. They are those of `time.monotonic_ns` if the file says when it
    started, as the firmware's does.
    """

    def __init__(self, path: Path, *, growing: bool = True):
        self.start_ns = 0
        self.names: dict[str, bytes] = {}
        self._file = path.open("rb")
        self._growing = growing
        self._rest = b""
        self._tick_fs = 0
        self._tick = 0

    def close(self):
        self._file.close()

    def read(self) -> Iterator[Edges]:
        while block := self._file.read(_BLOCK_BYTES):
            self._rest += block
            if self._tick_fs or self._read_header():
                # The writer may be in the middle of a line.
                lines, _, self._rest = self._rest.rpartition(b"\n")
                yield self._parse(lines)
        if not self._growing:
            if not self._tick_fs:
                raise VcdError("not a VCD file: it has no $enddefinitions")
            lines, self._rest = self._rest, b""
            yield self._parse(lines)

    def _read_header(self):
        if not (end := _HEADER_END.search(self._rest)):
            return False
        header = self._rest[: end.start()].decode(errors="replace")
        self._rest = self._rest[end.end() :]
        if not (scale := re.search(r"\$timescale\s+(\d+)\s*([munpf]?s)\s", header)):
            raise VcdError("the file has no $timescale")
        self._tick_fs = int(scale[1]) * _UNIT_FS[scale[2]]
        if start := re.search(r"\$comment\s+start_ns\s+(\d+)", header):
            self.start_ns = int(start[1])
        for code, name in re.findall(r"\$var\s+\S+\s+1\s+(\S+)\s+(.*?)\s+\$end", header):
            self.names[name] = code.encode()
        return True

    def _parse(self, lines):
        if b"$" in lines:
            lines = _NOT_CHANGES.sub(b"", lines)
        if any(letter in lines for letter in b"bBrR"):
            lines = _VECTOR.sub(rb"\1\2", lines)
        text = np.frombuffer(b" " + lines + b" " * 32, np.uint8)
        bounds = np.flatnonzero(np.diff(text > ord(" "))) + 1
        starts, lengths = bounds[::2], bounds[1::2] - bounds[::2]
        first = text[starts]

        is_time = first == ord("#")
        ticks = np.append(self._tick, _numbers(text, starts[is_time] + 1, lengths[is_time] - 1))
        if (np.diff(ticks) < 0).any():
            raise VcdError(f"time runs backwards after #{ticks[np.argmax(np.diff(ticks) < 0)]}")
        self._tick = ticks[-1]
        times = self.start_ns + self._nanoseconds(ticks)
        time_index = np.cumsum(is_time)

        is_level = (first == ord("0")) | (first == ord("1"))
        signals = {}
        for name, code in self.names.items():
            mine = is_level & (lengths == len(code) + 1)
            for place, letter in enumerate(code, 1):
                mine &= text[starts + place] == letter
            signals[name] = times[time_index[mine]], first[mine] == ord("1")
        return Edges(signals, int(times[-1]))

    def _nanoseconds(self, ticks):
        if self._tick_fs % _UNIT_FS["ns"] == 0:
            return ticks * (self._tick_fs // _UNIT_FS["ns"])
        return np.rint(ticks * (self._tick_fs / _UNIT_FS["ns"])).astype(np.int64)


def _numbers(text, starts, lengths):
    """Parses many decimal numbers at once, a column of digits at a time."""
    numbers = np.zeros(len(starts), np.int64)
    for length in np.flatnonzero(np.bincount(lengths)):
        chosen = lengths == length
        places = starts[chosen]
        values = np.zeros(len(places), np.int64)
        for column in range(length):
            digits = text[places + column] - np.uint8(ord("0"))
            if (digits > 9).any():
                raise VcdError("a timestamp is not a whole number")
            values = values * 10 + digits
        numbers[chosen] = values
    return numbers
