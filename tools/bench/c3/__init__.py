"""The firmware on a model of an ESP32-C3, against its targets; see docs/performance.md."""

import json
import statistics
from collections.abc import Iterator
from pathlib import Path

from ..common import Json, heading, row
from . import toolchain

LAYOUTS = {
    "roof": "A roof: three runs, a gap and two colour orders",
    "rows": "A matrix by rows",
    "narrow": "The same, four pixels wide",
    "columns": "A matrix by columns",
    "spliced": "The same, with two colour orders",
    "scrambled": "A scrambled ledmap",
}
CASES = {
    "effect": "The dearest effect",
    "zones": "Eight dimmed zones with effects, limited",
    "transition": "A fade between the two dearest effects",
    "brightening": "The same from dim to full, by current",
    "playlist": "A playlist of those two, which fades each second",
    "notify": "`notify`",
    "dither": "The dearest effect with `dither`",
    "stock": "ESPHome's rainbow",
    **LAYOUTS,
    "right": "The dearest effect to the `right`, on a straight path",
    "outward": "The same `outward`, on a path with 32 corners",
    "around": "The same `around`, on a matrix",
}
# By the number of strings and their length.
LEAST_SHARE = {(1, 500): 97, (1, 2048): 96, (2, 500): 95}
# One string's line rests only while the loop comes round: far less than writing a frame takes.
LONGEST_IDLE_US = 250
# Floats and 64-bit divisions in a frame. One for each pixel would be 500 or more.
MOST_SLOW_OPERATIONS = 250
MOST_EFFECT_INSTRUCTIONS = 150
MOST_MEDIAN_INSTRUCTIONS = 70
MOST_LAYOUT_INSTRUCTIONS = 20
MOST_DIRECTION_INSTRUCTIONS = 40
MOST_STREAM_INSTRUCTIONS = 25
MOST_LATE_CHECK_INSTRUCTIONS = 20
MOST_SAVE_REST_FRAMES = 1.5
MOST_PIXEL_BYTES = 10.2
MOST_ZONE_BYTES = 320
# The host's handle on a preference has 4 bytes, and an ESP32's up to 16.
ESP32_PREFERENCE_EXTRA_BYTES = 12


def _rates(results: list[Json]) -> Iterator[str]:
    columns = ("Case", "Strings", "Frames/s", "Share", "Late", "Longest rest, µs", "Interrupts")
    masks = "interrupts masked for {mask_us} µs {masks_per_s} time a second".format(**results[0])
    heading(f"Frames a second whose pixels changed, TM1829 at high speed, {masks}", *columns)
    for each in sorted(results, key=lambda each: list(CASES).index(each["case"])):
        strings, pixels, frames = each["strings"], each["pixels"], each["frames"]
        rate = frames * 1e6 / each["us"]
        share = 100 * rate * (24 * pixels * 0.6 + 140) / 1e6
        # The chips take a new current only in a frame of its own, which can carry no pixels.
        share_with_currents = share * (frames + each["current_changes"]) / frames
        held = share_with_currents if each["case"] == "brightening" else share
        label = f"{strings} × {pixels}"
        figures = (f"{rate:.1f}", f"{share:.1f} %", each["late"], each["longest_idle_us"])
        row(CASES[each["case"]], label, *figures, f"{each['interrupts'] / 10.24:.0f} %")
        misses = {
            "is too slow": held < LEAST_SHARE[strings, pixels],
            "makes the line wait": strings == 1 and each["longest_idle_us"] > LONGEST_IDLE_US,
            "was not limited throughout": each["case"] == "zones" and each["unlimited"],
            "calls powf": each["powf"],
            "allocates": each["allocations"],
            "uses floats or long divisions for each pixel": each["slow_operations"]
            > MOST_SLOW_OPERATIONS * frames * strings,
        }
        yield from (f"{each['case']}, {label}, {what}" for what, miss in misses.items() if miss)
    most = max(each["slow_operations"] / each["frames"] / each["strings"] for each in results)
    print(f"\nFloat operations and 64-bit divisions in a frame: at most {most:.0f}.")


def _margins(results: list[Json]) -> Iterator[str]:
    columns = ("Masked, µs", "Strings", "Deadline, µs", "Margin, µs", "Late", "Of frames")
    heading(
        f"Each line, with interrupts masked {results[0]['masks_per_s']} times a second", *columns
    )
    for each in results:
        deadline_us = each["deadline_ns"] / 1000
        margin_us = deadline_us - each["wait_ns"] / 1000
        figures = (f"{deadline_us:.1f}", f"{margin_us:.1f}", each["late"], each["sent"])
        row(each["mask_us"], each["strings"], *figures)
        if (margin_us < 0) != bool(each["late"]):
            yield f"a margin of {margin_us:.1f} µs does not agree with {each['late']} late frames"


def _refills(results: list[Json]) -> Iterator[str]:
    heading("Our instructions in a refill", "Symbols", "Encoding", "Guarding against a late one")
    for each in results:
        check = each["whole"] - each["encoding"]
        row(each["symbols"], each["encoding"], check)
        if check > MOST_LATE_CHECK_INSTRUCTIONS:
            yield f"guarding a refill of {each['symbols']} symbols takes too many instructions"


