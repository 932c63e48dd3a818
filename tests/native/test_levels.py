"""The dim end of the scale at the default gamma, on the engine alone."""

import numpy as np
import pytest
from homeassistant.util.color import color_temperature_to_rgb

from tests.harness import rgb
from tests.native.build import ENGINE, compiled

# The set current in mA; 0 stands for a TM1934.
CHIPS = {"TM1934": 0, "TM1829": 20, "TM1829 at 41 mA": 41}
WARM = [tuple(map(round, color_temperature_to_rgb(kelvin))) for kelvin in (2000, 2700, 4000, 6500)]
WHITE = (255, 255, 255)


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    run = compiled(tmp_path_factory.mktemp("levels"), ["levels_main.cpp"], ENGINE)

    def frames(chip, colour, *, pixels=3, dither=0, painted=0, up_to=255, each=2, budget_ma=0):
        """Return bytes by brightness, frame, pixel and output, and the same as light in mA."""
        text = run(pixels, CHIPS[chip], dither, painted, rgb(*colour), up_to, each, budget_ma)
        rows = np.frombuffer(bytes.fromhex(text), np.uint8).reshape(up_to, each, -1).astype(int)
        levels = rows[:, :, 1:].reshape(up_to, each, pixels, 3)
        return levels, levels * rows[:, :, :1, None] / 255

    return frames


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize("colour", [*WARM, (255, 128, 0), (255, 80, 0), (0, 100, 255)])
def test_a_colour_keeps_its_two_strongest_outputs_and_only_brightens(sweep, chip, colour):
    levels, light = sweep(chip, colour)
    assert (levels == levels[:, :1, :1]).all(), "it flickers or speckles"
    _, second, strongest = np.argsort(colour)
    assert levels[:, 0, 0, [second, strongest]].min() >= 1
    assert (np.diff(light[:, 0, 0].sum(axis=1)) >= 0).all()
    # The dimmest that does so: the second output has only just come on.
    ratio = (colour[strongest] / colour[second]) ** 2.8
    assert levels[0, 0, 0, second] == 1
    assert levels[0, 0, 0, strongest] <= max(1, ratio / 2) + 0.7


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize("painted", [0, 1], ids=["colour", "picture"])
def test_dim_warm_white_is_not_red(sweep, chip, painted):
    levels, _ = sweep(chip, WARM[1], painted=painted, up_to=20)
    assert (levels == (2, 1, 0)).all()


@pytest.mark.parametrize("colour", [(255, 0, 0), (255, 30, 0)])
def test_a_colour_that_is_as_good_as_pure_dims_to_one_step(sweep, colour):
    assert (sweep("TM1934", colour, up_to=1)[0] == (1, 0, 0)).all()


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize("pixels", [1, 12, 100])
def test_dither_gives_48_levels_and_a_steady_total(sweep, chip, pixels, record_property):
    frames = 1200 // pixels + 40
    levels, _ = sweep(chip, WHITE, pixels=pixels, dither=1, up_to=64, each=frames)
    means = levels.mean(axis=(1, 2, 3))
    # The frames that happen to be counted can move a mean by this much.
    noise = 6 / (pixels * frames)
    assert means[0] > noise
    assert (np.diff(means) > -noise).all()
    distinct = 1 + (np.diff(means) > noise).sum()
    record_property("levels", int(distinct))
    assert distinct >= 48
    assert np.ptp(levels.sum(axis=2), axis=1).max() <= 1
    assert np.ptp(levels, axis=(1, 2)).max() <= 1
    # Over time every pixel has its share.
    assert np.ptp(levels.mean(axis=1), axis=1).max() < 0.1


def test_dither_keeps_the_budget_and_the_first_bytes_limit(sweep):
    assert sweep("TM1934", WHITE, pixels=30, dither=1, budget_ma=20)[1].sum(axis=(2, 3)).max() <= 20
    assert sweep("TM1829", WHITE, dither=1)[0][..., 0].max() == 254
