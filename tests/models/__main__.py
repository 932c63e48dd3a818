"""Decodes a VCD file, from the host firmware or a logic analyser, as a string of chips would."""

import argparse
import sys
from contextlib import closing
from itertools import groupby
from pathlib import Path

from . import TM512BCE, TM1829, TM1934, Reader, VcdError, WireError

_CHIPS = {"TM1829": TM1829, "TM1934": TM1934, "TM512BCE": TM512BCE}
_OWN_OPTIONS = {"speed": "TM1829", "backup": "TM1934", "start": "TM512BCE", "step": "TM512BCE"}


def _positive(text):
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be 1 or more")
    return int(text)


def _arguments(argv):
    parser = argparse.ArgumentParser(prog="python -m tests.models", description=__doc__)
    add = parser.add_argument
    add("chip", type=str.upper, choices=_CHIPS)
    add("file", type=Path)
    add("--signal", help="the data line's name in the file (default: data, else the first)")
    add("--pixels", type=_positive, help="the string's length (default: as the first frame has)")
    add(
        "--order",
        type=str.upper,
        default="RGB",
        choices=["RGB", "RBG", "GRB", "GBR", "BRG", "BGR"],
        help="channel_colors (default: RGB, which prints bytes in the wire's order)",
    )
    add("--inverted", action="store_true", help="the probe is before an inverting level shifter")
    add(
        "--tolerance",
        type=_positive,
        default=0,
        metavar="NS",
        help="widen each timing window by the capture's sample period: 42 for 24 MHz",
    )
    add("--speed", choices=["low", "high"], help="TM1829 (default: low)")
    add("--backup", metavar="SIGNAL", help="TM1934: check the backup line's timing too")
    add("--start", type=_positive, help="TM512BCE: start_channel (default: 1)")
    add("--step", type=_positive, help="TM512BCE: channel_step (default: 3)")
    arguments = parser.parse_args(argv)
    for option, chip in _OWN_OPTIONS.items():
        if getattr(arguments, option) and arguments.chip != chip:
            parser.error(f"--{option} is only for a {chip}")
    return arguments


def _chips(arguments, signal, pixels):
    options = {name: getattr(arguments, name) for name in _OWN_OPTIONS if getattr(arguments, name)}
    if arguments.chip != "TM512BCE":
        options["mid_frame"] = True
    return _CHIPS[arguments.chip](
        pixels,
        arguments.order,
        signal=signal,
        inverted=arguments.inverted,
        tolerance_ns=arguments.tolerance,
        **options,
    )


def _survey(arguments):
    """Return the data signal's name, and the number of pixels in its first frame."""
    with closing(Reader(arguments.file, growing=False)) as reader:
        line = None
        for edges in reader.read():
            first = "data" if "data" in reader.names else next(iter(reader.names), "data")
            line = line or _chips(arguments, arguments.signal or first, 1).lines[0]
            if frames := line.feed(edges):
                spare = len(frames[0].data) - 2 - (arguments.start or 1)
                return line.signal, max(1, spare // (arguments.step or 3) + 1)
    raise WireError(
        f"no whole frame on '{line.signal}'. Capture for longer, or check --signal and --inverted"
    )


def _runs(words):
    runs = ((word, len(list(same))) for word, same in groupby(words))
    return "  ".join(word if count == 1 else f"{word} x{count}" for word, count in runs)


def _describe(state):
    if state.sets_current:
        currents = ("/".join(f"{ma:.0f}" for ma in row) + "mA" for row in state.current_ma)
        return f"current  {_runs(currents)}"
    return f"pixels   {_runs(bytes(pixel).hex().upper() for pixel in state.pixels)}"


def _report(arguments):
    signal, pixels = _survey(arguments)
    chips = _chips(arguments, signal, arguments.pixels or pixels)
    frames, latest = 0, {}
    with closing(Reader(arguments.file, growing=False)) as reader:
        for edges in reader.read():
            for state in chips.feed(edges):
                frames += 1
                # Refreshes are left out, so that two recordings of one scene print the same.
                if latest.get(state.sets_current) != (text := _describe(state)):
                    latest[state.sets_current] = text
                    print(f"{(state.frame.start_ns - reader.start_ns) / 1e6:12.3f} ms  {text}")
    print(f"\n{frames} frames for {chips.pixels} pixels, all within the datasheet's limits")
    for line in chips.lines:
        for name, (least, most) in line.ranges.items():
            print(f"{line.signal:>8}  {name:<18}{least:>12,.0f} to {most:>13,.0f} ns")


def main(argv=None):
    arguments = _arguments(argv)
    try:
        _report(arguments)
    except (OSError, VcdError, WireError) as error:
        print(f"{arguments.file}: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
