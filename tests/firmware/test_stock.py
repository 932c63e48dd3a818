"""ESPHome's own light features keep working on a string."""

import asyncio
import struct
import time

import numpy as np
import pytest

from tests.firmware.common import (
    BLUE,
    CHIPS,
    DARK,
    EFFECTS,
    GREEN,
    LINEAR,
    RED,
    STOCK,
    WHITE,
    animates,
    at_ma,
)
from tests.harness import eventually


@pytest.fixture
async def rig(boot):
    return await boot(STOCK)


@pytest.mark.parametrize("effect", EFFECTS)
async def test_each_default_effect_animates_each_chip_and_stops(linear, effect):
    strings = [linear[chip] for chip in CHIPS]
    for string in strings:
        assert string.effects[:8] == EFFECTS
        await string.native(state=True, rgb=(0, 1, 0), effect=effect)
    await asyncio.gather(*(animates(string, looks=3) for string in strings))
    for string in strings:
        assert (await string.status())["light"]["effect"] == EFFECTS.index(effect) + 1
        await string.native(effect="None", brightness=1)
        await string.shows(GREEN)


@pytest.mark.parametrize("zone", [None, 1], ids=["string", "zone"])
async def test_an_effect_starts_with_no_flash_of_solid_colour(string, zone):
    await string.request("zones", table="1:0:6:0")
    await string.light(zone=zone, color=RED, effect="Scan")
    await animates(string, looks=3)
    assert max(len(state.lit) for state in string.states) == 1


async def test_the_default_gamma_is_2_8_but_for_the_chip_that_has_its_own(boot):
    rig = await boot()
    for name, gamma in (("stairs", 2.8), ("facade", 1)):
        await rig[name].light(color=(255, 200, 100), brightness=200)
        await rig[name].shows(
            [round(255 * (part / 255 * 200 / 255) ** gamma) for part in (255, 200, 100)]
        )


async def test_an_addressable_lambda_gets_the_colour_and_the_brightness(rig):
    await rig["parent"].light(color=(255, 100, 0), effect="Ramp")
    await rig["parent"].shows([(10 * pixel, 100, 0) for pixel in range(8)])
    await rig["parent"].light(brightness=128)
    wanted_ma = np.array([(10 * pixel, 100, 0) for pixel in range(8)]) / 256 * 20 * 128 / 255
    await rig["parent"].until(lambda state: abs(state.output_ma - wanted_ma).max() < 0.05)


async def test_an_effect_that_reads_its_pixels_back_loses_nothing_when_dim(rig):
    string = rig["parent"]
    await string.light(brightness=40, effect="Shift")
    await animates(string, looks=8)
    states = await animates(string, looks=8)
    assert {len(state.lit) for state in states} == {1}
    assert len({state.pixels[state.lit[0]] for state in states}) == 1


@pytest.mark.parametrize(
    ("effect", "colour"), [("Call", BLUE), ("Sequence", GREEN), ("White", (254, 255, 254))]
)
async def test_lambda_and_automation_effects_set_the_pixels(rig, effect, colour):
    await rig["parent"].light(color=RED, effect=effect)
    await rig["parent"].shows(colour)


@pytest.mark.parametrize("effect", ["Strobe", "Random"])
async def test_effects_for_plain_lights_work(rig, effect):
    await rig["parent"].light(color=RED, effect=effect)
    await animates(rig["parent"], looks=2)


async def test_a_lambda_outside_any_effect_can_write_pixels(rig):
    await rig["parent"].light(color=GREEN)
    await rig["parent"].shows(GREEN)
    await rig.client.action("set_range")
    await rig["parent"].displays([GREEN] * 2 + [(255, 0, 255)] * 2 + [GREEN] * 4)
    await rig.client.action("write_white")
    await rig["parent"].shows((254, 255, 254))


async def test_a_flash_returns_to_the_colour_before_it(rig):
    await rig["second"].light(color=GREEN)
    began = time.monotonic_ns()
    await rig["second"].native(state=True, rgb=(1, 0, 0), flash_length=0.3)
    await rig["second"].passes(lambda state: state.pixels == [RED] * 8, began)
    await rig["second"].shows(GREEN)


async def test_a_partition_lights_strings_that_are_off(rig):
    await rig.native("Across", state=True, rgb=(1, 1, 1))
    state = await rig["parent"].displays([DARK] * 6 + [WHITE] * 2)
    assert at_ma(20, 20, 20)(state)
    await rig["second"].shows([WHITE] * 3 + [DARK] * 5)

    await rig.native("Across", effect="Ramp")
    await rig["parent"].shows([DARK] * 6 + [(10, 0, 0), (20, 0, 0)])
    await rig["second"].shows([(50, 0, 0), (40, 0, 0), (30, 0, 0)] + [DARK] * 5)

    await rig.native("Across", state=False)
    await rig["parent"].shows(DARK)
    await rig["second"].shows(DARK)


async def test_a_partition_keeps_its_own_brightness_on_a_dimmed_string(rig):
    await rig["parent"].light(color=GREEN, brightness=51)
    await rig["parent"].settled()
    await rig.native("Across", state=True, rgb=(0, 0, 1), brightness=0.8)
    wanted_ma = [(0, 4, 0)] * 6 + [(0, 0, 16)] * 2
    await rig["parent"].until(lambda state: abs(state.output_ma - wanted_ma).max() < 0.15)


