"""The built-in effects and palettes, on their own and under the sanitizers."""

import re
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pytest

from tests.native.build import SOURCE, compiled
from tools.firmware import ROOT

RED, GREEN, BLUE, WHITE = 0xFF0000, 0x00FF00, 0x0000FF, 0xFFFFFF
FIRST_EIGHT = ["Rainbow", "Color Wipe", "Scan", "Twinkle", "Random Twinkle"]
FIRST_EIGHT += ["Fireworks", "Flicker", "Pulse"]
ONCE = ["Fill", "Sunrise"]
# The light that each byte gives.
LIGHT = (np.arange(256, dtype=np.float32) / 255) ** 2.8


class Effect(NamedTuple):
    about: str
    own_colors: int
    size: int
    spacing: int
    moves: int
    has_direction: int
    flashes: int


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    sources = ["engine_palettes.cpp", *(path.name for path in SOURCE.glob("engine_effects*.cpp"))]
    # As one unit, the standard library's headers are read only once.
    unit = tmp_path_factory.mktemp("effects") / "all.cpp"
    unit.write_text("".join(f'#include "{name}"\n' for name in sorted(sources)))
    return compiled(unit.parent, ["effects_main.cpp", unit], [])


def rows_of(program, kind):
    rows = [line.split("|") for line in program("table").splitlines()]
    return [row[1:] for row in rows if row[0] == kind]


@pytest.fixture(scope="module")
def effects(program):
    rows = rows_of(program, "effect")
    return {name: Effect(about, *map(int, numbers)) for name, about, *numbers in rows}


@pytest.fixture(scope="module")
def palettes(program):
    return {name: colors for name, *colors in rows_of(program, "palette")}


@pytest.fixture(scope="module")
def draw(program, effects, tmp_path_factory):
    """Gives the bytes of each effect, indexed by frame, pixel and colour."""
    file = tmp_path_factory.mktemp("frames") / "frames"

    def run(length, *colors, start_ms=0, step_ms=100, frames=80, size=-1, spacing=-1, slow=False):
        program("draw", file, length, start_ms, step_ms, frames, size, spacing, int(slow), *colors)
        drawn = np.fromfile(file, np.uint8).reshape(len(effects), frames, length, 3)
        return dict(zip(effects, drawn.astype(np.int16), strict=True))

    return run


def tied(frames):
    return frames.max(axis=-1)


def numbers(pixels):
    return [int.from_bytes(bytes(pixel)) for pixel in pixels.tolist()]


def largest_step(frames):
    return np.abs(np.diff(frames, axis=0)).max()


def those(drawn, condition):
    return [name for name, frames in drawn.items() if condition(frames)]


def test_there_are_32_effects_or_more_and_the_first_eight_keep_their_places(effects):
    assert len(effects) >= 32
    assert list(effects)[:8] == FIRST_EIGHT
    own = [name for name in FIRST_EIGHT if effects[name].own_colors]
    assert own == ["Rainbow", "Color Wipe", "Random Twinkle"]


def test_a_description_is_short_and_needs_no_escaping(effects):
    for effect in effects.values():
        assert re.fullmatch(r"[\w ,-]{10,80}", effect.about)


def test_there_are_30_palettes_or_more_each_bright_and_unlike_the_others(palettes):
    assert len(palettes) >= 30
    assert palettes["Candy Cane"] == ["FF0000", "FFFFFF"]
    assert len({frozenset(colors) for colors in palettes.values()}) == len(palettes)
    for name, colors in palettes.items():
        assert 1 <= len(colors) <= 16
        assert max(bytes.fromhex("".join(colors))) == 255, name


def test_the_code_generator_can_read_every_name_from_the_source(effects, palettes):
    for file, names in (("engine_effects.cpp", effects), ("engine_palettes.cpp", palettes)):
        source = (SOURCE / file).read_text()
        assert re.findall(r'^ *\{(?:\.name = )?"(.+?)",', source, re.MULTILINE) == list(names)


def test_the_gallery_shows_every_effect_and_palette_and_marks_those_that_flash(effects, palettes):
    page = (ROOT / "docs/effects.md").read_text()
    rows = re.findall(r"^\| \*\*(.+?)\*\*( ⚡)?.*?\]\((.+?)\)", page, re.MULTILINE)
    assert [name for name, _, _ in rows] == [*effects, *palettes]
    assert [name for name, mark, _ in rows if mark] == [n for n in effects if effects[n].flashes]
    assert all((ROOT / "docs" / picture).is_file() for _, _, picture in rows)
    assert all(effect.about in page for effect in effects.values())
    assert all(f"`{'` `'.join(colors)}`" in page for colors in palettes.values())


