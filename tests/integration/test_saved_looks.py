"""A saved look keeps each part's look, and its name can do no harm."""

import unicodedata

import pytest
from homeassistant.helpers.json import json_bytes
from homeassistant.helpers.template import Template

from custom_components.tm_leds.looks.library import LIBRARY, MAX_LOOKS
from tests.harness import config

from .support import (
    BLACK,
    BLUE,
    BOTTOM,
    EAVES,
    FACADE,
    GREEN,
    RED,
    STAIRS,
    TOP,
    TRANSLATIONS,
    add_zone,
    call,
    fixture,
    form_errors,
    has,
    load_looks_again,
    pixels,
    reboot,
    refused,
    restore,
    save,
    set_up,
    snapshot,
    stairs,
    turn_off,
    turn_on,
    zone_flow,
)

STORE = "tm_leds.saved_looks"


def brightnesses(hass, *lights):
    return [hass.states.get(light).attributes["brightness"] for light in lights]


async def save_several(hass):
    """A moving string with Top at half and Bottom dark, and Facade green at a quarter."""
    await call(hass, "play", STAIRS, effect="Chase", colors=[RED, BLUE], brightness=200)
    await turn_on(hass, TOP, brightness=100)
    await turn_off(hass, BOTTOM)
    await turn_on(hass, FACADE, GREEN, brightness=50)
    await save(hass, "Mine", [STAIRS, FACADE])


async def test_each_part_comes_back_moving_with_its_share(hass, rig, zones):
    await save_several(hass)
    await load_looks_again(hass)
    await turn_on(hass, [STAIRS, FACADE], BLUE, brightness=120, effect="off")
    await turn_on(hass, [STAIRS, FACADE], effect="Mine")
    assert brightnesses(hass, STAIRS, TOP, FACADE, BOTTOM) == [120, 60, 30, None]
    assert all(has(hass, light, effect="Mine") for light in (STAIRS, TOP, FACADE))
    await rig["facade"].shows((0, 30, 0))
    states = await rig["stairs"].record(0.7)
    assert len({tuple(state.pixels[15:]) for state in states}) > 2


@pytest.mark.parametrize("reboots", [False, True])
async def test_brightness_off_and_on_keep_its_proportions(hass, rig, zones, reboots):
    await save_several(hass)
    await turn_on(hass, [STAIRS, FACADE], brightness=1)
    await turn_off(hass, [STAIRS, FACADE])
    if reboots:
        await reboot(hass, rig)
    await turn_on(hass, [STAIRS, FACADE], brightness=240)
    assert brightnesses(hass, STAIRS, TOP, FACADE, BOTTOM) == [240, 120, 60, None]
    assert has(hass, STAIRS, effect="Mine")
    assert has(hass, TOP, colors=[list(RED), list(BLUE)])

    await turn_on(hass, STAIRS, GREEN)
    assert brightnesses(hass, STAIRS, TOP, BOTTOM) == [240] * 3


async def test_a_share_is_exact_to_the_finest_level(hass, zones):
    await turn_on(hass, STAIRS, RED, brightness=249)
    await turn_on(hass, TOP, brightness=200)
    await save(hass, "Mine", STAIRS)
    await turn_on(hass, STAIRS, effect="Mine", brightness=249)
    assert hass.states.get(TOP).attributes["snapshot"]["parts"][0]["level"] == 200 * 257


async def test_a_scene_keeps_each_zones_brightness_where_they_cover_the_string(hass, entry):
    await turn_on(hass, EAVES, RED, brightness=250)
    count = hass.states.get(EAVES).attributes["pixel_count"]
    await add_zone(hass, entry, "Left", 0, 1, "0/Eaves")
    await add_zone(hass, entry, "Right", 1, count - 1, "0/Eaves")
    await turn_on(hass, "light.left", brightness=50)
    await turn_on(hass, "light.right", brightness=100)
    await snapshot(hass, EAVES)
    await turn_on(hass, EAVES, BLUE)
    await restore(hass)
    assert brightnesses(hass, "light.left", "light.right") == [50, 100]


async def test_any_other_light_takes_the_look_of_its_largest_lit_part(hass, rig, zones):
    await turn_on(hass, TOP, RED)
    await turn_on(hass, FACADE, GREEN)
    await save(hass, "Mine", [FACADE, STAIRS])
    await turn_on(hass, EAVES, effect="Mine")
    await rig["eaves"].displays(GREEN)
    await turn_on(hass, STAIRS, BLUE)
    await turn_on(hass, TOP, effect="Mine")
    await rig["stairs"].shows(stairs(BLUE, BLUE, RED))


