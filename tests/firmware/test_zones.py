"""Zones, and how they and their string follow each other."""

import time

import pytest

from tests.firmware.common import (
    BLUE,
    DARK,
    EFFECTS,
    GREEN,
    RED,
    WHITE,
    animates,
    picture,
    zone_lights,
    zone_table,
)
from tests.harness import eventually, rgb

TABLE = "7:1:4:0,9:6:4:1"


def scene(first, second, rest=DARK):
    """The twelve pixels of a string with TABLE's zones."""
    return [rest] + [first] * 4 + [rest] + [second] * 4 + [rest] * 2


@pytest.fixture
async def zoned(string):
    await string.request("zones", table=TABLE)
    return string


@pytest.fixture
async def two_colours(zoned):
    await zoned.light(zone=7, color=RED)
    await zoned.light(zone=9, color=BLUE)
    await zoned.shows(scene(RED, BLUE))
    return zoned


@pytest.fixture(params=["protocol", "esphome"])
def command(request, zoned):
    """Commands the whole string, as our integration or as ESPHome's would."""

    async def native(on=1, color=None, brightness=None, effect=None, transition=None):
        await zoned.native(
            state=bool(on),
            rgb=color and tuple(part / 255 for part in color),
            brightness=brightness and brightness / 255,
            effect=effect,
            transition_length=transition and transition / 1000,
        )

    return zoned.light if request.param == "protocol" else native


async def reports(string, **wanted):
    """Wait until the string and all its zones report these values."""
    lights = []

    async def agree():
        status = await string.status()
        lights[:] = [status["light"], *zone_lights(status).values()]
        return all(light | wanted == light for light in lights)

    await eventually(agree, describe=lambda: lights)


async def test_each_zone_has_its_own_colour_and_brightness(any_string):
    assert zone_table(await any_string.request("zones", table=TABLE)) == TABLE
    await any_string.light(zone=7, color=(255, 100, 0))
    status = await any_string.light(zone=9, color=GREEN, brightness=77)
    await any_string.shows(scene((255, 100, 0), (0, 77, 0)))
    assert status["light"]["on"]
    lights = zone_lights(status)
    assert (lights[7]["color"], lights[7]["brightness"]) == (rgb(255, 100, 0), 255)
    assert (lights[9]["color"], lights[9]["brightness"]) == (rgb(*GREEN), 77)


async def test_a_zone_command_changes_only_its_pixels(zoned, command):
    await command(color=GREEN)
    await zoned.shows(GREEN)
    began = time.monotonic_ns()
    await zoned.light(zone=7, color=RED, brightness=100, transition=200)
    await zoned.shows(scene((100, 0, 0), GREEN, GREEN))
    status = await zoned.light(zone=7, on=0)
    await zoned.shows(scene(DARK, GREEN, GREEN))
    assert {pixel for state in zoned.since(began) for pixel in state.pixels[5:]} == {GREEN}
    assert status["light"]["on"]
    assert [light["on"] for light in zone_lights(status).values()] == [False, True]


async def test_a_bright_zone_does_not_change_the_rest_of_a_dimmed_tm1829(linear):
    string = linear["tm1829"]
    await string.request("zones", table=TABLE)
    await string.light(color=GREEN, brightness=51)
    await string.until(lambda state: state.lit and state.current_ma.max() == 10)
    began = time.monotonic_ns()
    await string.light(zone=7, color=RED, brightness=255)
    wanted_ma = scene((20, 0, 0), (0, 4, 0), (0, 4, 0))
    await string.until(lambda state: abs(state.output_ma - wanted_ma).max() < 0.1)
    assert max(state.output_ma[5:].max() for state in string.since(began)) < 4.1


async def test_the_string_is_on_while_any_part_is(two_colours, linear):
    def esphome_says(on):
        return lambda: linear.client.states["tm1934"].state == on

    await eventually(esphome_says(True))
    assert (await two_colours.light(zone=7, on=0))["light"]["on"]
    assert not (await two_colours.light(zone=9, on=0))["light"]["on"]
    await two_colours.shows(DARK)
    await eventually(esphome_says(False))


async def test_the_string_is_off_once_zones_that_cover_it_are(string):
    await string.request("zones", table="1:0:6:0,2:6:6:0")
    await string.light(color=RED)
    await string.light(zone=1, on=0)
    assert not (await string.light(zone=2, on=0))["light"]["on"]
    await string.shows(DARK)


