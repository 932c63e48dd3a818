"""Notifications and identifying patterns, which cover a light and change nothing."""

import time

import pytest

from tests.firmware.common import (
    BLUE,
    DARK,
    GREEN,
    RED,
    SECOND_NS,
    WHITE,
    animates,
    at_ma,
    picture,
)

MINUTE = 60_000


@pytest.mark.parametrize("pattern", ["flash", "pulse", "chase"])
async def test_the_device_restores_a_picture_with_no_client(linear, any_string, pattern):
    before = await any_string.request("paint", start=0, colors=picture(12))
    await any_string.shows(picture(12))
    began = time.monotonic_ns()
    during = await any_string.request(
        "overlay", pattern=pattern, color=GREEN, period=200, duration=700
    )
    await linear.disconnect()
    assert during["light"] == before["light"]

    first = await any_string.passes(lambda state: state.pixels != picture(12), began)
    back = await any_string.passes(lambda state: state.pixels == picture(12), first.time_ns)
    assert back.time_ns - began > 0.69 * SECOND_NS
    shown = [
        state for state in any_string.since(first.frame.start_ns) if state.time_ns < back.time_ns
    ]
    assert not any(state.levels[:, [0, 2]].any() for state in shown)
    greens = {tuple(state.levels[:, 1].tolist()) for state in shown}
    match pattern:
        case "flash":
            assert greens == {(0,) * 12, (255,) * 12}
        case "pulse":
            assert len(greens) > 3
            assert all(len(set(frame)) == 1 for frame in greens)
        case "chase":
            assert len(greens) > 3
            assert any(0 in frame and max(frame) > 0 for frame in greens)


async def test_an_overlay_on_a_light_that_is_off_leaves_it_off(string):
    began = time.monotonic_ns()
    status = await string.request("overlay", pattern="flash", period=200, duration=1000)
    assert not status["light"]["on"]
    await string.passes(lambda state: state.pixels == [WHITE] * 12, began)
    await string.record(1)
    assert not any(state.lit for state in await string.record(0.3))


async def test_an_effect_goes_on_after_an_overlay(string):
    await string.light(effect="Rainbow")
    await string.request("overlay", pattern="mark", start=3, duration=MINUTE)
    await string.until(lambda state: state.lit == [3])
    await string.request("overlay", pattern="mark", duration=0)
    await string.until(lambda state: len(state.lit) == 12)
    await animates(string)


async def test_a_command_under_a_notification_shows_once_it_ends(string):
    await string.light(color=RED)
    await string.request("overlay", pattern="pulse", color=GREEN, duration=MINUTE)
    await string.light(color=BLUE)
    await string.settled()
    assert not any(state.levels[:, [0, 2]].any() for state in await animates(string))
    await string.request("overlay", pattern="pulse", duration=0)
    await string.shows(BLUE)


@pytest.mark.parametrize("through_esphome", [False, True])
async def test_switching_off_ends_an_overlay(string, through_esphome):
    await string.request("zones", table="1:0:4:0")
    await string.light(color=RED)
    for zone in (1, None):
        await string.request("overlay", zone=zone, pattern="flash", period=100, duration=MINUTE)
    await (string.native(state=False) if through_esphome else string.light(on=0))
    await string.settled()
    assert not any(state.lit for state in await string.record(0.3))


@pytest.mark.parametrize("pattern", ["mark", "count"])
async def test_any_command_ends_an_identifying_pattern(string, pattern):
    commands = [
        lambda: string.light(brightness=255),
        lambda: string.native(state=True),
        lambda: string.request("paint", start=0, colors=[BLUE]),
    ]
    await string.light(color=BLUE)
    for command in commands:
        await string.request("overlay", pattern=pattern, start=0, duration=MINUTE)
        await string.until(lambda state: state.pixels[0] != BLUE)
        await command()
        await string.shows(BLUE)


async def test_a_zones_overlay_covers_only_the_zone_in_its_direction(string):
    await string.request("zones", table="1:2:5:1")
    await string.light(color=BLUE)
    await string.request(
        "overlay", zone=1, pattern="mark", start=1, count=2, color=RED, duration=MINUTE
    )
    await string.shows([BLUE, BLUE, DARK, DARK, RED, RED, DARK] + [BLUE] * 5)
    await string.light(zone=1, on=0)
    await string.shows([BLUE] * 2 + [DARK] * 5 + [BLUE] * 5)


async def test_two_zones_can_notify_at_once(string):
    await string.request("zones", table="1:0:2:0,2:10:2:0")
    for zone in (1, 2):
        await string.request("overlay", zone=zone, pattern="mark", start=0, duration=MINUTE)
    await string.until(lambda state: state.lit == [0, 10])


async def test_the_counting_pattern_marks_order_tens_hundreds_and_the_end(linear):
    await linear["medium"].request("overlay", pattern="count", duration=MINUTE)
    pixels = (await linear["medium"].until(lambda state: state.lit)).pixels
    dim = pixels[3]
    assert 0 < min(dim) == max(dim) < 128
    wanted = [RED, GREEN, BLUE] + [dim] * 116 + [(0, 255, 255)]
    wanted[10::10] = [(255, 255, 0)] * 11
    wanted[100] = (255, 0, 255)
    assert pixels == wanted


async def test_an_overlay_is_at_full_brightness_on_a_dimmed_tm1829(linear):
    string = linear["tm1829"]
    await string.light(color=RED, brightness=5)
    before = await string.settled()
    await string.request("overlay", pattern="mark", start=0, color=GREEN, duration=MINUTE)
    await string.until(lambda state: at_ma(20, 20, 20)(state) and state.pixels[0] == GREEN)
    await string.request("overlay", pattern="mark", duration=0)
    await string.until(lambda state: (state.output_ma == before.output_ma).all())
