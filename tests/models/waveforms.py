"""Makes waveforms, good and bad, for testing the models. A waveform is a list of (level, ns)."""

from contextlib import closing

from . import Reader


def pulses(data, *, idle, zero, one, period, reset=300_000):
    """One single-wire frame and its reset."""
    waveform = []
    for bit in "".join(f"{byte:08b}" for byte in bytes.fromhex(data)):
        width = one if bit == "1" else zero
        waveform += [(1 - idle, width), (idle, period - width)]
    waveform[-1] = (idle, reset)
    return waveform


def tm1829(*frames, **timing):
    timing = {"idle": 1, "zero": 300, "one": 800, "period": 1250} | timing
    return [(1, 500_000), *(part for data in frames for part in pulses(data, **timing))]


def tm1934(*frames, **timing):
    timing = {"idle": 0, "zero": 360, "one": 720, "period": 1250} | timing
    return [(0, 500_000), *(part for data in frames for part in pulses(data, **timing))]


def slot(value, bit=4000, stop_bits=2):
    return [(0, bit), *((value >> place & 1, bit) for place in range(8)), (1, stop_bits * bit)]


def dmx(slots, *, bit=4000, space=100_000, mark=12_000, after=4_000_000, code=0, tail=(), gap=0):
    """A packet between two breaks. `tail` follows its last slot."""
    body = [part for value in (code, *slots) for part in (*slot(value, bit), (1, gap))]
    return [(1, 50_000), (0, space), (1, mark), *body, *tail, (1, after), (0, space), (1, 10_000)]


def vcd(**signals):
    changes, end = [], 0
    for code, waveform in zip("!#", signals.values(), strict=False):
        now = 0
        for level, length in waveform:
            if length:
                changes.append((now, f"{level}{code}"))
                now += length
        end = max(end, now)
    names = (f"$var wire 1 {code} {name} $end" for code, name in zip("!#", signals, strict=False))
    body = (f"#{now}\n{change}" for now, change in sorted(changes))
    return "\n".join(["$timescale 1ns $end", *names, "$enddefinitions $end", *body, f"#{end}\n"])


def decode(chips, path):
    with closing(Reader(path, growing=False)) as reader:
        return [state for edges in reader.read() for state in chips.feed(edges)]
