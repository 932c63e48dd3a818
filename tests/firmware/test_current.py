"""A TM1829's current, and outputs tied together."""

import numpy as np
import pytest

from tests.firmware.common import CHIPS, ORDERS, RED, WHITE, WIRING, at_ma
from tests.harness import Refused


@pytest.fixture
async def rig(boot):
    return await boot(WIRING)


async def test_each_colour_has_its_configured_current(rig):
    await rig["uneven"].until(at_ma(18, 20, 22))
    assert (await rig["uneven"].status())["current_ua"] == [18_000, 20_000, 22_000]


async def test_currents_follow_the_colour_order(rig):
    for order in ORDERS:
        status = await rig[f"tm1829_{order}"].request("current", red=10, green=27, blue=41)
        assert status["current_ua"] == [10_000, 27_000, 41_000]
        await rig[f"tm1829_{order}"].until(at_ma(10, 27, 41))


async def test_every_current_reaches_the_chips(rig):
    string = rig["tm1829_rgb"]
    await string.light(color=WHITE)
    for ma in range(10, 42):
        await string.request("current", red=ma, blue=51 - ma)
        await string.until(at_ma(ma, 20, 51 - ma))
    await string.displays(WHITE)


async def test_the_esphome_action_takes_values_and_lambdas(rig):
    await rig.client.action("set_green")
    await rig["uneven"].until(at_ma(18, 25, 22))
    await rig.client.action("set_currents", red=11, green=12, blue=30)
    await rig["uneven"].until(at_ma(11, 12, 30))
    assert (await rig["uneven"].status())["current_ua"] == [11_000, 12_000, 30_000]
    await rig.client.action("set_total")
    await rig["tm1829_tied"].until(lambda state: state.current_ma[0].sum() == 100)


@pytest.mark.parametrize("ma", [31, 9, 0, -1, 276, 1e30, float("nan")])
async def test_the_esphome_action_cannot_leave_the_limits(rig, ma):
    await rig.client.action("set_currents", red=ma, green=20, blue=22)
    state = await rig["uneven"].settled()
    reported = (await rig["uneven"].status())["current_ua"]
    assert reported == (state.current_ma[0] * 1000).tolist()
    assert state.current_ma[0, 0] in (18, 30 if ma > 30 else 10)


async def test_a_reboot_keeps_the_current(rig):
    await rig["uneven"].request("current", red=29, blue=10)
    await rig.client.action("set_green")
    await rig["tm1829_tied"].request("current", total=121)
    await rig.reboot()
    rig["uneven"].lose_power()
    rig["tm1829_tied"].lose_power()
    await rig["uneven"].until(at_ma(29, 25, 10))
    await rig["tm1829_tied"].until(lambda state: state.current_ma[0].sum() == 121)


async def test_tied_outputs_go_from_30_to_123_ma_in_steps_of_1(rig):
    string = rig["tm1829_tied"]
    await string.light(brightness=255)
    await string.until(lambda state: state.current_ma[0].sum() == 50)
    for total in range(30, 124):
        status = await string.request("current", total=total)
        assert sum(status["current_ua"]) == total * 1000
        state = await string.until(lambda state, total=total: state.current_ma[0].sum() == total)
        assert np.ptp(state.current_ma) <= 1
    for total in (29, 124):
        with pytest.raises(Refused) as refusal:
            await string.request("current", total=total)
        assert refusal.value.answer == {"error": "range", "field": "total", "min": 30, "max": 123}


@pytest.mark.parametrize(("chip", "full_ma"), zip(CHIPS, [50, 45, 180], strict=True))
async def test_tied_outputs_are_one_dimmable_colour(rig, chip, full_ma):
    string = rig[f"{chip}_tied"]
    assert [mode.name for mode in rig.client.entities[string.name].supported_color_modes] == [
        "BRIGHTNESS"
    ]
    await string.native(state=True, brightness=1)
    state = await string.displays(WHITE)
    assert state.output_ma[0].sum() == pytest.approx(full_ma, rel=0.01)

    await string.light(brightness=128)
    state = await string.settled()
    share = (128 / 255) ** (2.2 if chip == "tm512bce" else 1)
    assert state.output_ma.sum(axis=1) == pytest.approx(full_ma * share, rel=0.02)
    assert (await string.status())["draw_ma"] == pytest.approx(state.draw_ma, rel=0.01, abs=1)


@pytest.mark.parametrize("chip", CHIPS)
async def test_tied_outputs_can_be_painted(rig, chip):
    string = rig[f"{chip}_tied"]
    await string.request("paint", start=1, colors=[(90, 90, 90), RED])
    state = await string.until(lambda state: state.lit == [1, 2])
    assert state.pixels[1] == (90, 90, 90)
    assert np.ptp(state.levels[2]) <= 1
