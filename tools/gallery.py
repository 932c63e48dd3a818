"""Draws docs/effects.md, its pictures and the card's samples from the firmware's own code."""

import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from tools.firmware import COMPONENTS, ROOT

type Row = dict[str, Any]

SOURCE = COMPONENTS / "tm_leds"
PAGE = ROOT / "docs/effects.md"
PICTURES = ROOT / "docs/effects"
STRIPS = ROOT / "custom_components/tm_leds/frontend/looks/strips"
BUILT_IN = ROOT / "custom_components/tm_leds/looks/travel/built_in.json"
STRIP_PIXELS = 30
STRIP_FRAMES = 80
LED_GAMMA = 2.8
SCREEN_GAMMA = 2.2
FRAMES = 120
SECONDS = 8
LONGER_SECONDS = {"Stack": 16, "Fill": 12, "Sunrise": 36}
LIGHT_PALETTE = "Warm White"
SAMPLE_PALETTE = "Classic Bulbs"
PAPER = (128, 128, 128)
MATRIX_WIDTH, MATRIX_HEIGHT, MATRIX_ZOOM = 32, 16, 3

INTRODUCTION = f"""\
# Effects and palettes

<!-- Made by script/gallery. Edit tools/gallery.py or the firmware's tables, then run it. -->

Every effect takes 1 to 16 colours, or a palette. Without them it uses colours of its own where
the table says so, and otherwise the light's colour.

The table lists the [settings](actions.md#play) that each effect uses, beside `speed`, `mirror` and
`direction`. Scattered specks, such as Twinkle's, stay scattered in any direction.

Effects that would not fit a short light shrink to it. Comet with a `spacing` of the light's length
or more shows one comet at a time. Comet, Crossing, Marquee and Stack keep a gap of at least one
pixel, and Fireworks and Ripple give each burst at least four. Effects that need a second colour
pair a lone one with a dim shade of itself.

⚡ marks the effects that flash. With default settings none flashes the whole light more than three
times a second. At a higher `speed`, any moving effect can.

## Effects

The pictures are computed by the firmware's effect code with default settings, and are not
photographs. Pixels run across, and {SECONDS} seconds run down unless the row says otherwise.
From the left: 30 pixels, 300 pixels, and 30 pixels with the palette {SAMPLE_PALETTE}.
The light's colour is a warm white.
The second picture has a matrix of {MATRIX_WIDTH} by {MATRIX_HEIGHT} pixels at two moments,
with the directions `right`, `down`, `outward` and `around` from the left.

| Effect | On a string | On a matrix | Settings and defaults |
| --- | --- | --- | --- |
"""


def compiled(folder: Path) -> Path:
    program = folder / "gallery"
    sources = [ROOT / "tools/gallery_main.cpp"]
    sources += (SOURCE / f"engine_{name}.cpp" for name in ("palettes", "settings", "line", "shape"))
    sources += SOURCE.glob("engine_effects*.cpp")
    subprocess.run(["g++", "-std=gnu++20", f"-I{SOURCE}", *sources, "-o", program], check=True)
    return program


def as_seen(pixels: NDArray[np.uint8], zoom: tuple[int, int]) -> Image.Image:
    """Makes a screen give off the light that the LEDs would."""
    seen = np.rint(255 * (pixels / 255) ** (LED_GAMMA / SCREEN_GAMMA)).astype(np.uint8)
    return Image.fromarray(seen.repeat(zoom[0], axis=1).repeat(zoom[1], axis=0))


def frames_of(
    program: Path,
    index: int,
    effect: Row,
    colors: list[int],
    length: int,
    count: int,
    direction: int = 0,
) -> NDArray[np.uint8]:
    step_ms = LONGER_SECONDS.get(effect["name"], SECONDS) * 1000 // count
    arguments = [
        str(number) for number in (index, direction, MATRIX_WIDTH, length, count, step_ms, *colors)
    ]
    frames = np.frombuffer(subprocess.check_output([program, *arguments]), np.uint8)
    return frames.reshape(count, length, 3)


def save_strips(program: Path, effects: list[Row], sample: list[int]) -> None:
    """The card's list plays these: the effects side by side, with a row for each frame."""
    strips = [
        frames_of(program, index, effect, effect["colors"] or sample, STRIP_PIXELS, STRIP_FRAMES)
        for index, effect in enumerate(effects)
    ]
    sheet = Image.fromarray(np.hstack(strips)).quantize(256, dither=Image.Dither.NONE)
    sheet.save(STRIPS.with_suffix(".png"), optimize=True)
    names = [effect["name"] for effect in effects]
    index = {"pixels": STRIP_PIXELS, "frames": STRIP_FRAMES, "effects": names}
    STRIPS.with_suffix(".json").write_text(json.dumps(index, indent=2) + "\n")