def test_any_stroke_is_safe_and_gives_the_same_however_it_is_cut(program, effects):
    seed, rounds = 1, 1500
    assert program("fuzz", seed, rounds) == f"{rounds * len(effects)} compared\n"


@pytest.mark.parametrize("length", [4, 30, 300])
@pytest.mark.parametrize("colors", [(), (WHITE,), (RED, WHITE)], ids=["default", "white", "two"])
def test_all_but_the_still_ones_visibly_move_even_on_tied_outputs(draw, effects, length, colors):
    drawn = draw(length, *colors, step_ms=70, frames=100)
    assert those(drawn, lambda frames: np.ptp(tied(frames), axis=0).max() < 40) == [
        name for name, effect in effects.items() if not effect.moves
    ]


def test_the_still_ones_do_not_change_at_all(draw, effects):
    drawn = draw(30, RED, GREEN, step_ms=7777)
    assert those(drawn, lambda frames: largest_step(frames) == 0) == [
        name for name, effect in effects.items() if not effect.moves
    ]


def test_each_of_the_first_eight_changes_within_three_seconds_on_four_pixels(draw):
    for start_ms in range(0, 30_000, 3000):
        drawn = draw(4, start_ms=start_ms, frames=30)
        assert [name for name in FIRST_EIGHT if largest_step(drawn[name]) == 0] == []


def test_one_colour_brings_no_other_hue(draw):
    assert those(draw(30, GREEN), lambda frames: frames[..., [0, 2]].any()) == []
    assert those(draw(30, WHITE), lambda frames: np.ptp(frames, axis=-1).any()) == []


@pytest.mark.parametrize("index", [0, 1, 8, 15])
def test_a_colour_anywhere_in_a_list_of_16_is_shown(draw, index):
    colors = [RED if place == index else BLUE for place in range(16)]
    drawn = draw(200, *colors, start_ms=1000, step_ms=2711, frames=120)
    assert those(drawn, lambda frames: frames[..., 0].max() < 64) == []


@pytest.mark.parametrize("setting", ["size", "spacing"])
def test_a_setting_matters_to_each_effect_that_lists_it(draw, effects, setting):
    small, large = (draw(120, RED, GREEN, **{setting: value}) for value in (3, 40))
    changed = [name for name in effects if (abs(small[name] - large[name]) > 48).mean() > 0.002]
    assert changed == [name for name, effect in effects.items() if getattr(effect, setting)]


def test_reverse_matters_to_each_effect_that_lists_it(draw, effects):
    alike = those(draw(30, RED, GREEN), lambda frames: abs(frames - frames[:, ::-1]).max() < 128)
    assert [name for name in alike if effects[name].has_direction] == []


@pytest.mark.parametrize("colors", [(WHITE,), (RED, GREEN, BLUE)], ids=["one", "three"])
def test_no_two_effects_are_alike_even_in_the_same_colours(draw, colors):
    drawn = draw(60, *colors)
    pairs = combinations(drawn, 2)
    assert [(a, b) for a, b in pairs if (tied(abs(drawn[a] - drawn[b])) > 32).mean() < 0.15] == []


