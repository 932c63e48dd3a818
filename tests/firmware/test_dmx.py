"""TM512BCE strings: rates, addresses, shared buses and the probe."""

import re
import time
from itertools import groupby

import numpy as np
import pytest

from tests.firmware.common import (
    BLUE,
    DARK,
    DMX,
    GREEN,
    RED,
    SECOND_NS,
    WHITE,
    animates,
    longest_gap_ns,
    picture,
)
from tests.harness import eventually


@pytest.fixture
async def rig(boot):
    return await boot(DMX)


def lit_slots(state):
    return {slot: value for slot, value in enumerate(state.frame.data, 1) if value}


def only(slot):
    return lambda state: lit_slots(state) == {slot: 255}


@pytest.mark.parametrize("rate", [200, 250, 333, 500, 1000])
async def test_one_pixel_at_full_speed_makes_legal_packets_at_each_rate(rig, rate):
    string = rig[f"rate_{rate}"]
    await string.light(effect="Rainbow")
    await animates(string, looks=20)
    assert string.chips.lines[0].ranges["bit time"] == pytest.approx((1e6 / rate,) * 2, rel=0.002)


async def test_start_channel_10_lights_slots_10_to_12(boot):
    facade = (await boot())["facade"]
    await facade.request("paint", start=0, colors=[(1, 128, 255)])
    await facade.until(lambda state: lit_slots(state) == {10: 1, 11: 128, 12: 255})


async def test_channel_step_leaves_the_slots_between_dark(rig):
    await rig["stepped"].light(color=WHITE)
    state = await rig["stepped"].shows(WHITE)
    assert list(lit_slots(state)) == [5, 6, 7, 9, 10, 11, 13, 14, 15]


async def test_a_packet_reaches_slot_4096(rig):
    await rig["longest"].request("paint", start=0, colors=picture(1365))
    state = await rig["longest"].shows(picture(1365))
    assert len(state.frame.data) == 4096


async def test_refresh_is_steady_while_off_and_while_still(rig):
    await rig["rate_250"].light(color=RED)
    await rig["rate_250"].shows(RED)
    states = await rig["rate_250"].record(1.2)
    assert {state.pixels[0] for state in states} == {RED}
    assert {state.pixels[0] for state in rig["rate_500"].states} == {DARK}
    assert longest_gap_ns(states) < SECOND_NS
    assert longest_gap_ns(rig["rate_500"].states) < SECOND_NS


async def test_a_still_bus_follows_its_refresh_interval(rig):
    # A busy machine only delays packets. tests/native has the exact rates.
    def gaps_ms(name):
        return np.diff([state.frame.start_ns for state in rig[name].states[1:]]) / 1e6

    await eventually(lambda: (gaps_ms("rate_250") < 40).sum() > 10)
    await eventually(lambda: len(gaps_ms("stepped")) > 4)
    assert gaps_ms("stepped").mean() > 180


async def test_lights_on_one_bus_share_its_packets(rig):
    near, far = rig["near"], rig["far"]
    await near.light(color=RED)
    await far.light(color=BLUE)
    for string in (near, far):
        await string.until(lambda state: list(lit_slots(state)) == [1, 4, 102, 105, 108])

    await near.light(effect="Rainbow")
    states = await animates(near, looks=20)
    assert {state.frame.data[99:108] for state in states} == {bytes(BLUE * 3)}
    await near.light(on=0)
    await far.light(effect="Rainbow")
    await near.shows(DARK)
    states = await animates(far, looks=20)
    assert {state.frame.data[:99] for state in states[-10:]} == {bytes(99)}


async def test_the_enable_pin_is_raised_and_stays_so(rig):
    def levels():
        return re.findall(r"Setting pin 4 to (\w+)", rig.device.log())

    await rig["near"].light(color=RED)
    await rig["near"].shows(RED)
    await eventually(levels)
    assert [level for level, _ in groupby(levels())] in (["HIGH"], ["LOW", "HIGH"])


@pytest.mark.parametrize("channel", [1, 101, 512, 4096])
async def test_a_probe_darkens_the_bus_but_for_one_channel(rig, channel):
    near, far = rig["near"], rig["far"]
    await near.light(color=RED)
    await far.light(color=GREEN)
    status = await near.request("probe", channel=channel, duration=60_000)
    assert status["probe"] == channel
    await near.until(only(channel))

    status = await near.request("probe", channel=channel, duration=0)
    assert status["probe"] == 0
    await near.shows(RED)
    await far.shows(GREEN)


async def test_a_fixture_past_the_string_goes_dark_when_the_probe_leaves_it(rig):
    string = rig["rate_1000"]
    await string.request("probe", channel=300, duration=60_000)
    await string.until(only(300))
    began = time.monotonic_ns()
    await string.request("probe", channel=300, duration=0)
    # A chip keeps its last value until a packet reaches its address.
    await string.passes(lambda state: state.frame.data[299:300] == b"\0", began)


async def test_a_probe_steps_through_channels_and_ends(rig):
    string = rig["rate_500"]
    await string.light(color=WHITE)
    await string.shows(WHITE)
    began = time.monotonic_ns()
    await string.request("probe", channel=510, last=513, period=300, duration=60_000)
    await string.passes(only(513), began)
    await string.shows(WHITE)
    seen = [slots for slots, _ in groupby(list(lit_slots(state)) for state in string.since(began))]
    assert [slots for slots in seen if len(slots) == 1] == [[510], [511], [512], [513]]
    assert (await string.status())["probe"] == 0


async def test_a_probe_ends_after_its_duration_or_at_a_command(rig):
    string = rig["stepped"]
    began = time.monotonic_ns()
    await string.request("probe", channel=2, duration=400)
    await string.passes(only(2), began)
    await string.until(lambda state: not lit_slots(state))

    await string.request("probe", channel=2, duration=60_000)
    await string.until(only(2))
    assert (await string.light(color=RED))["probe"] == 0
    await string.until(lambda state: list(lit_slots(state)) == [5, 9, 13])
