"""Effects that run by where the pixels are on a photo."""

import asyncio
import math
import random

import numpy as np
import pytest

from custom_components.tm_leds.control.combined import positions
from tests.harness import eventually

from .combined import LEFT, LINE, MIDDLE, RIGHT, combine, entry_of
from .support import BLUE, RED, becomes, call, has, refused, restore, save, snapshot, turn_on

# An arch of 12 pixels a side: up on the left, across the top, and down on the right.
ARCH = [
    {"entity": LEFT, "points": [[10, 65], [10, 10]]},
    {"entity": MIDDLE, "points": [[15, 10], [70, 10]]},
    {"entity": RIGHT, "points": [[75, 10], [75, 65]]},
]
BANDS = {"effect": "Pattern", "colors": [RED, BLUE]}
DOWN = [BLUE] * 6 + [RED] * 6, RED, [RED] * 6 + [BLUE] * 6


@pytest.fixture
async def arch(hass, pair):
    await combine(
        hass, [LEFT, MIDDLE, RIGHT], reversed=RIGHT, paths=ARCH, aspect=1, center=[10, 10]
    )


@pytest.mark.usefixtures("arch")
async def test_each_direction_goes_by_the_photo(hass, pair):
    for settings, shown in [
        ({"direction": "down", "size": 6}, DOWN),
        ({"direction": "right", "size": 7}, (RED, [RED] * 6 + [BLUE] * 6, BLUE)),
        ({"direction": "right", "size": 7, "reverse": True}, (BLUE, [BLUE] * 6 + [RED] * 6, RED)),
        (
            {"direction": "right", "size": 4, "mirror": True},
            (BLUE, [BLUE] * 2 + [RED] * 8 + [BLUE] * 2, BLUE),
        ),
        (
            {"direction": "outward", "size": 9},
            ([BLUE] * 3 + [RED] * 9, [RED] * 8 + [BLUE] * 4, BLUE),
        ),
    ]:
        await call(hass, "play", LINE, **BANDS, **settings)
        await pair.shows(*shown)
        assert has(hass, LINE, effect="Pattern (custom)", **settings)


@pytest.mark.usefixtures("arch")
async def test_a_direction_lasts_through_scenes_looks_and_a_power_cut(hass, pair):
    await call(hass, "play", LINE, **BANDS, direction="down", size=6)
    await save(hass, "Down", LINE)
    await snapshot(hass, LINE)
    for bring_back in (lambda: restore(hass), lambda: turn_on(hass, LINE, effect="Down")):
        await call(hass, "play", LINE, effect="Fire")
        await bring_back()
        await pair.shows(*DOWN)

    await pair.links[1].unplug()
    await asyncio.to_thread(pair.rigs[1].device.stop)
    pair.wires[2].lose_power()
    pair.rigs[1].start()
    await pair.wires[2].shows(DOWN[2])


async def test_without_positions_play_says_how_and_a_saved_look_runs_along(hass, pair, arch):
    await call(hass, "play", LINE, **BANDS, direction="down", size=6)
    await save(hass, "Down", LINE)
    await combine(hass, [RIGHT, LEFT], "Plain")
    for light in (MIDDLE, "light.plain"):
        message = await refused(
            "no_positions", call(hass, "play", light, **BANDS, direction="down")
        )
        assert "matrix" in message
        await turn_on(hass, light, effect="Down")
    await pair.shows(*[[RED] * 6 + [BLUE] * 6] * 3)


async def test_a_device_that_was_away_gets_its_positions_and_loses_them(hass, pair, line):
    await pair.links[1].unplug()
    await becomes(hass, RIGHT, "unavailable")
    await combine(hass, [LEFT, MIDDLE, RIGHT], paths=ARCH, aspect=1)
    await call(hass, "play", LINE, **BANDS, direction="down", size=6)
    await pair.links[1].plug()
    await pair.shows(*DOWN)
    await hass.config_entries.async_remove(entry_of(hass, LINE).entry_id)
    await eventually(lambda: "table" not in pair.links[1].sent("shapes")[-1])


@pytest.mark.parametrize("seed", range(40))
def test_any_tracing_gives_shapes_that_a_device_takes(seed):
    dice = random.Random(seed)

    def path():
        count, reach = dice.choice([1, 2, 3, 80]), dice.choice([0, 0.1, 100])
        return tuple((dice.uniform(0, reach), dice.uniform(0, reach)) for _ in range(count))

    traced = {
        str(light): ([path() for _ in range(dice.randint(1, 3))], dice.choice([1, 2, 50, 20_000]))
        for light in range(dice.randint(1, 4))
    }
    center = dice.choice([None, (100, 0)])
    for light, shape in positions.shapes(1, traced, dice.choice([0.05, 1.5, 20]), center).items():
        width, height, *middle, radius = shape.extent
        pixels, xs, ys = np.array(shape.knots).T
        assert pixels[0] == 0
        assert (np.diff(pixels) > 0).all()
        assert pixels[-1] < traced[light][1]
        assert len(pixels) <= 32
        assert max(width, height, *middle) <= 32_767
        assert radius <= 65_535
        assert 0 <= xs.min() <= xs.max() <= width
        assert 0 <= ys.min() <= ys.max() <= height
        assert all(math.dist(point, middle) <= radius for point in zip(xs, ys, strict=True))