async def test_eight_zones_keep_an_effect_each(hass, entry):
    names = [f"light.z{number}" for number in range(8)]
    for number in range(8):
        await add_zone(
            hass, entry, f"Z{number}", 3 * number, 3, "0/Eaves", reversed=number % 2 == 1
        )
    await call(hass, "play", names, effect="Comet", size=2, spacing=1)
    await call(hass, "play", names, speed=0)
    before = await pixels(hass, EAVES)
    assert before[:24] == (before[:3] + before[2::-1]) * 4
    assert len(set(before[:3])) > 1
    await save(hass, "Comets", EAVES)
    await turn_on(hass, EAVES, effect="Fire")
    await turn_on(hass, EAVES, effect="Comets")
    assert await pixels(hass, EAVES) == before


async def test_pictures_and_yaml_effects_are_kept_among_several_parts(hass, run_firmware):
    entry = await set_up(hass, (rig := run_firmware(config("rules"))).device.port)
    await add_zone(hass, entry, "Left", 0, 2, "0/Eaves")
    await call(hass, "set_pixels", EAVES, colors=[RED, BLUE] * 6)
    await turn_on(hass, "light.left", GREEN, effect="Ramp")
    await rig["eaves"].shows(wanted := [(0, 255, 40), (20, 255, 40)] + [RED, BLUE] * 5)
    await save(hass, "Mine", EAVES)
    await call(hass, "gradient", EAVES, colors=[GREEN, BLUE])
    await turn_on(hass, EAVES, effect="Mine")
    await rig["eaves"].shows(wanted)


@pytest.mark.parametrize("data", [{}, {"brightness": 255}], ids=str)
async def test_with_resume_effect_a_look_outlasts_off_and_on(hass, run_firmware, data):
    await set_up(hass, (rig := run_firmware(config("rules"))).device.port)
    await call(hass, "play", EAVES, effect="Pattern", colors=[RED], spacing=2)
    await save(hass, "Thirds", EAVES)
    await turn_off(hass, EAVES)
    await rig["eaves"].shows(BLACK)
    await turn_on(hass, EAVES, **data)
    assert has(hass, EAVES, effect="Thirds")
    await rig["eaves"].shows([RED, BLACK, BLACK] * 4)


async def test_a_light_says_the_name_that_was_chosen(hass, rig, entry):
    await turn_on(hass, STAIRS, effect="Rainbow")
    await save(hass, "Party")
    assert has(hass, STAIRS, effect="Party")
    await save(hass, "Disco")
    chosen = {STAIRS: "Party", FACADE: "Disco", EAVES: "Rainbow"}
    for light, name in chosen.items():
        await turn_on(hass, light, effect=name)
    for _ in range(2):
        assert {light: hass.states.get(light).attributes["effect"] for light in chosen} == chosen
        await reboot(hass, rig)


async def test_an_emoji_in_two_halves_is_saved_whole(hass, entry, hass_storage):
    data = Template("{{ {'name': 'Tree 🎄'} | tojson }}", hass).async_render()
    assert data["name"] == "Tree \ud83c\udf84"
    await turn_on(hass, STAIRS, RED)
    await save(hass, data["name"])
    await add_zone(hass, entry, data["name"], 0, 5)
    await turn_on(hass, FACADE, effect=data["name"])
    assert has(hass, FACADE, effect="Tree 🎄")
    assert "Tree 🎄".encode() in json_bytes(hass.states.async_all())
    assert hass_storage[STORE]["data"]["looks"][0]["name"] == "Tree 🎄"


@pytest.mark.parametrize(
    "name", ["\ud83c", "a\udf84b", "\u200b", "\u2800", "\u0301", "\ufeff \u200d", "a\0b"], ids=ascii
)
async def test_a_name_that_cannot_be_stored_or_seen_is_refused(hass, entry, name):
    await turn_on(hass, STAIRS, RED)
    await refused("look_name", save(hass, name))
    assert json_bytes(await refused("unknown_effect", turn_on(hass, STAIRS, effect=name)))
    form = await zone_flow(hass, entry, name=name, string="0/Stairs", start=0, count=1)
    assert form_errors(form, TRANSLATIONS["config_subentries"]["zone"])


async def test_names_that_look_alike_are_one_look(hass, entry):
    await turn_on(hass, STAIRS, RED)
    for name in ("Café", "CAF\u200bÉ", unicodedata.normalize("NFD", "Café")):
        await save(hass, name)
    assert hass.data[LIBRARY].names == ["Café"]


async def test_past_the_limit_a_new_look_is_refused_and_a_larger_library_loads(
    hass, rig, hass_storage
):
    stored = hass_storage[STORE] = fixture("saved_looks")
    stripes = stored["data"]["looks"][0]
    stored["data"]["looks"] = [stripes | {"name": f"Look {n}"} for n in range(MAX_LOOKS + 1)]
    await set_up(hass, rig.device.port)
    await turn_on(hass, STAIRS, effect=f"Look {MAX_LOOKS}")
    assert "500" in await refused("too_many_looks", save(hass, "Another"))
    await save(hass, "Look 7")
    assert len(hass_storage[STORE]["data"]["looks"]) == MAX_LOOKS + 1
