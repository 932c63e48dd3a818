"""Dusk to bedtime, from Home Assistant's own sun to the wire. The tests start in January."""

import numpy as np
import pytest
from homeassistant.setup import async_setup_component

from tests.integration.support import BLACK, RED, STAIRS, turn_off, turn_on

SPRING, SUMMER, AUTUMN, WINTER = (
    np.linspace(first, second, 20).round()
    for first, second in [
        ((120, 255, 80), (255, 130, 190)),
        ((255, 210, 60), (0, 220, 255)),
        ((255, 150, 0), (255, 50, 0)),
        ((60, 120, 255), (255, 255, 255)),
    ]
)
LONDON = {"latitude": 51.5, "longitude": 0, "time_zone": "Europe/London"}
SYDNEY = {"latitude": -33.9, "longitude": 151.2, "time_zone": "Australia/Sydney"}
SVALBARD = {"latitude": 78.2, "longitude": 15.6, "time_zone": "Europe/Oslo"}


@pytest.fixture
def expected_lingering_timers():
    """The Sun integration leaves its polling timer behind."""
    return True


async def automate(home, place=LONDON, at="2027-01-14 11:00", **inputs):
    await home.hass.config.async_update(**place)
    await home.time_is(at)
    for domain in ("zone", "sun"):
        assert await async_setup_component(home.hass, domain, {})
    await home.hass.async_block_till_done()
    await home.automate("seasonal", **{"light": STAIRS, "fade_seconds": 0} | inputs)


async def test_light_shows_each_season_from_dusk_to_bedtime(home):
    await automate(home)
    await home.time_is("16:20")
    await home.stays_dark()
    await home.time_is("16:45")
    await home.shows(WINTER, 80)
    for day, blend in [("03-01", SPRING), ("08-31", SUMMER), ("11-30", AUTUMN), ("12-01", WINTER)]:
        await home.time_is("23:00")
        await home.shows(BLACK)
        await home.time_is(f"2027-{day} 13:00")
        await home.time_is("22:00")
        await home.shows(blend, 80)


@pytest.mark.parametrize(("hemisphere", "blend"), [("auto", SUMMER), ("north", WINTER)])
async def test_january_is_summer_in_the_south_unless_told_otherwise(home, hemisphere, blend):
    await automate(home, SYDNEY, "2027-01-14 22:00", hemisphere=hemisphere)
    await home.shows(blend, 80)


async def test_bedtime_can_be_after_midnight_and_the_season_is_the_evenings(home):
    await automate(home, at="2027-03-01 00:30", bedtime="01:00:00")
    await home.shows(WINTER, 80)
    await home.time_is("01:00")
    await home.shows(BLACK)
    await home.time_is("05:00")
    await home.restart()
    await home.stays_dark()


async def test_bedtime_before_dusk_leaves_the_light_off(home):
    await automate(home, at="2027-06-21 13:00", bedtime="21:00:00")
    for clock in ("21:00", "22:30", "02:00"):
        await home.time_is(clock)
        await home.restart()
    assert not any(state.lit for state in home.wire.states)
    await home.stays_dark()


async def test_dawn_before_bedtime_switches_off(home):
    await automate(home, at="2027-06-21 23:00", bedtime="07:00:00")
    await home.shows(SUMMER, 80)
    await home.time_is("05:00")
    await home.shows(BLACK)


async def test_polar_night_begins_the_evening_at_noon(home):
    await automate(home, SVALBARD)
    await home.stays_dark()
    await home.time_is("12:00")
    await home.shows(WINTER, 80)


async def test_what_a_person_does_lasts_until_bedtime_and_what_they_do_after_it_stays(home):
    await automate(home)
    await turn_on(home.hass, STAIRS, RED)
    await home.time_is("18:00")
    await home.keeps(RED)
    await turn_off(home.hass, STAIRS)
    await home.restart()
    await home.stays_dark()
    await turn_on(home.hass, STAIRS)
    await home.time_is("23:00")
    await home.shows(BLACK)
    await turn_on(home.hass, STAIRS)
    await home.restart()
    await home.time_is("09:00")
    await home.keeps(RED)


@pytest.mark.parametrize(("leave", "come_back"), [("unplug", "plug"), ("shut_down", "start_up")])
async def test_missed_dusk_and_bedtime_are_caught_up(home, leave, come_back):
    await automate(home)
    for clock, look in [("18:00", WINTER), ("03:00", BLACK)]:
        await getattr(home, leave)()
        await home.time_is(clock)
        await getattr(home, come_back)()
        await home.shows(look, 80)


async def test_blend_returns_after_a_reboot_and_bedtime_survives_a_lost_command(home):
    await automate(home, at="2027-01-14 20:00")
    await home.reboot_device()
    await home.keeps(WINTER, 80)
    await home.lose_next_command(home.time_is("23:00"))
    await home.wait(seconds=6)
    await home.shows(BLACK)


async def test_blend_fades_in_from_dark_when_run_by_hand(home):
    await automate(home, fade_seconds=0.5)
    await home.run_by_hand()
    await home.shows(WINTER, 80)
    blues = [state.pixels[0][2] for state in home.wire.states if state.lit]
    # The plain colour before the blend is a few steps brighter, to keep its hue.
    fade = blues[blues.index(1) :]
    assert blues[0] <= 4
    assert fade == sorted(fade)
    assert len(home.commands) == 3
