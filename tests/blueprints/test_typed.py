"""Inputs as people type them in YAML, and mistakes that must reach them."""

import pytest

from tests.integration.support import BLUE, RED, STAIRS, has

from .home import notes

MOTION = "binary_sensor.hall"


@pytest.mark.parametrize(
    "color", ["#ff0000", "#F00", "ff0000", "Red", "255, 0, 0", ["255", 0, 0.0]]
)
async def test_colours_numbers_and_times_may_be_text(home, color):
    typed = {"brightness_pct": "80 %", "hold_seconds": "5", "fade_seconds": "0,0", "color": color}
    # YAML makes this number of an unquoted 22:00.
    await home.automate("motion", light=STAIRS, motion_sensors=[MOTION], night_start=1320, **typed)
    await home.set(MOTION, "on")
    await home.shows(RED, 79.6)
    assert notes(home.hass) == ""


@pytest.mark.parametrize(
    ("name", "inputs"),
    [
        ("motion", {"light": STAIRS, "motion_sensors": [MOTION], "color": None}),
        (
            "stairs",
            {"zones": [STAIRS], "bottom_sensor": MOTION, "top_sensor": MOTION, "color": None},
        ),
        ("notification", {"lights": [STAIRS], "sources": [MOTION], "color": None}),
        ("progress", {"light": STAIRS, "source": "sensor.wash", "color": None}),
        ("sunrise", {"light": STAIRS, "end_color": None}),
        ("seasonal", {"light": STAIRS, "winter_first_color": None}),
    ],
)
async def test_a_colour_that_yaml_has_swallowed_is_told(home, name, inputs):
    await home.set("sensor.wash", 50)
    await home.automate(name, **inputs)
    await home.run_by_hand()
    assert f"{next(reversed(inputs))} must be a colour" in notes(home.hass)
    assert "in quotes" in notes(home.hass)


async def test_a_number_that_is_none_is_told_as_text_and_has_its_default(home):
    inputs = {"light": STAIRS, "motion_sensors": [MOTION], "color": list(BLUE), "fade_seconds": 0}
    await home.automate("motion", **inputs, brightness_pct="<b>full</b>", night_end="dawn")
    await home.set(MOTION, "on")
    await home.shows(BLUE, 99.6)
    assert r'brightness_pct must be a number, not "\<b\>full\</b\>"' in notes(home.hass)
    assert "night_end must be a time" in notes(home.hass)


async def test_a_sunrise_of_no_minutes_is_there_at_the_wake_time(home):
    # YAML makes this number of an unquoted 7:00.
    typed = {"wake_time": 420, "sunrise_minutes": 0, "brightness_pct": "80"}
    await home.automate("sunrise", light=STAIRS, **typed)
    await home.time_is("06:59:50")
    await home.stays_dark()
    await home.time_is("07:00")
    assert has(home.hass, STAIRS, "on", brightness=204)
