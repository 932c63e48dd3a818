"""The draw estimate and the current budget.

The harness fails any test in which a latched state passes a string's own budget.
"""

import asyncio
import time

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests.firmware.common import (
    BUDGETS,
    DARK,
    EFFECTS,
    ORDERS,
    RED,
    WHITE,
    animates,
    at_ma,
    picture,
)
from tests.harness import eventually

TM1829S = [f"tm1829_{order}" for order in ORDERS]
OWN = [*TM1829S, "tm1934_tight", "metered", "dmx_tight", "dmx_strong"]
SHARED = ["shared_tm1829", "shared_tm1934", "shared_dmx"]
SHARED_MA = 1500


@pytest.fixture
async def rig(boot):
    return await boot(BUDGETS)


def full_draw_ma(string, colours, current_ma):
    """What the datasheet says `colours` would draw with no budget."""
    levels = string.clamped(colours)
    duty = {"TM1829": levels / 256, "TM1934": levels / 255, "TM512BCE": (levels / 255) ** 2.2}
    outputs_ma = duty[string.config.keys["chipset"]] * current_ma
    return outputs_ma.sum() + string.chips.idle_ma * string.chips.pixels


def is_evenly_scaled(levels, colours):
    """Whether one factor takes every byte of `colours` to within a step of `levels`."""
    levels, colours = levels.astype(float), np.array(colours, float)
    lit = colours > 0
    least, most = (levels[lit] - 1) / colours[lit], (levels[lit] + 1) / colours[lit]
    return not levels[~lit].any() and least.max(initial=0) <= most.min(initial=1) + 1e-9


def peak_ma(strings):
    """The most that these strings ever drew together."""
    changes = sorted(
        (state.time_ns, index, state.draw_ma)
        for index, string in enumerate(strings)
        for state in string.states
    )
    draws = [string.chips.idle_ma * string.chips.pixels for string in strings]
    peak = 0
    for _, index, draw_ma in changes:
        draws[index] = draw_ma
        peak = max(peak, sum(draws))
    return peak


async def estimate_error(string):
    """Wait for the reported draw to agree with the model's, and return how far off it is."""
    draws = {}

    async def agrees():
        draws.update(reported=(await string.status())["draw_ma"], model=string.states[-1].draw_ma)
        return draws["reported"] == pytest.approx(draws["model"], rel=0.01)

    await eventually(agrees, describe=lambda: f"{string.name}: {draws}")
    return abs(draws["reported"] / draws["model"] - 1)


async def test_a_dark_string_is_counted_with_its_supply_resistors(rig):
    idle_ma = {
        "tm1934_tight": 48 * 1.2,
        "metered": 48 * 4.3,
        "shared_tm1829": 48 * 4.7,
        "shared_dmx": 48 * 9.1,
        # At 18 V, and with `idle_current`.
        "dmx_strong": 48 * 9.25,
        "tm1829_brg": 48 * 7.5,
    }
    for name, ma in idle_ma.items():
        assert (await rig[name].status())["draw_ma"] == round(ma), name
        assert (await rig[name].shows(DARK)).draw_ma == pytest.approx(ma), name


async def test_any_picture_order_current_and_budget_shows_what_was_asked(rig, record_property):
    errors, uses = [], []

    async def check(motif, currents):
        colours = (motif * 48)[:48]
        for name in OWN:
            if name in TM1829S:
                await rig[name].request("current", **currents)
            await rig[name].request("paint", start=0, colors=colours)
        await rig.settle()
        for string in (rig[name] for name in OWN):
            state, budget_ma = string.states[-1], string.config.budget_ma
            if string.name in TM1829S:
                assert at_ma(currents["red"], currents["green"], currents["blue"])(state)
            fits = full_draw_ma(string, colours, state.current_ma) <= budget_ma
            if fits:
                assert (state.levels == string.clamped(colours)).all(), string.name
            else:
                assert is_evenly_scaled(state.levels, colours), (string.name, state)
                assert state.draw_ma >= 0.95 * budget_ma, (string.name, state)
                uses.append(state.draw_ma / budget_ma)
            errors.append(await estimate_error(string))
            assert (await string.status())["limiting"] == (not fits), string.name

    loop = asyncio.get_running_loop()
    byte, ma = st.sampled_from([0, 1, 254, 255]) | st.integers(0, 255), st.integers(10, 41)

    @settings(
        max_examples=50, derandomize=True, database=None, deadline=None, phases=[Phase.generate]
    )
    @given(
        st.lists(st.tuples(byte, byte, byte), min_size=1, max_size=48),
        st.fixed_dictionaries({"red": ma, "green": ma, "blue": ma}),
    )
    def holds(motif, currents):
        asyncio.run_coroutine_threadsafe(check(motif, currents), loop).result()

    await asyncio.to_thread(holds)
    assert 0 < len(uses) < len(errors)
    record_property("worst estimate error", float(max(errors)))
    record_property("lowest budget use", float(min(uses)))


