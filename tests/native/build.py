"""Compiles parts of the firmware with a test's own main(), under the sanitizers."""

import re
import runpy
import subprocess
from pathlib import Path

from tests.models import Reader
from tools.firmware import COMPONENTS

HERE = Path(__file__).parent
SOURCE = COMPONENTS / "tm_leds"
FLAGS = ["-std=gnu++20", "-Wall", "-Wextra", "-Werror", f"-I{SOURCE}", f"-I{HERE / 'idf'}"]
SANITIZERS = ["-O2", "-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]

ENGINE = sorted(
    path.name for path in SOURCE.glob("engine*.cpp") if not re.search("pipeline|stream", path.name)
)

# The timings under test are the product's own. The chip models judge them.
CHIPS = runpy.run_path(str(SOURCE / "codegen/chips.py"))


def output_of(*command):
    result = subprocess.run([str(part) for part in command], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


def compiled(folder, own, product):
    """Returns a function that runs the program with its arguments, and gives its output."""
    sources = [*(HERE / name for name in own), *(SOURCE / name for name in product)]
    output_of("g++", *FLAGS, *SANITIZERS, *sources, "-o", folder / "program")
    return lambda *arguments: output_of(folder / "program", *arguments)


def decode(vcd, chips, folder):
    (path := folder / "line.vcd").write_text(vcd)
    reader = Reader(path, growing=False)
    try:
        return [state for edges in reader.read() for state in chips.feed(edges)]
    finally:
        reader.close()


def pixels_of(state):
    return [tuple(int(byte) for byte in pixel) for pixel in state.pixels]


def frame_number(number, pixels):
    """What test_frame() in support.h makes."""
    data = [(i * 7 + number * 31) % (256 if i % 3 else 255) for i in range(3 * pixels)]
    return list(zip(data[::3], data[1::3], data[2::3], strict=True))
