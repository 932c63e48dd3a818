"""The sunrise alarm, from the clock to the wire. The tests start on a Wednesday afternoon.

The device's clock cannot be hurried, so a fade is watched to its end only where it is short.
"""

import time

import numpy as np
import pytest

from tests.integration.support import BLACK, BLUE, STAIRS, turn_off, turn_on

from .home import on_wire

DAYLIGHT, GLIMMER = (255, 215, 170), (1, 0, 0)
HALF_WAY = (255, 128, 85)
WORKDAY = "binary_sensor.workday"


async def automate(home, **inputs):
    await home.automate("sunrise", light=STAIRS, **inputs)


def fade_minutes(home):
    return round(int(home.commands[-1].partition("transition=")[2].split()[0]) / 60_000)


async def is_half_way(home):
    await home.settle()
    await home.wire.record(0)
    await home.wire.shows(on_wire(HALF_WAY, 50), within=3)
    assert fade_minutes(home) == 15


async def test_sunrise_is_one_fade_from_a_red_glimmer_and_goes_off_after_an_hour(home):
    await automate(home)
    await home.time_is("06:29")
    await home.stays_dark()
    await home.time_is("06:30")
    await home.wire.shows(GLIMMER)
    assert fade_minutes(home) == 30
    await home.time_is("07:59")
    assert len(home.commands) == 2
    await home.time_is("08:01")
    assert home.hass.states.get(STAIRS).state == "off"


async def test_device_finishes_a_fade_begun_by_hand_without_home_assistant(home):
    await automate(home, sunrise_minutes=0.05)
    began_ns = time.monotonic_ns()
    await home.run_by_hand()
    await home.shut_down()
    await home.shows(DAYLIGHT)
    levels = np.array([state.pixels[0] for state in home.wire.since(began_ns)])
    assert (np.diff(levels, axis=0) >= 0).all()
    assert tuple(levels[0]) in (BLACK, GLIMMER)
    assert len(home.commands) == 2


async def test_day_is_that_of_waking_and_conditions_can_skip_it(home):
    await home.set(WORKDAY, "off")
    only_if = [{"condition": "state", "entity_id": WORKDAY, "state": "on"}]
    await automate(home, wake_time="00:10:00", weekdays=["thu", "sat"], only_if=only_if)
    await home.time_is("23:40")
    await home.stays_dark()
    await home.set(WORKDAY, "on")
    await home.time_is("2027-01-14 23:40")
    await home.stays_dark()
    await home.time_is("2027-01-15 23:40")
    await home.wire.shows(GLIMMER)


@pytest.mark.parametrize(("leave", "come_back"), [("unplug", "plug"), ("shut_down", "start_up")])
async def test_missed_start_is_caught_up(home, leave, come_back):
    await automate(home)
    await getattr(home, leave)()
    await home.time_is("06:45")
    await getattr(home, come_back)()
    await is_half_way(home)


async def test_alarm_missed_by_a_little_lights_at_once_and_by_a_lot_not_at_all(home):
    await automate(home, stay_on_minutes=0)
    await home.shut_down()
    await home.time_is("07:20")
    await home.start_up()
    await home.stays_dark()
    await home.shut_down()
    await home.time_is("07:05")
    await home.start_up()
    await home.time_is("12:00")
    await home.keeps(DAYLIGHT)


async def test_sunrise_goes_on_after_a_lost_command_a_reboot_and_a_restart(home):
    await automate(home)
    await home.lose_next_command(home.time_is("06:30"))
    await home.wire.shows(GLIMMER)
    await home.time_is("06:45")
    await home.reboot_device()
    await is_half_way(home)
    await home.shut_down()
    await home.time_is("08:10")
    await home.start_up()
    assert home.hass.states.get(STAIRS).state == "off"


async def test_switching_off_or_changing_the_light_ends_the_alarm_for_the_day(home):
    await automate(home)
    await home.time_is("06:30")
    await turn_off(home.hass, STAIRS)
    await home.restart()
    await home.unplug()
    await home.plug()
    await home.keeps(BLACK)
    await home.time_is("06:30")
    await home.wire.shows(GLIMMER)
    await turn_on(home.hass, STAIRS, BLUE)
    await home.time_is("09:00")
    await home.keeps(BLUE)


async def test_night_light_brightens_from_where_it_is_and_a_bright_light_is_left(home):
    await turn_on(home.hass, STAIRS, BLUE, brightness_pct=100)
    await automate(home)
    await home.time_is("06:30")
    assert len(home.commands) == 1
    await turn_on(home.hass, STAIRS, brightness_pct=40)
    await home.time_is("06:30")
    await home.keeps(BLUE, 40)
    assert fade_minutes(home) == 30