def save_tables(effects: list[Row], palettes: dict[str, list[int]]) -> None:
    """An import from WLED needs these with no device at hand."""

    def as_hex(colors: list[int]) -> list[str]:
        return [f"{color:06x}" for color in colors]

    def facts(effect: Row) -> Row:
        keys = "size", "spacing", "moves", "has_direction"
        return {key: effect[key] for key in keys} | {"colors": as_hex(effect["colors"])}

    def table(rows: dict[str, Any]) -> str:
        return ",\n".join(
            f"    {json.dumps(name)}: {json.dumps(row)}" for name, row in rows.items()
        )

    tables = (
        table({effect["name"]: facts(effect) for effect in effects}),
        table({name: as_hex(colors) for name, colors in palettes.items()}),
    )
    BUILT_IN.write_text(
        '{{\n  "effects": {{\n{}\n  }},\n  "palettes": {{\n{}\n  }}\n}}\n'.format(*tables)
    )


def effect_picture(
    program: Path, index: int, effect: Row, palettes: dict[str, list[int]]
) -> Image.Image:
    own = effect["colors"] or palettes[LIGHT_PALETTE]
    picture = Image.new("RGB", (488, FRAMES), PAPER)
    left = 0
    for length, zoom, colors in ((30, 3, own), (300, 1, own), (30, 3, palettes[SAMPLE_PALETTE])):
        frames = frames_of(program, index, effect, colors, length, FRAMES)
        picture.paste(as_seen(frames, (zoom, 1)), (left, 0))
        left += length * zoom + 4
    return picture


def matrix_picture(program: Path, index: int, effect: Row, sample: list[int]) -> Image.Image:
    width, height = MATRIX_WIDTH * MATRIX_ZOOM + 4, MATRIX_HEIGHT * MATRIX_ZOOM + 4
    picture = Image.new("RGB", (4 * width - 4, 2 * height - 4), PAPER)
    colors, length = effect["colors"] or sample, MATRIX_WIDTH * MATRIX_HEIGHT
    for column in range(4):
        frames = frames_of(program, index, effect, colors, length, 7, column + 1)
        for row, frame in enumerate(frames[2::3]):
            pixels = frame.reshape(MATRIX_HEIGHT, MATRIX_WIDTH, 3)
            picture.paste(
                as_seen(pixels, (MATRIX_ZOOM, MATRIX_ZOOM)), (column * width, row * height)
            )
    return picture


def palette_picture(colors: list[int]) -> Image.Image:
    return as_seen(np.array([[list(color.to_bytes(3)) for color in colors]], np.uint8), (32, 20))


def saved(picture: Image.Image, name: str, alt: str) -> str:
    """Returns the Markdown that shows it, in a row that has its name already."""
    file = name.lower().replace(" ", "-") + ".png"
    picture.quantize(256, dither=Image.Dither.NONE).save(PICTURES / file, optimize=True)
    return f"![{alt}]({PICTURES.name}/{file})"


def effect_line(effect: Row, picture: str, matrix: str) -> str:
    name = effect["name"]
    settings = [f"`{key}` {effect[key]}" for key in ("size", "spacing") if effect[key] is not None]
    settings += [] if effect["moves"] else ["no `speed`"]
    settings += ["`reverse`"] if effect["has_direction"] else []
    settings += ["own colours"] if effect["colors"] else []
    mark = " ⚡" if effect["flashes"] else ""
    span = f"<br>{LONGER_SECONDS[name]} seconds" if name in LONGER_SECONDS else ""
    cells = f"**{name}**{mark}<br>{effect['about']}", picture + span, matrix, ", ".join(settings)
    return f"| {' | '.join(cells)} |\n"


def palette_line(name: str, colors: list[int]) -> str:
    picture = saved(palette_picture(colors), f"Palette {name}", "Swatch")
    return f"| **{name}** | {picture}<br>{' '.join(f'`{color:06X}`' for color in colors)} |\n"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        program = compiled(Path(folder))
        rows = [json.loads(line) for line in subprocess.check_output([program]).splitlines()]
        palettes = {row["name"]: row["colors"] for row in rows if row["kind"] == "palette"}
        PICTURES.mkdir(exist_ok=True)
        for old in PICTURES.glob("*.png"):
            old.unlink()
        page = INTRODUCTION
        effects = [row for row in rows if row["kind"] == "effect"]
        save_tables(effects, palettes)
        save_strips(program, effects, palettes[SAMPLE_PALETTE])
        for index, effect in enumerate(effects):
            picture = effect_picture(program, index, effect, palettes)
            matrix = matrix_picture(program, index, effect, palettes[SAMPLE_PALETTE])
            name = effect["name"]
            pictures = saved(picture, name, "Strings"), saved(matrix, f"{name} matrix", "Matrix")
            page += effect_line(effect, *pictures)
    page += "\n## Palettes\n\nThe swatches show the colours after gamma.\n\n"
    page += "| Palette | Colours |\n| --- | --- |\n"
    page += "".join(palette_line(name, colors) for name, colors in palettes.items())
    PAGE.write_text(page)


if __name__ == "__main__":
    main()