@pytest.mark.parametrize("colour", [WHITE, (255, 120, 10)])
async def test_a_limited_colour_uses_95_percent_at_any_brightness(rig, colour):
    for brightness in (255, 200, 128, 90, 40, 3):
        for name in OWN:
            await rig[name].light(color=colour, brightness=brightness)
        await rig.settle()
        for string in (rig[name] for name in OWN):
            await estimate_error(string)
            status, state = await string.status(), string.states[-1]
            asked = np.multiply(colour, brightness / 255)
            asked_ma = full_draw_ma(string, asked, np.divide(status["current_ua"], 1000))
            if asked_ma > 1.02 * string.config.budget_ma:
                assert status["limiting"], (string.name, brightness)
                assert state.draw_ma >= 0.95 * string.config.budget_ma, (string.name, state)
                assert is_evenly_scaled(state.levels, [colour] * 48), (string.name, state)
            elif asked_ma < 0.9 * string.config.budget_ma:
                assert not status["limiting"], (string.name, brightness)


async def churn(rig, names):
    """Run every effect, transitions, overlays and current changes on these strings at once."""
    strings = [rig[name] for name in names]
    adjustable = [string for string in strings if string.config.keys["chipset"] == "TM1829"]
    steps = [
        ("light", {"on": 1, "color": WHITE, "effect": effect + 1}) for effect in range(len(EFFECTS))
    ]
    steps += [
        ("light", {"on": 1, "color": RED, "effect": 0, "brightness": 20}),
        ("light", {"on": 1, "color": WHITE, "brightness": 255, "transition": 200}),
        ("light", {"on": 1, "brightness": 70}),
        ("overlay", {"pattern": "flash", "period": 100, "duration": 150}),
        ("overlay", {"pattern": "pulse", "period": 100, "duration": 150}),
        ("light", {"on": 0, "transition": 150}),
        ("overlay", {"pattern": "count", "duration": 100}),
        ("gradient", {"colors": [WHITE, RED, WHITE]}),
        ("light", {"on": 1, "color": WHITE, "brightness": 255}),
    ]
    for step, (verb, fields) in enumerate(steps):
        for string in strings:
            await string.request(verb, **fields)
        for red, others in ((41, 41), (10, 41), (41, 10), (10, 10))[step % 2 :]:
            await asyncio.sleep(0.06)
            for string in adjustable:
                await string.request("current", red=red, green=others, blue=others)
    await rig.settle()


async def test_no_state_passes_a_strings_own_budget(rig):
    names = ["tm1829_rbg", "tm1829_grb", "metered", "dmx_strong"]
    await churn(rig, names)
    for string in (rig[name] for name in names):
        assert 0.95 <= peak_ma([string]) / string.config.budget_ma <= 1


async def test_no_moment_passes_a_shared_budget(rig):
    await churn(rig, SHARED)
    assert 0.95 * SHARED_MA <= peak_ma([rig[name] for name in SHARED]) <= SHARED_MA


