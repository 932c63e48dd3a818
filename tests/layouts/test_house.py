"""The strings of house.yaml, on the wire."""

import numpy as np
import pytest

from tests.firmware.common import BLUE, DARK, GREEN, RED, WHITE, at_ma, picture
from tests.harness import Refused, Wire
from tests.models import TM512BCE

ROOF = [*range(20), *[None] * 4, *range(49, 25, -1), 21, *range(50, 60)]
HIDDEN = [20, 22, 23, 24, 25]


def slots(state, *channels):
    return [state.frame.data[channel - 1] for channel in channels]


async def test_each_run_has_its_own_clamp_and_currents(rig):
    roof = rig["roof"]
    await roof.request("paint", start=48, colors=[WHITE, WHITE])
    wanted = np.zeros((60, 3), int)
    wanted[21], wanted[50] = (255, 255, 254), (255, 254, 255)
    assert at_ma(10, 20, 40)(await roof.shows(wanted))
    await roof.request("current", red=41, blue=11)
    await roof.until(at_ma(41, 20, 11))


@pytest.mark.parametrize("colour", [WHITE, GREEN, BLUE])
async def test_the_budget_counts_each_chip_at_its_own_current_and_no_gap(rig, colour):
    roof = rig["roof"]
    assert (await roof.status())["draw_ma"] == 60 * 3
    await roof.light(color=colour)
    state = await roof.until(lambda state: state.draw_ma > 0.96 * 1200)
    assert state.lit == sorted(set(range(60)) - set(HIDDEN))
    assert (await roof.status())["draw_ma"] == pytest.approx(state.draw_ma, abs=2)


async def test_counting_chips_lights_hidden_ones_within_the_budget_and_leaves_them_dark(rig):
    roof = rig["roof"]
    await roof.request("overlay", pattern="count", chips=1, duration=60_000)
    state = await roof.until(lambda state: len(state.lit) == 60)
    brightest = [
        (pixel > pixel.max() / 2).tolist() for pixel in state.levels[[0, 1, 2, 20, 50, 59]]
    ]
    assert brightest == [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [1, 1, 0], [0, 1, 1]]

    await roof.request("overlay", pattern="mark", chips=1, start=0, count=60, duration=60_000)
    await roof.until(lambda state: state.draw_ma > 0.96 * 1200 and len(set(state.pixels)) < 9)
    # Each of the two frame buffers has held the pattern.
    for colour in (RED, GREEN, RED):
        await roof.light(color=colour, brightness=100)
        output = colour.index(255)
        state = await roof.until(
            lambda state, output=output: state.levels[0].sum() == state.levels[0, output]
        )
        assert not state.levels[HIDDEN].any()
    with pytest.raises(Refused, match="'max': 59"):
        await roof.request("overlay", pattern="mark", chips=1, start=60, duration=1)


async def test_the_backup_line_and_a_partition_follow_the_layout(rig):
    gate = rig["gate"]
    gate.chips.cut = True
    await gate.request("paint", start=0, colors=(colours := picture(11)))
    await gate.shows([colours[9], colours[10], DARK, *colours[2::-1]])
    await rig.native("Post", state=True, rgb=(1, 0, 0))
    await gate.shows([RED, RED, DARK, *colours[2::-1]])


async def test_dither_leaves_hidden_chips_dark(rig):
    await rig["dithered"].light(color=(255, 100, 7), brightness=3)
    await rig["dithered"].until(lambda state: state.lit)
    states = await rig["dithered"].record(0.3)
    assert {tuple(state.lit) for state in states} == {tuple(range(100, 200))}


async def test_addresses_come_in_any_order_and_the_packet_ends_with_the_highest(rig):
    await rig["tall"].request("paint", start=0, colors=[(1, 2, 3), (4, 5, 6)])
    state = await rig["tall"].shows([(4, 5, 6), DARK, (1, 2, 3)])
    assert len(state.frame.data) == 702
    assert slots(state, 2, 3, 4, 700, 701, 702) == [1, 2, 3, 4, 5, 6]
    assert sum(state.frame.data) == 21


async def test_a_probe_finds_a_hidden_fixture_and_leaves_it_dark(rig):
    await rig["tall"].request("probe", channel=256, duration=60_000)
    await rig["tall"].shows([DARK, GREEN, DARK])
    for colour in (RED, BLUE):
        await rig["tall"].light(color=colour)
        await rig["tall"].shows([colour, DARK, colour])


async def test_outputs_share_a_bus_and_neither_the_budget_nor_a_probe_touches_them(rig):
    facade = rig["facade"]
    await facade.light(color=WHITE)
    await rig.native("Flood", state=True, rgb=(1, 0.2, 0.6))
    state = await facade.until(
        lambda state: state.lit and slots(state, 200, 201, 13) == [255, 51, 153]
    )
    assert len(state.frame.data) == 201
    assert state.levels.max() < 200

    await facade.request("probe", channel=201, duration=60_000)
    assert slots(await facade.shows(DARK), 200, 201, 13) == [255, 51, 153]


async def test_a_string_gets_its_turn_beside_an_output_that_keeps_changing(rig):
    await rig.native("Flood", state=True, rgb=(1, 1, 1), transition_length=10)
    await rig["facade"].until(lambda state: slots(state, 200) != [0])
    await rig["facade"].light(color=RED)
    assert slots(await rig["facade"].until(lambda state: state.lit), 200) != [255]


async def test_an_output_runs_a_bus_with_no_string(rig):
    stage = Wire(rig.device.trace("fog"), TM512BCE(1, start=38))
    try:
        await stage.shows(DARK)
        await rig.client.action("fog", level=0.5)
        assert len((await stage.shows((0, 0, 128))).frame.data) == 40
        assert len(await stage.record(0.3)) > 1
    finally:
        stage.close()
