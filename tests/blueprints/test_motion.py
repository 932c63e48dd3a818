"""Motion lighting, from the sensor to the wire."""

import pytest

from tests.integration.support import BLACK, BLUE, RED, STAIRS, turn_off, turn_on

from .home import on_wire

HALL, LANDING, LUX = "binary_sensor.hall", "binary_sensor.landing", "sensor.lux"
DAY, NIGHT = (255, 200, 140), (255, 150, 60)


async def automate(home, **inputs):
    await home.set(HALL, "off")
    defaults = {"light": STAIRS, "motion_sensors": [HALL, LANDING], "fade_seconds": 0}
    await home.automate("motion", **defaults | inputs)


async def walk_past(home):
    await home.set(HALL, "on")
    await home.set(HALL, "off")


async def test_light_stays_on_until_the_hold_time_after_the_last_motion(home):
    await automate(home)
    await home.set(HALL, "on")
    await home.shows(DAY)
    await home.wait(minutes=10)
    await home.set(LANDING, "on")
    await home.set(HALL, "off")
    await home.wait(minutes=10)
    await home.set(LANDING, "off")
    await home.wait(seconds=90)
    await walk_past(home)
    await home.wait(seconds=90)
    await home.keeps(DAY)
    assert len(home.commands) == 1
    await home.wait(seconds=31)
    await home.shows(BLACK)


async def test_night_spans_midnight_and_ends(home):
    await automate(home)
    for clock, look in [("21:50", [DAY]), ("22:01", [NIGHT, 25]), ("03:00", [NIGHT, 25])]:
        await home.time_is(clock)
        await walk_past(home)
        await home.shows(*look)
        await home.wait(minutes=3)
        await home.shows(BLACK)
    await home.time_is("06:01")
    await walk_past(home)
    await home.shows(DAY)


async def test_light_that_a_person_switched_on_is_left_alone_even_in_the_same_colour(home):
    await home.time_is("23:00")
    await automate(home)
    await walk_past(home)
    await home.wait(minutes=3)
    await home.shows(BLACK)
    await turn_on(home.hass, STAIRS)
    await walk_past(home)
    await home.restart()
    await home.wait(minutes=10)
    await home.keeps(NIGHT, 100)


@pytest.mark.parametrize(
    ("change", "look"), [({"color": BLUE}, [BLUE]), ({"brightness_pct": 100}, [DAY])]
)
async def test_person_who_changes_the_light_keeps_it(home, change, look):
    await automate(home)
    await walk_past(home)
    await turn_on(home.hass, STAIRS, **change)
    await walk_past(home)
    await automate(home, hold_seconds=60)
    await home.wait(minutes=10)
    await home.keeps(*look)


async def test_person_who_switches_off_has_time_to_leave_and_can_switch_on_for_good(home):
    await automate(home)
    await walk_past(home)
    await turn_off(home.hass, STAIRS)
    await walk_past(home)
    await home.stays_dark()
    await home.wait(seconds=31)
    await walk_past(home)
    await home.shows(DAY)
    await turn_off(home.hass, STAIRS)
    await turn_on(home.hass, STAIRS)
    await home.wait(minutes=1)
    await walk_past(home)
    await home.wait(minutes=10)
    await home.keeps(DAY)


async def test_sensors_without_a_value_mean_dark_and_no_motion(home):
    await home.set(LUX, "400")
    await automate(home, illuminance_sensor=LUX)
    await walk_past(home)
    await home.stays_dark()
    await home.set(LUX, "unavailable")
    await home.set(HALL, "on")
    await home.shows(DAY)
    await home.set(HALL, "unavailable")
    await home.wait(minutes=3)
    await home.shows(BLACK)


async def test_light_still_goes_off_after_a_restart_an_edit_and_an_outage(home):
    dull = (100, 33, 71)
    await automate(home, color=list(dull))
    await walk_past(home)
    await home.restart()
    await automate(home, color=list(dull), hold_seconds=60)
    await home.unplug()
    await home.wait(minutes=10)
    await home.plug()
    await home.keeps([part * 2.55 for part in dull])
    await home.wait(seconds=61)
    await home.shows(BLACK)


async def test_motion_that_began_while_the_light_was_away_lights_it(home):
    await automate(home)
    await home.unplug()
    await home.set(HALL, "on")
    await home.plug()
    await home.shows(DAY)


async def test_zone_is_lit_by_hand_beside_another_that_a_person_lit(home):
    near, far = await home.add_zone("near", 0, 10), await home.add_zone("far", 10, 10)
    await turn_on(home.hass, far, RED)
    await automate(home, light=near)
    await home.run_by_hand()
    await home.shows([DAY] * 10 + [RED] * 10)
    await home.wait(minutes=3)
    await home.shows([BLACK] * 10 + [RED] * 10)


async def test_light_fades_out_at_night_without_first_growing_brighter(home):
    await home.time_is("23:00")
    await automate(home, fade_seconds=0.3, night_brightness_pct=50)
    await walk_past(home)
    await home.shows(NIGHT, 50)
    await home.wait(minutes=3)
    await home.shows(BLACK)
    reds = [state.pixels[0][0] for state in home.wire.states]
    assert max(reds) <= on_wire(255, 50)
    assert len(home.commands) == 3
