"""Instructions and memory for each pixel, from callgrind and the allocator."""

import asyncio
import re
import subprocess
from pathlib import Path

from tools.firmware import COMPONENTS, Device

from .common import OPTIMISE, Json, heading, link_to, program, row, string

# All are long enough for the 4.6 kB that a device keeps for the card.
SIZES = (1000, 2000, 20_000)
FRAMES = 20
# Half of the smallest channel memory, of an ESP32's, and of the DMA buffer.
REFILLS = (24, 256, 512)
STAGES = {
    "Stock rainbow effect": "AddressableRainbowLightEffect::apply(",
    "Levels": "FrameWriter::write(",
    "Estimate draw": "PowerModel::leds_ua(",
    "Limit": "PowerModel::limit(",
}
PRINT_HEAP = 'const auto heap = mallinfo2(); printf("heap %zu\\n", heap.uordblks + heap.hblkhd);'


def _callgrind(output: Path) -> list[str]:
    options = ["--tool=callgrind", "--quiet", "--compress-strings=no"]
    return ["valgrind", *options, f"--callgrind-out-file={output}"]


def _calls(profile: Path, function: str) -> tuple[int, int]:
    """How often a function was called, and its instructions with those of all it calls."""
    pattern = rf"^cfn=.*{re.escape(function)}.*\ncalls=(\d+) .*\n\S+ (\d+)$"
    found = re.findall(pattern, profile.read_text(), re.MULTILINE)
    return sum(int(calls) for calls, _ in found), sum(int(cost) for _, cost in found)


def _program(pixels: int, **keys: object) -> Path:
    light = string(0, "TM1829", pixels, speed="high", current_budget=f"{10 * pixels}mA", **keys)
    on_boot = [{"priority": -200, "then": [{"lambda": PRINT_HEAP}]}]
    return program([light], esphome={"includes": ["<malloc.h>"], "on_boot": on_boot})


def _heap(folder: Path, pixels: int, **keys: object) -> int:
    with Device(_program(pixels, **keys), folder) as device:
        return int(re.findall(r"heap (\d+)", device.log())[0])


async def _profile_firmware(folder: Path, pixels: int) -> list[float]:
    """Each stage's instructions a pixel."""
    profile = folder / f"firmware-{pixels}.out"
    with Device(_program(pixels), folder / str(pixels), launcher=_callgrind(profile)) as device:
        async with link_to(device.port) as link:
            await link.animate(0)
            frames = 0
            while frames < FRAMES:
                await asyncio.sleep(0.5)
                frames = (await link.frames())[0]
    counts = (_calls(profile, function) for function in STAGES.values())
    return [instructions / calls / pixels for calls, instructions in counts]


def _profile_encoders(folder: Path) -> None:
    source, built = Path(__file__).with_name("encoder.cpp"), folder / "encoder"
    include = f"-I{COMPONENTS / 'tm_leds'}"
    subprocess.run(["g++", "-std=gnu++20", OPTIMISE, include, source, "-o", built], check=True)
    columns = ("Pixels", "Symbols a refill", "tm_leds", "Bit by bit", "Share")
    heading("RMT encoder, instructions a pixel", *columns)
    cases = [(pixels, REFILLS[0]) for pixels in SIZES] + [(SIZES[1], each) for each in REFILLS[1:]]
    for pixels, refill in cases:
        profile = folder / "encoder.out"
        subprocess.run([*_callgrind(profile), built, str(pixels), str(refill)], check=True)
        ours, plain = (
            _calls(profile, name)[1] / pixels for name in ("refill_by_table", "refill_bit_by_bit")
        )
        row(pixels, refill, f"{ours:.1f}", f"{plain:.1f}", f"{100 * ours / plain:.0f} %")


async def run(folder: Path) -> None:
    heading("A TM1829 frame over its budget, instructions a pixel", "Pixels", *STAGES)
    for pixels in SIZES:
        row(pixels, *(f"{stage:.1f}" for stage in await _profile_firmware(folder, pixels)))
    _profile_encoders(folder)
    fewest, most = SIZES[0], SIZES[-1]
    columns = (f"Bytes at {fewest} pixels", f"At {most}", "For each added pixel")
    heading("Heap after set-up", "String", *columns)
    strings: dict[str, Json] = {"Plain": {}, "With `stream:`": {"stream": {"ddp": {}}}}
    for label, keys in strings.items():
        low, high = (_heap(folder / "heap", pixels, **keys) for pixels in (fewest, most))
        row(label, low, high, f"{(high - low) / (most - fewest):.2f}")
