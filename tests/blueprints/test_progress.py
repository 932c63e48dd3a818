"""The progress bar, from a sensor or a timer to the wire."""

import time

from homeassistant.setup import async_setup_component

from tests.integration.support import (
    BLACK,
    BLUE,
    GREEN,
    RED,
    STAIRS,
    WHITE,
    call,
    has,
    turn_off,
    turn_on,
)

WASH, EGGS = "sensor.wash", "timer.eggs"


def bar(pixels, color=GREEN, rest=BLACK):
    return [color] * pixels + [rest] * (20 - pixels)


async def automate(home, value=0, **inputs):
    await home.set(WASH, value)
    await home.automate("progress", **{"light": STAIRS, "source": WASH} | inputs)


async def start_timer(home, **inputs):
    assert await async_setup_component(home.hass, "timer", {"timer": {"eggs": {"duration": 2000}}})
    await automate(home, source=EGGS, **inputs)
    await call(home.hass, "timer.start", EGGS)
    await home.settle()


async def test_bar_takes_the_light_follows_the_sensor_and_pulses_once_when_full(home):
    await turn_on(home.hass, STAIRS, RED)
    await automate(home)
    await home.keeps(RED)
    for value, pixels in [(25, 5), (70.4, 14), (10, 2)]:
        await home.set(WASH, value)
        await home.shows(bar(pixels))
    await home.set(WASH, 10, door="locked")
    assert len(home.link.sent("progress")) == 3
    await home.set(WASH, -5)
    await home.stays_dark()
    await home.set(WASH, 100)
    await home.set(WASH, 120)
    await home.wire.until(lambda state: 0 < state.pixels[19][1] < 200)
    assert len(home.link.sent("overlay")) == 1


async def test_bar_appears_when_saved_can_count_down_and_takes_edited_colours(home):
    await automate(home, 45, empty_value=60, full_value=0)
    await home.shows(bar(5))
    await automate(
        home, 45, empty_value=60, full_value=0, color=[255, 0, 0], background_color=[0, 0, 255]
    )
    await home.shows(bar(5, RED, BLUE))


async def test_bar_outlasts_a_short_gap_in_the_sensor_but_not_a_long_one(home):
    await automate(home, 50)
    await home.set(WASH, "unavailable")
    await home.wait(seconds=50)
    await home.keeps(bar(10))
    await home.set(WASH, 60)
    await home.wait(seconds=50)
    await home.keeps(bar(12))
    await home.set(WASH, "rinsing")
    await home.wait(seconds=61)
    await home.stays_dark()
    await home.set(WASH, 75)
    await home.shows(bar(15))


async def test_switching_off_puts_the_bar_away_until_switched_on_or_the_next_job(home):
    await automate(home, 10)
    await turn_off(home.hass, STAIRS)
    await home.set(WASH, 50)
    await home.restart()
    await home.stays_dark()
    await turn_on(home.hass, STAIRS)
    await home.shows(bar(10))
    await turn_off(home.hass, STAIRS)
    await home.set(WASH, 100)
    await home.stays_dark()
    await home.set(WASH, 5)
    await home.shows(bar(1))


async def test_colour_or_picture_that_a_person_chose_is_neither_drawn_over_nor_switched_off(home):
    await automate(home, 10)
    await turn_on(home.hass, STAIRS, RED)
    await home.set(WASH, 50)
    await home.keeps(RED)
    await call(home.hass, "set_pixels", STAIRS, colors=bar(3, BLUE))
    await home.set(WASH, 60)
    await home.unplug()
    await home.plug()
    await home.set(WASH, 0)
    await home.restart()
    await home.keeps(bar(3, BLUE))
    await home.set(WASH, 10)
    await turn_on(home.hass, STAIRS, RED)
    await home.run_by_hand()
    await home.shows(bar(2))


async def test_always_show_takes_the_light_back(home):
    await automate(home, 10, always_show=True)
    await turn_off(home.hass, STAIRS)
    await home.stays_dark()
    await home.set(WASH, 50)
    await home.shows(bar(10))


async def test_bar_catches_up_after_the_device_or_home_assistant_was_away(home):
    await automate(home)
    await home.unplug()
    await home.set(WASH, 10)
    await home.set(WASH, 25)
    await home.plug()
    await home.shows(bar(5))
    await home.reboot_device()
    await home.keeps(bar(5))
    await home.shut_down()
    await home.set(WASH, 50)
    await home.start_up()
    await home.shows(bar(10))


async def test_timer_moves_a_pixel_at_a_time_pauses_and_pulses_when_it_finishes(home):
    await start_timer(home)
    for _ in range(10):
        await home.wait(seconds=50)
    await home.shows(bar(5))
    assert len(home.link.sent("progress")) <= 6
    await call(home.hass, "timer.pause", EGGS)
    await home.wait(seconds=900)
    await home.keeps(bar(5))
    await call(home.hass, "timer.start", EGGS)
    await home.restart()
    await home.wait(seconds=500)
    await home.shows(bar(10))
    began_ns = time.monotonic_ns()
    await home.wait(seconds=1001)
    await home.wire.passes(
        lambda state: len(state.lit) == 20 and state.pixels[0] != GREEN, began_ns
    )
    assert home.hass.states.get(STAIRS).state == "off"


async def test_timer_can_shrink_and_goes_dark_without_a_pulse_when_cancelled(home):
    await start_timer(home, timer_shows="remaining")
    await home.shows(bar(20))
    await home.wait(seconds=500)
    await home.shows(bar(15))
    await call(home.hass, "timer.cancel", EGGS)
    await home.stays_dark()
    assert home.link.sent("overlay") == []


async def test_timer_that_was_switched_off_stays_away_to_its_end(home):
    await start_timer(home)
    await turn_off(home.hass, STAIRS)
    await home.wait(seconds=500)
    await call(home.hass, "timer.pause", EGGS)
    await call(home.hass, "timer.start", EGGS)
    await home.wait(seconds=2000)
    await home.stays_dark()
    assert home.commands[-1].startswith("light")


async def test_whoever_switches_the_light_on_after_a_job_has_it(home):
    await automate(home, 30)
    await home.set(WASH, 0)
    await home.stays_dark()
    await turn_on(home.hass, STAIRS)
    await home.keeps(WHITE)
    for picture in (bar(0), bar(5), bar(5)[::-1]):
        await call(home.hass, "set_pixels", STAIRS, colors=picture)
        await turn_off(home.hass, STAIRS)
        await turn_on(home.hass, STAIRS)
        await home.set(WASH, -len(home.commands))
        await home.hass.services.async_call("automation", "reload", blocking=True)
        await home.shows(picture)
        assert has(home.hass, STAIRS, "on")


async def test_a_picture_in_the_bars_colours_is_not_taken_for_it(home):
    await automate(home, 30)
    for value, picture in enumerate((bar(0), bar(15), bar(6)[::-1]), 31):
        await call(home.hass, "set_pixels", STAIRS, colors=picture)
        await home.set(WASH, value)
        await home.wire.record(0)
        await home.shows(picture)