async def test_a_partition_is_held_to_its_strings_budget(rig):
    await rig.native("Greedy", state=True, rgb=(1, 1, 1))
    state = await rig["limited"].until(lambda state: state.lit)
    assert 190 <= state.draw_ma <= 200


async def test_a_partition_fades(rig):
    await rig.native("Across", state=True, rgb=(0, 0, 1), transition_length=1)
    await rig["second"].shows([BLUE] * 3 + [DARK] * 5)
    blues = [state.pixels[0][2] for state in rig["second"].states]
    assert blues == sorted(blues)
    assert len(set(blues)) > 5


async def test_color_correct_applies_to_colours_pictures_and_zones(rig):
    string, corrected = rig["corrected"], (255, 128, 64)
    await string.light(color=WHITE)
    await string.shows(corrected, within=1)
    await string.light(on=0)
    await string.request("paint", start=0, colors=[WHITE])
    await string.shows([corrected] + [DARK] * 7, within=1)
    await string.request("zones", table="1:6:2:0")
    await string.light(zone=1, color=WHITE)
    await string.shows([corrected] + [DARK] * 5 + [corrected] * 2, within=1)


@pytest.mark.parametrize(
    ("verb", "fields"),
    [
        ("light", {"on": 1}),
        ("light", {"on": 1, "zone": 1}),
        ("paint", {"start": 0, "colors": [RED]}),
        ("overlay", {"pattern": "count", "duration": 60_000}),
    ],
    ids=["string", "zone", "picture", "overlay"],
)
async def test_the_power_supply_is_on_while_anything_is_lit(rig, verb, fields):
    def relay_is(on):
        return lambda: "Relay" in rig.client.states and rig.client.states["Relay"].state == on

    await rig["powered"].request("zones", table="1:0:2:0")
    await eventually(relay_is(False))
    await rig["powered"].request(verb, **fields)
    await eventually(relay_is(True))
    await rig["powered"].record(0.3)
    assert relay_is(True)()
    await rig["powered"].light(on=0)
    await eventually(relay_is(False))


def runs(states):
    """The run numbers that the Counter effect showed, without those of refreshes."""
    shown = (state.pixels[0] for state in states if state.lit)
    return list(dict.fromkeys(high << 8 | low for _, high, low in shown))


async def test_max_refresh_rate_spaces_the_frames(rig):
    await rig["capped"].light(effect="Counter")
    states = await animates(rig["capped"], looks=20)
    starts = [state.frame.start_ns for state in states if state.lit]
    assert starts[-1] - starts[0] >= (len(starts) - 2) * 50e6
    assert np.median(np.diff(starts)) >= 49e6


@pytest.mark.parametrize("zone", [None, 1], ids=["string", "zone"])
@pytest.mark.parametrize("name", [*CHIPS, "capped"])
async def test_an_effect_renders_no_frame_that_is_not_sent(rig, name, zone):
    string, count = rig[name], 15 if name == "capped" else 200
    await string.request("zones", table="1:0:4:0")
    await string.light(zone=zone, effect="Counter")
    await eventually(lambda: len(runs(string.states)) > count)
    # The command itself may render once more while the line is busy.
    assert set(np.diff(runs(string.states)[1:])) == {1}


async def test_the_loop_runs_fast_only_while_something_moves(rig):
    def loop_is_fast():
        # ESPHome's own pace is 31 passes in the sensor's half second, and refreshes add a few.
        return "Loop passes" in rig.client.states and rig.client.states["Loop passes"].state > 100

    string = rig["tm512bce"]
    await string.request("zones", table="1:0:4:0")
    for zone in (None, 1):
        await string.light(zone=zone, effect="Counter")
        await eventually(loop_is_fast)
        await string.light(zone=zone, effect=0, color=RED, transition=100)
        await string.request("overlay", zone=zone, pattern="pulse", duration=100)
        await eventually(lambda: not loop_is_fast())


@pytest.mark.parametrize("zone", [None, 1], ids=["string", "zone"])
async def test_running_effects_and_transitions_allocate_nothing(boot, shim, tmp_path, zone):
    counter = tmp_path / "allocations"
    counter.write_bytes(bytes(8))
    env = {"LD_PRELOAD": shim("heap"), "ALLOCATIONS": str(counter)}
    rig = await boot(LINEAR, env=env)
    medium = rig["medium"]

    def allocations():
        return struct.unpack("Q", counter.read_bytes())[0]

    for name in [*CHIPS, "medium"]:
        await rig[name].request("zones", table="1:0:10:0")
    await rig["tm1829"].light(zone=zone, color=WHITE, transition=20_000)
    await rig["tm1934"].light(zone=zone, effect="Rainbow")
    await rig["tm512bce"].light(zone=zone, effect="Fireworks")
    await rig["no_zones"].request("overlay", pattern="chase", duration=60_000)
    await medium.request("zones", table=",".join(f"{n + 1}:{10 * n}:10:0" for n in range(8)))
    for number, effect in enumerate(EFFECTS, 1):
        await medium.light(zone=number, effect=effect)
    await rig.disconnect()
    assert allocations() > 0

    # Saving the commands allocates on the host, so wait for a stretch that is clear of that.
    async def allocates_nothing():
        before = allocations()
        await medium.record(1.5)
        return allocations() == before

    await eventually(allocates_nothing, seconds=12)
    await asyncio.gather(*(animates(string, looks=2) for string in rig.strings.values()))