async def test_a_colour_makes_the_string_one_again(two_colours, command):
    await two_colours.light(zone=7, effect="Rainbow")
    await two_colours.light(zone=9, on=0)
    await command(color=GREEN)
    await two_colours.shows(GREEN)
    await reports(two_colours, on=True, color=rgb(*GREEN), effect=0)


async def test_the_colour_that_the_string_already_has_also_covers_its_zones(zoned, command):
    await command(color=GREEN)
    await zoned.light(zone=7, color=RED)
    await zoned.shows(scene(RED, GREEN, GREEN))
    await command(color=GREEN)
    await zoned.shows(GREEN)


async def test_an_effect_makes_the_string_one_again(two_colours, command):
    await command(color=GREEN, effect="Scan")
    await reports(two_colours, on=True, effect=EFFECTS.index("Scan") + 1)
    began = time.monotonic_ns()
    for pixel in (0, 3, 7, 11):
        await two_colours.passes(lambda state, pixel=pixel: state.lit == [pixel], began)


async def test_brightness_reaches_zones_which_keep_their_colours(zoned, command):
    await command(color=GREEN)
    await zoned.light(zone=7, color=RED, brightness=10)
    await zoned.light(zone=9, color=BLUE)
    await command(brightness=100)
    await zoned.shows(scene((100, 0, 0), (0, 0, 100), (0, 100, 0)))
    await reports(zoned, on=True, brightness=100)


async def test_off_is_all_dark_and_stays_so(two_colours, command):
    await two_colours.light(zone=7, effect="Rainbow")
    await two_colours.light(zone=9, color=WHITE, transition=400)
    await command(on=0)
    await two_colours.shows(DARK)
    await reports(two_colours, on=False)
    assert not any(state.lit for state in await two_colours.record(0.6))


async def test_on_covers_every_pixel_and_zones_keep_their_colours(two_colours, command):
    await command(on=0)
    await two_colours.shows(DARK)
    await command()
    await two_colours.shows(scene(RED, BLUE, WHITE))
    await reports(two_colours, on=True)


async def test_on_lights_the_rest_of_a_string_that_is_partly_on(zoned, command):
    await zoned.light(zone=7, color=RED)
    await zoned.shows(scene(RED, DARK))
    await command()
    await zoned.shows(scene(RED, WHITE, WHITE))


async def test_one_zone_after_off_lights_only_itself(zoned, command):
    await command(color=GREEN)
    await command(on=0)
    await zoned.shows(DARK)
    began = time.monotonic_ns()
    await zoned.light(zone=9)
    await zoned.shows(scene(DARK, GREEN))
    assert {pixel for state in zoned.since(began) for pixel in state.lit} == {6, 7, 8, 9}


async def test_zones_fade_out_with_the_string(two_colours, command):
    began = time.monotonic_ns()
    await command(on=0, transition=800)
    await two_colours.shows(DARK)
    states = two_colours.since(began)
    reds = [state.pixels[1][0] for state in states]
    assert reds == sorted(reds, reverse=True)
    assert len(set(reds)) > 5
    assert not any(0 in state.lit for state in states)


async def test_zones_fade_from_their_own_colours_to_the_strings(two_colours, command):
    began = time.monotonic_ns()
    await command(color=GREEN, transition=800)
    await two_colours.shows(GREEN)
    for pixel, part in ((1, 0), (6, 2)):
        fading = [state.pixels[pixel][part] for state in two_colours.since(began)]
        assert fading == sorted(fading, reverse=True)
        assert len(set(fading)) > 5


@pytest.mark.parametrize("effect", EFFECTS)
async def test_a_zones_effect_stays_inside_it(two_colours, effect):
    status = await two_colours.light(zone=7, effect=effect)
    assert zone_lights(status)[7]["effect"] == EFFECTS.index(effect) + 1
    for state in await animates(two_colours, slice(1, 5), looks=3):
        assert state.pixels[0] == DARK
        assert state.pixels[5:] == scene(RED, BLUE)[5:]


async def test_two_zones_run_one_effect_each_in_its_own_direction(string):
    await string.request("zones", table="1:0:6:0,2:6:6:1")
    await string.light(zone=1, color=RED, effect="Scan")
    await string.light(zone=2, color=BLUE, effect="Scan")
    await string.passes(lambda state: state.pixels[6:8] == [BLUE, DARK], 0)
    for part, path in ((0, [0, 1, 2, 3, 4]), (2, [11, 10, 9, 8, 7])):
        lit = (state.levels[:, part].nonzero()[0].tolist() for state in string.states)
        visited = list(dict.fromkeys(pixels[0] for pixels in lit if len(pixels) == 1))
        assert visited[:4] in (path[:4], path[1:])