def _effects(results: list[Json]) -> Iterator[str]:
    columns = ("Alone", "A whole frame", "With ESPHome's effect", "Alone, dearest")
    heading("Instructions a pixel, at 500 pixels", "Effect", *columns, "Size, spacing, colours")
    for each in results:
        settings = "{size}, {spacing}, {colors}".format(**each)
        stock = each["stock_frame"] or ""
        row(each["name"], each["alone"], each["frame"], stock, each["dearest"], settings)
        if each["dearest"] > MOST_EFFECT_INSTRUCTIONS:
            yield f"{each['name']} can take too many instructions"
    print()
    for key, label in (("alone", "its defaults"), ("dearest", "its dearest settings")):
        costs = [each[key] for each in results]
        print(f"Alone with {label}: at most {max(costs)}, median {statistics.median(costs):g}.")
    if statistics.median(each["alone"] for each in results) > MOST_MEDIAN_INSTRUCTIONS:
        yield "the effects take too many instructions"


def _layouts(results: list[Json]) -> Iterator[str]:
    heading("What a layout adds", "Layout", "Pixels", "Instructions a pixel", "Bytes of flash")
    for each in results:
        cost = each["instructions"] / each["pixels"]
        row(LAYOUTS[each["name"]], each["pixels"], f"{cost:.1f}", each["bytes"])
        if cost > MOST_LAYOUT_INSTRUCTIONS:
            yield f"the layout '{each['name']}' takes too many instructions"


def _directions(results: list[Json]) -> Iterator[str]:
    columns = ("`mirror`", "`right`", "`down`", "`outward`", "`around`")
    heading("The most instructions that a setting adds for a pixel", "500 pixels on", *columns)
    for each in results:
        costs = [instructions / each["pixels"] for instructions in each["instructions"]]
        row(each["name"], *(f"{cost:.1f}" for cost in costs))
        if max(costs) > MOST_DIRECTION_INSTRUCTIONS:
            yield f"a direction takes too many instructions: {each['name']}"


def _latency(results: list[Json]) -> Iterator[str]:
    heading("From a command to its frame, the longest of 200", "Pixels", "ms", "Frames")
    for each in results:
        frames = each["us"] / each["frame_us"]
        row(each["pixels"], f"{each['us'] / 1000:.1f}", f"{frames:.2f}")
        if frames > 2:
            yield f"a command to {each['pixels']} pixels takes more than two frames"


def _saves(results: list[Json]) -> Iterator[str]:
    (result,) = results
    frames = result["us"] / result["frame_us"]
    heading("500 pixels beside 2048, while saves wait for both", "Saves", "Longest rest, frames")
    row(result["count"], f"{frames:.2f}")
    if not result["count"] or frames > MOST_SAVE_REST_FRAMES:
        yield "a save is put off, or holds a string up"


def _streams(results: list[Json]) -> Iterator[str]:
    columns = ("Pixels", "Frames/s", "Lost", "Longest delay, frames", "Instructions a pixel")
    heading("Streams, from the first packet; parsing and copying", "Protocol", *columns)
    for each in results:
        frames, cost = each["us"] / each["frame_us"], each["instructions"] / each["pixels"]
        sent = (each["protocol"], each["pixels"], each["per_s"])
        row(*sent, each["lost"], f"{frames:.2f}", f"{cost:.1f}")
        if each["lost"] or frames > 2 or cost > MOST_STREAM_INSTRUCTIONS:
            yield f"{each['protocol']} to {each['pixels']} pixels is too slow"


def _memory(results: list[Json]) -> Iterator[str]:
    (result,) = results
    pixel = result["per_1000_pixels"] / 1000
    zone = result["per_20_zones"] / 20 + ESP32_PREFERENCE_EXTRA_BYTES
    heading("Heap", "For each", "Bytes")
    row("Pixel", f"{pixel:.2f}")
    row("Zone slot, with no YAML effects", f"{zone:.0f}")
    if pixel > MOST_PIXEL_BYTES:
        yield "a pixel takes too much memory"
    if zone > MOST_ZONE_BYTES:
        yield "a zone slot takes too much memory"


async def run(folder: Path) -> None:
    print("A model of an ESP32-C3, not an ESP32: RV32IMC at 160 MHz and 1.5 cycles an instruction.")
    print("It charges the refill interrupts, and leaves out Wi-Fi, cache misses and flash writes.")
    results = [json.loads(line) for line in toolchain.run(toolchain.build(folder)).splitlines()]

    def of(kind: str) -> list[Json]:
        return [each for each in results if each["kind"] == kind]

    masked = [each for each in of("rate") if each["case"] == "masks"]
    misses = [*_rates([each for each in of("rate") if each not in masked]), *_margins(masked)]
    misses += [*_refills(of("refill")), *_latency(of("latency")), *_memory(of("memory"))]
    misses += [*_saves(of("saves")), *_streams(of("stream")), *_effects(of("effect"))]
    misses += [*_layouts(of("layout")), *_directions(of("direction"))]
    if misses:
        raise SystemExit("\nMissed: " + "; ".join(misses))