@pytest.mark.parametrize("length", [300, 3000])
def test_a_long_light_is_never_mostly_dark_for_two_seconds(draw, length):
    def is_dark_for_long(frames):
        lit = (tied(frames) >= 64).mean(axis=1)
        return np.lib.stride_tricks.sliding_window_view(lit, 5).max(axis=1).min() < 0.12

    # Scan is a single pixel unless it is given a size.
    drawn = draw(length, start_ms=4000, step_ms=450, frames=60_000 // length)
    assert those(drawn, is_dark_for_long) == ["Scan"]


def flash_frames(light, swing):
    """The frames at which the light has risen by `swing`, having first fallen by as much."""
    found, extreme, is_rising = [], light[0], False
    for frame, level in enumerate(light):
        extreme = max(extreme, level) if is_rising else min(extreme, level)
        if abs(level - extreme) >= swing:
            is_rising, extreme = not is_rising, level
            found += [frame] if is_rising else []
    return np.array(found)


# On four pixels, one pixel's own twinkle is a quarter of the light.
@pytest.mark.parametrize(("length", "swing"), [(4, 0.3), (30, 0.1), (300, 0.1)])
@pytest.mark.parametrize("colors", [(), (WHITE,), (RED, WHITE)], ids=["default", "white", "two"])
def test_no_default_flashes_the_whole_light_over_three_times_a_second(draw, length, swing, colors):
    def flashes_too_often(frames):
        found = flash_frames(LIGHT[frames].mean(axis=(1, 2)).tolist(), swing)
        return (found[3:] - found[:-3] < 50).any()

    drawn = draw(length, *colors, step_ms=20, frames=400 if length == 300 else 1500)
    assert those(drawn, flashes_too_often) == []


def test_an_effect_that_lights_up_suddenly_is_marked_as_flashing(draw, effects):
    drawn = draw(30, step_ms=40, frames=500)
    sudden = those(drawn, lambda frames: np.diff(LIGHT[frames].mean(axis=(1, 2))).max() > 0.2)
    assert "Lightning" in sudden
    assert [name for name in sudden if not effects[name].flashes] == []


@pytest.mark.parametrize(
    ("length", "colors", "settings"),
    [
        (4, (WHITE,), {}),
        (30, (RED, GREEN, BLUE), {}),
        (9, (RED, GREEN), {"size": 1, "spacing": 0}),
        (9, (RED, GREEN, BLUE), {"size": 20, "spacing": 20}),
    ],
)
def test_every_effect_is_smooth_when_slow(draw, length, colors, settings):
    drawn = draw(length, *colors, step_ms=1, frames=9000, slow=True, **settings)
    assert those(drawn, lambda frames: largest_step(frames) > 24) == []


@pytest.mark.parametrize("bits", [16, 24, 30, 31, 32, 33, 40, 42, 48, 56, 63])
def test_nothing_jumps_or_stops_when_the_time_needs_another_bit(draw, effects, bits):
    colors = (RED, GREEN, BLUE)
    drawn = draw(100, *colors, start_ms=2**bits - 10, step_ms=1, frames=20, slow=True)
    assert those(drawn, lambda frames: largest_step(frames) > 24) == []
    stopped = those(draw(30, *colors, start_ms=2**bits), lambda frames: largest_step(frames) == 0)
    assert stopped == [name for name in effects if name in ONCE or not effects[name].moves]


@pytest.mark.parametrize("length", [1, 30, 20_000])
def test_fill_and_sunrise_end_fully_lit_and_hold(draw, length):
    drawn = draw(length, GREEN, start_ms=30_000, step_ms=2**32 - 29_000, frames=2)
    for name in ONCE:
        assert (drawn[name] == (0, 255, 0)).all(), name


def test_fill_begins_dark_and_runs_from_the_start(draw):
    frames = tied(draw(30)["Fill"])
    assert not frames[0].any()
    assert (np.diff(frames, axis=0) >= 0).all()
    assert (np.diff(frames, axis=1) <= 0).all()


def test_pattern_is_size_pixels_of_a_colour_and_spacing_dark_ones(draw):
    assert numbers(draw(4, RED, 0x123456, BLUE)["Pattern"][0]) == [RED, 0x123456, BLUE, RED]
    spaced = draw(12, RED, BLUE, size=2, spacing=3)["Pattern"][0]
    assert numbers(spaced) == [RED, RED, 0, 0, 0, BLUE, BLUE, 0, 0, 0, RED, RED]


@pytest.mark.parametrize("length", [2, 30, 4000])
def test_blend_runs_from_exactly_the_first_colour_to_exactly_the_last(draw, length):
    assert numbers(draw(length, RED, GREEN, BLUE, frames=1)["Blend"][0, [0, -1]]) == [RED, BLUE]


def test_scan_steps_one_pixel_of_exactly_the_colour_there_and_back(draw):
    frames = draw(4, 0xFF8001, step_ms=50, frames=16)["Scan"]
    for pixels, lit in zip(frames, np.repeat([0, 1, 2, 3, 2, 1, 0, 1], 2), strict=True):
        assert numbers(pixels) == [0xFF8001 if place == lit else 0 for place in range(4)]


def test_a_gliding_pixel_keeps_its_light(draw):
    frames = draw(30, step_ms=7, slow=True)["Scan"]
    assert LIGHT[tied(frames)].sum(axis=1) == pytest.approx(1, abs=0.13)


def test_a_lone_comet_travels_the_whole_length(draw):
    frames = draw(300, spacing=20_000, step_ms=64, frames=300)["Comet"]
    assert tied(frames).argmax(axis=1).tolist() == list(range(300))


def test_blink_begins_lit_and_is_dark_between_its_colours(draw):
    frames = draw(2, RED, BLUE, step_ms=250, frames=9)["Blink"]
    assert numbers(frames[:, 0]) == [RED, RED, 0, 0, BLUE, BLUE, 0, 0, RED]


def test_flicker_keeps_every_pixel_lit(draw):
    assert draw(30, WHITE)["Flicker"].min() >= 192


def test_rainbow_is_bright_and_saturated_everywhere(draw):
    frames = draw(300, step_ms=37)["Rainbow"]
    assert not frames.min(axis=-1).any()
    assert tied(frames).min() >= 189