async def test_a_zone_can_leave_the_strings_effect(zoned):
    await zoned.light(effect="Rainbow")
    await zoned.light(zone=7, color=RED, effect=0)
    await zoned.until(lambda state: state.pixels[1:5] == [RED] * 4)
    for state in await animates(zoned, slice(6, 10), looks=10):
        assert state.pixels[1:5] == [RED] * 4


async def test_a_reversed_zone_counts_from_its_far_end(zoned):
    await zoned.request("paint", zone=9, start=1, colors=[RED, GREEN])
    await zoned.shows([DARK] * 7 + [GREEN, RED] + [DARK] * 3)


async def test_a_zone_that_moves_keeps_its_state_and_leaves_no_trail(two_colours):
    status = await two_colours.request("zones", table="3:0:1:0,9:1:2:0,7:9:3:1")
    await two_colours.shows([DARK, BLUE, BLUE] + [DARK] * 6 + [RED] * 3)
    lights = zone_lights(status)
    assert (lights[7]["color"], lights[9]["color"]) == (rgb(*RED), rgb(*BLUE))
    assert not lights[3]["on"]


async def test_a_zone_can_be_resized_under_any_effect(zoned):
    for effect in EFFECTS:
        await zoned.light(zone=7, effect=effect)
        for count in (11, 1, 2):
            status = await zoned.request("zones", table=f"7:1:{count}:0")
            assert zone_lights(status)[7]["effect"] == EFFECTS.index(effect) + 1
            assert set((await zoned.settled()).lit) <= set(range(1, 1 + count)), effect


async def test_a_removed_zones_pixels_return_to_the_string(zoned):
    await zoned.light(color=GREEN)
    await zoned.light(zone=7, effect="Rainbow")
    await zoned.light(zone=9, color=BLUE)
    await zoned.request("zones", table="9:6:4:1")
    await zoned.shows(scene(GREEN, BLUE, GREEN))
    assert (await zoned.request("zones"))["zones"] == []
    await zoned.shows(GREEN)


async def test_removing_the_only_lit_zone_leaves_the_string_off(zoned):
    await zoned.light(zone=7, color=RED)
    await zoned.shows(scene(RED, DARK))
    assert not (await zoned.request("zones"))["light"]["on"]
    await zoned.shows(DARK)


async def test_a_new_zone_changes_nothing_that_shows(string):
    await string.request("paint", start=0, colors=picture(12))
    await string.shows(picture(12))
    status = await string.request("zones", table=TABLE)
    assert all(light["on"] for light in zone_lights(status).values())
    assert (await string.settled()).pixels == picture(12)


async def test_twenty_zones_fit_in_one_status(linear):
    medium = linear["medium"]
    ids = range(2**32 - 20, 2**32)
    await medium.request("zones", table=",".join(f"{id_}:{6 * n}:6:0" for n, id_ in enumerate(ids)))
    for n, id_ in enumerate(ids):
        await medium.light(zone=id_, color=(255, n, 255), kelvin=12_000)
    await medium.shows([(255, pixel // 6, 255) for pixel in range(120)])
    assert list(zone_lights(await medium.status())) == list(ids)


async def test_zones_and_their_states_are_kept_across_a_reboot(two_colours, linear):
    await two_colours.light(zone=7, color=(255, 180, 100), brightness=51, kelvin=3000)
    before = await two_colours.light(zone=9, effect="Rainbow")
    await linear.reboot()
    two_colours.lose_power()
    await two_colours.until(lambda state: state.pixels[:6] == scene((51, 36, 20), DARK)[:6])
    await animates(two_colours, slice(6, 10))
    after = await two_colours.status()
    assert after["zones"] == before["zones"]
    assert after["light"]["on"]
    assert not any({0, 5, 10, 11} & set(state.lit) for state in two_colours.states)


async def test_zones_that_were_switched_off_stay_dark_after_a_reboot(two_colours, command, linear):
    await command(on=0)
    await two_colours.shows(DARK)
    began = time.monotonic_ns()
    await linear.reboot()
    await two_colours.settled()
    assert not any(state.lit for state in two_colours.since(began))
    await reports(two_colours, on=False)
