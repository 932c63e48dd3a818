"""What a string says of itself while its parts differ, and how one look leads to the next."""

import time

import numpy as np
import pytest

from tests.firmware.common import BLUE, DARK, EFFECTS, GREEN, RED, animates, distinct, picture
from tests.harness import eventually, rgb

HALVES = "1:0:6:0,2:6:6:0"


async def test_a_string_has_the_brightness_and_colour_of_its_brightest_lit_part(linear, string):
    await string.request("zones", table="1:0:4:0")
    await string.light(color=GREEN, brightness=10)
    await string.light(on=0)
    light = (await string.light(zone=1, color=RED, brightness=255))["light"]
    assert (light["brightness"], light["color"], light["picture"]) == (255, rgb(*RED), True)
    await eventually(lambda: linear.client.states["tm1934"].brightness == 1)
    # A step of -10 %, as Home Assistant would work it out.
    await string.light(brightness=light["brightness"] - 26)
    await string.shows([(229, 0, 0)] * 4 + [(0, 229, 0)] * 8)


@pytest.mark.parametrize("through_esphome", [False, True])
@pytest.mark.parametrize("effect", EFFECTS)
async def test_a_colour_is_always_seen(string, effect, through_esphome):
    await string.light(color=RED, effect=effect)
    await (string.native(rgb=(0, 0, 1)) if through_esphome else string.light(color=BLUE))
    await string.until(lambda state: state.lit and not state.levels[:, :2].any())
    ends = effect in ("Rainbow", "Color Wipe", "Random Twinkle")
    assert (await string.status())["light"]["effect"] == (0 if ends else EFFECTS.index(effect) + 1)


async def test_a_string_reports_only_what_its_pixels_show(linear, string):
    await string.request("zones", table=HALVES)
    await string.light(effect="Rainbow")
    light = (await string.light(zone=1, color=RED))["light"]
    assert (light["effect"], light["picture"]) == (0, True)
    light = (await string.light(zone=2, color=RED))["light"]
    assert (light["effect"], light["picture"], light["color"]) == (0, False, rgb(*RED))
    await string.shows(RED)
    await eventually(lambda: linear.client.states["tm1934"].effect == "None")


async def test_a_dimmed_zone_stays_in_step_with_the_strings_effect(linear, string):
    await string.request("zones", table="1:6:6:1")
    await string.light(color=RED, effect="Scan")
    await string.light(zone=1, color=BLUE, brightness=100)
    for _ in range(2):
        await string.settled()
        began = time.monotonic_ns()
        await string.passes(lambda state: state.pixels[5] == RED, began)
        await string.passes(lambda state: state.pixels[6] == (0, 0, 100), began)
        assert {len(state.lit) for state in string.since(began)} == {1}
        await linear.reboot()


async def test_a_flash_is_reported_and_gives_each_part_its_own_look_back(string):
    await string.request("zones", table=HALVES)
    await string.request("paint", zone=1, start=0, colors=picture(6))
    before = await string.light(zone=2, color=GREEN, brightness=100)
    await string.native(state=True, rgb=(1, 0, 0), brightness=1, flash_length=60)
    await string.shows(RED)
    light = (await string.status())["light"]
    assert (light["color"], light["picture"]) == (rgb(*RED), False)
    await string.native(state=True, flash_length=0.1)
    await string.shows(picture(6) + [(0, 100, 0)] * 6)
    assert (await string.status())["zones"] == before["zones"]


async def test_an_effect_cross_fades_to_a_colour_and_on_to_another_effect(string):
    await string.light(effect="Rainbow")
    await animates(string)
    began = time.monotonic_ns()
    await string.light(color=BLUE, transition=1000)
    await string.shows(BLUE)
    await string.light(color=RED, effect="Scan", transition=1000)
    await string.until(lambda state: set(state.pixels) == {RED, DARK})
    states = string.since(began)
    assert distinct(states) > 20
    # Only the rainbow has green.
    fading = [state.levels for state in states if state.levels[:, 1].any()]
    assert len({levels[:, 2].min() for levels in fading}) > 10
    rising = [state.levels[:, 0].max() for state in states[len(fading) :]]
    assert len(set(rising)) > 10


async def test_a_fade_that_is_cut_short_goes_on_from_where_it_was(string):
    await string.light(effect="Rainbow")
    await string.light(color=RED, transition=600)
    await string.until(lambda state: state.levels[:, 0].min() > 60)
    began = time.monotonic_ns()
    await string.light(color=BLUE, transition=600)
    await string.shows(BLUE)
    reds = np.array([state.levels[:, 0].min() for state in string.since(began)])
    assert reds[:3].min() > 50
    assert len(set(reds)) > 5
