"""Painting, and reading pixels back."""

import time

import numpy as np
import pytest

from tests.firmware.common import (
    BLUE,
    DARK,
    GREEN,
    RED,
    REFLASHED,
    WHITE,
    animates,
    colours,
    picture,
    zone_lights,
)


@pytest.fixture(params=[None, 5], ids=["string", "zone"])
async def zone(request, string):
    """No zone, or one that covers the string: both must paint alike."""
    if request.param:
        await string.request("zones", table="5:0:12:0")
    return request.param


async def test_painting_leaves_the_other_pixels_as_they_are(string, zone):
    await string.light(zone=zone, color=GREEN)
    await string.request("paint", zone=zone, start=2, colors=[RED])
    status = await string.request("paint", zone=zone, start=10, colors=[BLUE, DARK])
    await string.shows([GREEN, GREEN, RED] + [GREEN] * 7 + [BLUE, DARK])
    assert zone_lights(status).get(zone, status["light"])["picture"]


async def test_painting_a_light_that_is_off_leaves_its_other_pixels_dark(string, zone):
    await string.light(zone=zone, color=GREEN)
    await string.light(zone=zone, on=0)
    await string.shows(DARK)
    began = time.monotonic_ns()
    status = await string.request("paint", zone=zone, start=0, colors=[RED])
    await string.shows([RED] + [DARK] * 11)
    assert status["light"]["on"]
    assert all(state.lit in ([], [0]) for state in string.since(began))


@pytest.mark.parametrize("busy", [{"effect": "Rainbow"}, {"color": BLUE, "transition": 500}])
async def test_painting_stops_an_effect_or_a_transition(string, zone, busy):
    await string.light(zone=zone, **busy)
    await animates(string, looks=2)
    status = await string.request("paint", zone=zone, start=0, colors=picture(12))
    assert zone_lights(status).get(zone, status["light"])["effect"] == 0
    await string.shows(picture(12))
    assert all(state.pixels == picture(12) for state in await string.record(0.5))


@pytest.mark.parametrize("transition", [0, 200])
async def test_a_picture_survives_brightness_and_off_and_on(string, zone, transition):
    await string.request("paint", zone=zone, start=0, colors=picture(12))
    await string.light(zone=zone, brightness=51, transition=transition)
    await string.shows(np.divide(picture(12), 5), within=0.5)
    await string.light(zone=zone, brightness=1, transition=transition)
    await string.shows((0, 0, 1))
    await string.light(zone=zone, on=0, transition=transition)
    await string.shows(DARK)
    await string.light(zone=zone, brightness=255, transition=transition)
    await string.shows(picture(12))


async def test_a_picture_survives_esphomes_own_commands_to_the_string(string, zone):
    await string.request("paint", zone=zone, start=0, colors=picture(12))
    await string.native(state=True, brightness=0.2)
    await string.shows(np.divide(picture(12), 5), within=0.5)
    await string.native(state=False, transition_length=0.1)
    await string.shows(DARK)
    await string.native(state=True, brightness=1)
    await string.shows(picture(12))
    await string.native(state=True, rgb=(1, 1, 1))
    await string.shows(WHITE)


@pytest.mark.parametrize("fields", [{"color": WHITE}, {"effect": 0}, {"effect": "Flicker"}])
async def test_a_colour_or_an_effect_replaces_a_picture(string, zone, fields):
    await string.request("paint", zone=zone, start=0, colors=picture(12))
    await string.shows(picture(12))
    status = await string.light(zone=zone, **fields)
    assert not zone_lights(status).get(zone, status["light"])["picture"]
    await string.until(lambda state: all(0 < min(pixel) == max(pixel) for pixel in state.pixels))


async def test_painting_the_string_reaches_into_its_zones(string):
    await string.request("zones", table="1:0:4:1,2:8:4:0")
    await string.light(zone=1, effect="Rainbow")
    await string.light(zone=2, on=0)
    status = await string.request("paint", start=0, colors=picture(12))
    await string.shows(picture(12))
    assert all(light["on"] and not light["effect"] for light in zone_lights(status).values())


async def test_painting_part_of_the_string_leaves_a_zone_elsewhere_as_it_is(string):
    await string.request("zones", table="1:8:4:0")
    await string.light(zone=1, color=BLUE, brightness=100)
    await string.shows([DARK] * 8 + [(0, 0, 100)] * 4)
    await string.request("paint", start=0, colors=[RED])
    await string.shows([RED] + [DARK] * 7 + [(0, 0, 100)] * 4)


async def test_2048_pixels_appear_in_one_frame_and_read_back(boot):
    roof = (await boot(REFLASHED))["roof"]
    await roof.request("paint", start=0, colors=picture(2048))
    await roof.shows(picture(2048))
    assert {len(state.lit) for state in roof.states} <= {0, 2048}
    for verb in ("pixels", "wire"):
        pages = [colours(await roof.request(verb, start=start)) for start in (0, 768, 1536)]
        assert [colour for page in pages for colour in page] == picture(2048)


async def test_a_gradient_spreads_its_colours_evenly(string, zone):
    stops = [(0, 0, 220), (220, 0, 0), (220, 220, 110)]
    await string.request("gradient", zone=zone, colors=stops)
    parts = [np.interp(np.linspace(0, 2, 12), [0, 1, 2], part) for part in np.transpose(stops)]
    state = await string.shows(np.transpose(parts), within=1)
    assert (state.pixels[0], state.pixels[-1]) == (stops[0], stops[-1])


async def test_a_gradient_fits_one_pixel_and_more_colours_than_pixels(string):
    await string.request("zones", table="1:0:1:0,2:1:2:0")
    await string.request("gradient", zone=1, colors=[RED, RED])
    await string.request("gradient", zone=2, colors=[GREEN] + [WHITE] * 62 + [BLUE])
    await string.shows([RED, GREEN, BLUE] + [DARK] * 9)


@pytest.mark.parametrize(("amount", "pixels"), [(0, 0), (2500, 3), (10_000, 12)])
async def test_progress_fills_its_share_over_dark_or_a_background(string, zone, amount, pixels):
    await string.light(zone=zone, color=WHITE)
    for background in (None, BLUE):
        await string.request("progress", zone=zone, amount=amount, color=RED, background=background)
        await string.shows([RED] * pixels + [background or DARK] * (12 - pixels))


async def test_pixels_are_read_before_brightness_in_the_zones_direction(any_string):
    await any_string.request("zones", table="1:2:4:1")
    await any_string.request("paint", start=0, colors=picture(12))
    await any_string.light(brightness=3)
    await any_string.settled()
    assert colours(await any_string.request("pixels", start=5)) == picture(12)[5:]
    assert colours(await any_string.request("pixels", zone=1, start=0)) == picture(12)[5:1:-1]
    await any_string.light(on=0)
    await any_string.shows(DARK)
    assert colours(await any_string.request("pixels", start=0)) == [DARK] * 12


@pytest.mark.parametrize("name", ["eaves", "stairs", "facade"])
async def test_the_wire_request_gives_the_light_that_the_chips_give(boot, name):
    string = (await boot())[name]
    gamma = (await string.request("describe"))["gamma"]
    await string.request("gradient", colors=[WHITE, RED, (0, 200, 255)])
    for brightness in (255, 210, 90):
        status = await string.light(brightness=brightness)
        state = await string.settled()
        answer = await string.request("wire", start=0)
        assert colours(answer) == state.pixels
        light = (state.levels / 255) ** gamma * answer["scale"] / 1000
        assert light * status["current_ua"] / 1000 == pytest.approx(state.output_ma, rel=0.01)
