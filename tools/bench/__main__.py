"""Runs the benchmarks named on the command line, or all of them."""

import argparse
import asyncio
import os
import platform
import tempfile
from pathlib import Path

from . import c3, card, combined, cost, home_assistant, large_home, rates, streams

BENCHMARKS = {
    "c3": c3.run,
    "rates": rates.run,
    "streams": streams.run,
    "cost": cost.run,
    "latency": home_assistant.latency,
    "combined": combined.run,
    "setup": home_assistant.setup,
    "zones": large_home.zones,
    "library": large_home.library,
    "preview": home_assistant.preview,
    "card": card.run,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="script/bench")
    parser.add_argument("names", nargs="*", choices=BENCHMARKS)
    names = parser.parse_args().names or BENCHMARKS
    if set(names) != {"c3"}:
        print(f"Host firmware on {platform.machine()}, {os.cpu_count()} cores.")
        print("These figures show pacing and cost. They are not an ESP32's speed.")
    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            asyncio.run(BENCHMARKS[name](Path(folder)))


main()
