"""The stairs, from the sensors to the wire. Five zones of four pixels stand for the steps."""

import pytest

from tests.integration.support import BLACK, BLUE, RED, STAIRS, turn_off, turn_on

BOTTOM, TOP, LUX = "binary_sensor.bottom", "binary_sensor.top", "sensor.lux"
LOOKS = {"#": (255, 200, 140), ".": BLACK, "r": RED, "b": BLUE}
STEP_S, HOLD_S = 1000, 10_000


@pytest.fixture
async def zones(home):
    await home.set(BOTTOM, "off")
    await home.set(TOP, "off")
    return [await home.add_zone(f"step_{n}", 4 * n, 4) for n in range(5)]


async def automate(home, zones, **inputs):
    # Times this long pass only when the test says so, however slow the machine.
    times = {"step_seconds": STEP_S, "hold_seconds": HOLD_S, "fade_seconds": 0}
    no_night = {"night_start": "22:00:00", "night_end": "22:00:00"}
    ends = {"bottom_sensor": BOTTOM, "top_sensor": TOP}
    await home.automate("stairs", zones=zones, **times | no_night | ends | inputs)


async def pass_by(home, sensor):
    home.hass.states.async_set(sensor, "on")
    await home.set(sensor, "off")


async def steps_show(home, *drawings, percent=100):
    """Check each drawing, bottom first, and let a step's time pass after it."""
    for drawing in drawings:
        await home.shows([LOOKS[step] for step in drawing for _ in range(4)], percent)
        await home.wait(seconds=STEP_S)


async def light_all(home):
    await pass_by(home, BOTTOM)
    await steps_show(home, "#....", "##...", "###..", "####.", "#####")


async def test_stairs_light_and_darken_upwards_behind_someone_going_up(home, zones):
    await automate(home, zones)
    await light_all(home)
    await pass_by(home, TOP)
    await home.wait(seconds=HOLD_S - 100)
    await home.keeps(LOOKS["#"])
    await home.wait(seconds=100)
    await steps_show(home, ".####", "..###", "...##", "....#", ".....")
    await home.stays_dark()


async def test_stairs_light_and_darken_downwards_and_dimmer_at_night(home, zones):
    await home.time_is("02:00")
    await automate(home, zones, night_end="06:00:00")
    await pass_by(home, TOP)
    await steps_show(home, "....#", "...##", "..###", ".####", "#####", percent=35)
    await home.wait(seconds=HOLD_S)
    await steps_show(home, "####.", "###..", "##...", "#....", ".....", percent=35)


async def test_two_people_are_lit_from_both_ends_and_standing_still_keeps_it_on(home, zones):
    await automate(home, zones)
    await pass_by(home, BOTTOM)
    await pass_by(home, TOP)
    await steps_show(home, "#....", "##..#", "#####")
    await home.set(TOP, "on")
    await home.wait(seconds=3 * HOLD_S)
    await home.set(TOP, "unavailable")
    await home.wait(seconds=HOLD_S - 100)
    await home.keeps(LOOKS["#"])
    await home.wait(seconds=100)
    await steps_show(home, ".####")


async def test_someone_who_steps_on_as_it_darkens_gets_the_light_back(home, zones):
    await automate(home, zones)
    await light_all(home)
    await home.wait(seconds=HOLD_S)
    await steps_show(home, ".####")
    await pass_by(home, BOTTOM)
    await steps_show(home, "..###", "#.###", "#####")
    await home.wait(seconds=HOLD_S - 100)
    await home.keeps(LOOKS["#"])


async def test_zones_that_a_person_lit_or_changed_are_left_alone(home, zones):
    await turn_on(home.hass, zones[1], RED)
    await automate(home, zones)
    await home.run_by_hand()
    await steps_show(home, "#r...", "#r#..", "#r##.", "#r###")
    await turn_on(home.hass, zones[3], BLUE)
    await home.wait(seconds=HOLD_S)
    await steps_show(home, ".r#b#", ".r.b#", ".r.b.", ".r.b.")


async def test_string_that_a_person_switched_off_and_on_stays_on(home, zones):
    await automate(home, zones)
    await light_all(home)
    await turn_off(home.hass, STAIRS)
    await turn_on(home.hass, STAIRS)
    await pass_by(home, TOP)
    await home.wait(seconds=2 * HOLD_S)
    await home.keeps(LOOKS["#"])


async def test_stairs_still_darken_after_a_restart_and_an_outage(home, zones):
    await automate(home, zones)
    await light_all(home)
    await home.restart()
    await home.unplug()
    await home.wait(seconds=2 * HOLD_S)
    await home.plug()
    await home.wait(seconds=HOLD_S)
    await steps_show(home, ".####", "..###", "...##", "....#", ".....")


async def test_daylight_keeps_them_off(home, zones):
    await home.set(LUX, "400")
    await automate(home, zones, illuminance_sensor=LUX)
    await pass_by(home, BOTTOM)
    await home.stays_dark()
    await home.set(LUX, "unknown")
    await pass_by(home, BOTTOM)
    await steps_show(home, "#....")