async def test_strings_take_a_shared_budget_from_each_other_and_give_it_back(rig):
    strings = [rig[name] for name in SHARED]

    def uses_it():
        return sum(string.states[-1].draw_ma for string in strings) >= 0.95 * SHARED_MA

    for string in strings:
        await string.light(color=WHITE)
        await rig.settle()
        await eventually(uses_it)
    # White at full current, less the chips' own draw: each must get the same part of it.
    shares = [
        string.states[-1].output_ma.sum() / string.states[-1].current_ma.sum() for string in strings
    ]
    assert shares == pytest.approx([np.mean(shares)] * 3, rel=0.05)
    for string in strings[:-1]:
        await string.light(on=0)
        await string.shows(DARK)
        await eventually(uses_it)
    assert peak_ma(strings) <= SHARED_MA


async def test_a_scene_that_fits_a_shared_budget_is_untouched(rig):
    for name in SHARED:
        await rig[name].request("paint", start=0, colors=picture(8))
    for string in (rig[name] for name in SHARED):
        await string.shows(picture(8) + [DARK] * (string.chips.pixels - 8))
        assert not (await string.status())["limiting"]
        assert (await string.request("describe"))["budget_ma"] == SHARED_MA


async def test_zones_are_limited_as_one_string(rig):
    string = rig["metered"]
    await string.request("zones", table="1:0:30:0,2:30:18:0")
    await string.light(zone=1, color=WHITE)
    await string.light(zone=2, color=RED, brightness=128)
    state = await string.until(lambda state: len(state.lit) == 48)
    assert is_evenly_scaled(state.levels, [WHITE] * 30 + [(128, 0, 0)] * 18)
    assert state.draw_ma >= 950
    await string.light(zone=2, effect="Rainbow")
    await animates(string, slice(30, 48), looks=10)


async def test_a_probe_stays_inside_the_budget(rig):
    string = rig["dmx_tight"]
    await string.request("probe", channel=4, duration=60_000)
    assert (await string.until(lambda state: state.lit == [1])).draw_ma <= 200


async def test_a_reboot_at_a_higher_current_stays_inside_the_budget(rig):
    string = rig["tm1829_gbr"]
    await string.request("current", red=41, green=41, blue=41)
    await string.light(color=WHITE, brightness=60)
    await string.until(lambda state: state.lit and state.current_ma.max() < 20)
    await rig.reboot(power_cut=True)
    await rig.settle()
    assert peak_ma([string]) <= 1500


async def test_esphome_sensors_follow_the_draw(rig):
    def reads(state, limiting):
        values = {name: rig.client.states.get(name) for name in ("Current", "Power", "Limiting")}
        return all(values.values()) and [value.state for value in values.values()] == [
            pytest.approx(state.draw_ma / 1000, rel=0.01),
            pytest.approx(state.draw_ma / 1000 * 12, rel=0.01),
            limiting,
        ]

    assert rig.client.entities["Current"].unit_of_measurement == "A"
    assert rig.client.entities["Power"].unit_of_measurement == "W"
    for on, colour, limiting in ((0, None, False), (1, WHITE, True), (1, RED, False)):
        await rig["metered"].light(on=on, color=colour)
        state = await rig["metered"].settled()
        await eventually(lambda: reads(state, limiting), describe=lambda: rig.client.states)  # noqa: B023


async def test_energy_is_the_draw_times_the_voltage_over_time(rig):
    string, idle_ma = rig["metered"], 48 * 4.3
    await string.light(color=RED)
    lit = await string.shows(RED)
    await string.record(1.5)
    await string.light(on=0)
    dark = await string.passes(lambda state: not state.lit, lit.time_ns)

    def uwh(ma, ns):
        return ma * 12 * ns / 3.6e9

    async def counted():
        energy_uwh = (await string.light(on=0))["energy_uwh"]
        return energy_uwh >= 0.98 * lit_uwh and energy_uwh

    lit_uwh = uwh(lit.draw_ma, dark.time_ns - lit.time_ns)
    energy_uwh = await eventually(counted, seconds=5)
    uptime_ns = time.monotonic_ns() - string.states[0].time_ns
    assert energy_uwh <= 1.02 * lit_uwh + uwh(idle_ma, uptime_ns)
