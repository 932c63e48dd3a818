"""Low brightness, and the order of a TM1829's current and PWM frames."""

import random
import time

import numpy as np
import pytest

from tests.firmware.common import DARK, DIMMING, SECOND_NS, WHITE, at_ma, only_rises

ORANGE = (255, 128, 0)


@pytest.fixture
async def rig(boot):
    return await boot(DIMMING)


async def sweep(rig, colour, brightnesses):
    states = {name: [] for name in rig.strings}
    for brightness in brightnesses:
        for string in rig.strings.values():
            await string.light(color=colour, brightness=brightness)
        await rig.settle()
        for name, string in rig.strings.items():
            states[name].append(string.states[-1])
    return states


async def test_every_brightness_is_lit_and_none_is_dimmer_than_the_last(rig, record_property):
    least_levels = {"at_20": 10, "at_41": 20, "tm512bce": 64, "pwm_only": 5, "tm1934": 5}
    for name, states in (await sweep(rig, WHITE, range(1, 256))).items():
        light = np.array([state.output_ma[0] for state in states])
        assert (light > 0).all(), name
        falls = np.flatnonzero((np.diff(light, axis=0) < 0).any(axis=1)) + 2
        assert not len(falls), f"{name} gets dimmer at brightness {falls}"

        levels = len(np.unique(light[:64], axis=0))
        record_property(f"{name} levels", int(levels))
        assert levels >= least_levels[name], name

        # Dimming with the current must stay on the gamma curve, to within a step of PWM.
        gamma = 2.2 if name == "tm512bce" else 2.8
        wanted = (np.arange(1, 256) / 255) ** gamma * light[-1, 1]
        step = np.array([state.current_ma[0, 1] / 255 for state in states])
        assert (abs(light[:, 1] - wanted) <= step * 1.01).all(), name


async def test_dim_orange_does_not_turn_grey(rig):
    for name, states in (await sweep(rig, ORANGE, [1, 2, 8, 20, 30, 40, 64, 128])).items():
        for red, green, blue in (state.output_ma[0] for state in states):
            assert red > 0, name
            assert blue == 0, name
            # A TM512BCE has the one step of 1 where half of it is wanted.
            assert green < red or (name == "tm512bce" and red < 0.001), name


async def test_the_current_falls_before_the_pwm_but_is_reported_as_set(rig):
    for name, dimmed_ma in (("at_41", 10), ("pwm_only", 41)):
        status = await rig[name].light(color=WHITE, brightness=100)
        assert status["current_ua"] == [41_000] * 3
        state = await rig[name].settled()
        assert at_ma(*[dimmed_ma] * 3)(state)
        assert (await rig[name].status())["current_ua"] == [41_000] * 3
        await rig[name].light(brightness=255)
        await rig[name].until(at_ma(41, 41, 41))
        await rig[name].displays(WHITE)
    assert all(at_ma(41, 41, 41)(state) for state in rig["pwm_only"].states if state.sets_current)


async def test_no_state_is_brighter_than_both_the_old_and_the_new(rig):
    string, dice = rig["at_20"], random.Random(1829)
    colours = [WHITE, ORANGE, (0, 60, 255), (255, 255, 0)]
    changes = [
        lambda: string.light(brightness=dice.randint(100, 255)),
        lambda: string.light(color=dice.choice(colours), brightness=dice.randint(100, 255)),
        lambda: string.light(on=0),
        lambda: string.request(
            "current", **{c: dice.randint(10, 41) for c in ("red", "green", "blue")}
        ),
        lambda: string.request(
            "overlay", pattern="mark", start=0, color=(150, 150, 150), duration=60_000
        ),
    ]
    old, steps = await string.settled(), 0
    for change in dice.choices(changes, [3, 3, 1, 4, 1], k=60):
        seen = len(string.states)
        await change()
        new = await string.settled()
        for state in string.states[seen:]:
            brightest = np.maximum(old.output_ma, new.output_ma)
            assert (state.output_ma <= brightest).all(), f"{old} went by {state} to {new}"
        steps += (old.current_ma != new.current_ma).any() and (old.levels != new.levels).any()
        old = new
    assert steps >= 20


async def test_a_10_s_fade_in_is_lit_within_a_second_and_only_rises(rig):
    await rig.settle()
    full_ma = {name: string.states[-1].current_ma[0] for name, string in rig.strings.items()}
    began = time.monotonic_ns()
    for string in rig.strings.values():
        await string.light(color=WHITE, brightness=255, transition=10_000)
    await rig.settle()
    for name, string in rig.strings.items():
        await string.until(at_ma(*full_ma[name]), seconds=40)
        await string.displays(WHITE, seconds=40)
        lit = [state for state in string.states if state.lit]
        assert lit[0].time_ns - began < SECOND_NS, name
        assert lit[-1].time_ns - lit[0].time_ns > 8 * SECOND_NS, name
        assert only_rises(lit), name


async def test_a_fade_out_ends_dark_and_never_flares(rig):
    for string in rig.strings.values():
        await string.light(color=WHITE, brightness=200)
    await rig.settle()
    began, before = time.monotonic_ns(), {}
    for name, string in rig.strings.items():
        before[name] = string.states[-1].output_ma.max()
        await string.light(on=0, transition=1500)
    for name, string in rig.strings.items():
        await string.shows(DARK)
        light = [state.output_ma.max() for state in string.since(began)]
        assert len(set(light)) > 5, name
        assert max(light) <= before[name], name
