"""`play`, saved looks, and what a light calls its effect."""

import pytest
from homeassistant.core import Context
from homeassistant.exceptions import Unauthorized
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockUser, async_capture_events

from custom_components.tm_leds.looks.library import LIBRARY
from tests.harness import STANDARD, config
from tools import released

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
    add_zone,
    becomes,
    call,
    fixture,
    has,
    load_looks_again,
    pixels,
    refused,
    reload,
    restore,
    save,
    save_playlist,
    set_up,
    snapshot,
    turn_off,
    turn_on,
)

STORE = "tm_leds.saved_looks"
STRIPES = [RED, RED, BLUE, BLUE] * 5


async def stripes(hass, light=STAIRS, **data):
    await call(hass, "play", light, effect="pattern", colors=["red", "#00f"], size=2, **data)


async def delete(hass, name):
    await hass.services.async_call("tm_leds", "delete_look", {"name": name}, blocking=True)


def listed(hass, light=STAIRS):
    return hass.states.get(light).attributes["effect_list"]


async def test_one_call_sets_everything_and_the_state_shows_it(hass, rig, entry):
    await call(hass, "play", STAIRS, effect="Chase", palette="candy cane", size=3, speed="30")
    assert has(hass, STAIRS, "on", effect="Chase (custom)", size=3, speed=30, reverse=False)
    assert [255, 0, 0] in hass.states.get(STAIRS).attributes["colors"]
    await call(hass, "play", STAIRS, reverse=True, brightness=200)
    assert has(hass, STAIRS, size=3, speed=30, reverse=True, brightness=200)
    await turn_on(hass, STAIRS, GREEN)
    assert has(hass, STAIRS, effect="Chase (custom)", colors=[[0, 255, 0]], size=3)
    await rig["stairs"].until(lambda state: state.lit and not state.levels[:, [0, 2]].any())

    await call(hass, "play", STAIRS, effect="Chase")
    assert has(hass, STAIRS, effect="Chase", speed=50, reverse=False)
    await stripes(hass, brightness=255)
    assert has(hass, STAIRS, speed=None)
    await rig["stairs"].shows(STRIPES)
    await call(hass, "play", STAIRS, effect="off")
    assert "colors" not in hass.states.get(STAIRS).attributes


async def test_a_bad_value_is_named_with_its_range_and_changes_nothing(hass, link, linked):
    await turn_on(hass, FACADE, effect="Chase")
    link.requests.clear()
    for key, data, words in [
        ("bad_number", {"speed": 101}, "speed must be a whole number from 0 to 100"),
        ("bad_number", {"size": 0}, "size must be a whole number from 1 to 20000"),
        ("bad_number", {"spacing": "wide"}, "spacing must be a whole number from 0 to 20000"),
        ("bad_number", {"brightness": 1.5}, "brightness must be a whole number from 1 to 255"),
        ("bad_value", {"colors": ["red"] * 17}, "colors cannot be used: give 1 to 16"),
        ("bad_value", {"transition": -1}, "from 0 to 86400 seconds"),
        ("bad_value", {"reverse": "maybe"}, "reverse"),
        ("colors_or_palette", {"colors": ["red"], "palette": "Holly"}, "not both"),
        ("unknown_palette", {"palette": "Tartan"}, "Candy Cane"),
        ("unknown_effect", {"effect": "Disco"}, "Comet"),
        ("no_settings", {"effect": "off", "speed": 3}, "no settings"),
        ("nothing_playing", {"speed": 3}, "Stairs is not running"),
    ]:
        assert words in await refused(key, call(hass, "play", [FACADE, STAIRS], **data))
    assert link.requests == link.sent("watch")


async def test_joined_lights_run_in_the_order_listed(hass, rig, zones):
    data = {"effect": "Pattern", "colors": [RED, GREEN, BLUE], "size": 4, "join": True}
    await call(hass, "play", [TOP, FACADE, BOTTOM], **data)
    whole = ([RED] * 4 + [GREEN] * 4 + [BLUE] * 4) * 2
    await rig["facade"].shows(whole[5:17])
    await rig["stairs"].shows(whole[17:22] + [BLACK] * 10 + whole[4::-1])


@pytest.mark.parametrize(
    ("look", "between"), [("Pattern", "Fire"), ("Pattern (custom)", None), ("Mine", "Fire")]
)
@pytest.mark.parametrize(
    ("joined", "listed"),
    [
        ([FACADE, STAIRS], [FACADE, STAIRS]),
        ([FACADE, STAIRS], [TOP, FACADE, STAIRS, BOTTOM]),
        ([FACADE, STAIRS], [TOP]),
        ([TOP, FACADE, BOTTOM], [TOP, FACADE, BOTTOM]),
        ([TOP, FACADE, BOTTOM], [FACADE, STAIRS]),
    ],
    ids=[
        "strings",
        "strings with their zones",
        "a string's zone",
        "zones",
        "zones by their string",
    ],
)
async def test_a_scene_brings_joined_lights_back_joined(
    hass, rig, zones, joined, listed, look, between
):
    settings = {} if look == "Pattern" else {"colors": [RED, GREEN, BLUE], "size": 7}
    await call(hass, "play", joined, effect="Pattern", join=True, **settings)
    if look == "Mine":
        await save(hass, look, FACADE)
    assert has(hass, FACADE, effect=look)
    before = {light: await pixels(hass, light) for light in (FACADE, STAIRS)}
    places = [hass.states.get(light).attributes["join"] for light in joined]
    await snapshot(hass, *listed)
    await call(hass, "play", listed, effect=between or "Pattern", **settings)
    assert "join" not in hass.states.get(listed[0]).attributes
    await restore(hass)
    assert [hass.states.get(light).attributes.get("join") for light in joined] == places
    await rig["facade"].shows(before[FACADE])
    await rig["stairs"].shows(before[STAIRS])


async def test_zones_that_fill_a_joined_string_return_to_their_shares(hass, rig, entry):
    await add_zone(hass, entry, "Left", 0, 9)
    await add_zone(hass, entry, "Right", 9, 11, reversed=True)
    await call(
        hass, "play", [FACADE, STAIRS], effect="Pattern", colors=[RED, BLUE], size=5, join=True
    )
    await turn_on(hass, "light.left", GREEN, effect="off")
    await rig["stairs"].shows(wanted := [GREEN] * 9 + [RED] * 4 + [BLUE] * 5 + [RED] * 2)
    await snapshot(hass, STAIRS)
    await turn_on(hass, STAIRS, BLUE, effect="off")
    await rig["stairs"].shows(BLUE)
    await restore(hass)
    await rig["stairs"].shows(wanted)


async def test_a_stored_scene_with_a_join_is_read(hass, rig, entry):
    assert await async_setup_component(hass, "scene", {"scene": [fixture("joined_scene")]})
    await hass.async_block_till_done()
    await restore(hass)
    await rig["stairs"].shows(STRIPES[2:] + STRIPES[:2])
    assert has(hass, STAIRS, join=fixture("joined_scene")["entities"][STAIRS]["join"])


async def test_a_scene_leaves_a_dark_light_off_whatever_its_join(hass, rig, entry):
    dark = {"state": "off", "join": {"offset": 0, "length": 50, "epoch": 0, "whole": True}}
    scene = {"name": "Saved", "entities": {STAIRS: dark | {"effect": None}}}
    assert await async_setup_component(hass, "scene", {"scene": [scene]})
    await hass.async_block_till_done()
    calls = async_capture_events(hass, "call_service")
    await restore(hass)
    assert [event.data["domain"] for event in calls] == ["scene"]


async def test_a_scene_from_before_a_join_ends_it(hass, rig, entry):
    await stripes(hass)
    await snapshot(hass, STAIRS)
    await stripes(hass, [EAVES, STAIRS], join=True)
    await rig["stairs"].shows(STRIPES[2:] + STRIPES[:2])
    await restore(hass)
    await rig["stairs"].shows(STRIPES)


@pytest.mark.parametrize(
    "join", [True, {"offset": 2}, {"offset": 2, "length": 21, "epoch": 0, "whole": True}], ids=str
)
async def test_a_join_that_is_damaged_or_no_longer_fits_leaves_the_light_alone(
    hass, rig, entry, join
):
    seen = {"effect": "Pattern (custom)", "colors": [RED, BLUE], "size": 2, "join": join}
    entities = {STAIRS: {"state": "on", **seen}}
    assert await async_setup_component(hass, "scene", {})
    await hass.async_block_till_done()
    await hass.services.async_call("scene", "apply", {"entities": entities}, blocking=True)
    await rig["stairs"].shows(STRIPES)


@pytest.mark.parametrize("name", ["Christmas", ' <b>Noël</b>, "{{ 1 }}" 🎄 '])
async def test_a_saved_look_is_an_effect_of_every_light(hass, rig, zones, name):
    await stripes(hass)
    await save(hass, name)
    name = name.strip()
    assert has(hass, STAIRS, effect=name)
    assert all(listed(hass, light)[-1] == name for light in (EAVES, FACADE, TOP))
    await turn_on(hass, FACADE, effect=name.upper())
    assert has(hass, FACADE, "on", effect=name, size=2)
    await rig["facade"].shows(STRIPES[:12])
    await call(hass, "play", FACADE, effect=name, size=6)
    await rig["facade"].shows([RED] * 6 + [BLUE] * 6)

    await delete(hass, name)
    assert has(hass, STAIRS, "on", effect="Pattern (custom)")
    assert name not in listed(hass)
    await rig["stairs"].shows(STRIPES)
    await refused("unknown_look", delete(hass, name))


async def test_a_look_keeps_its_name_when_an_update_brings_an_effect_of_that_name(
    hass, rig, zones, hass_ws_client
):
    await stripes(hass)
    await save(hass, "Stripes")
    await hass.data[LIBRARY].async_rename("Stripes", "blink", Context())
    await save_playlist(hass, ["Blink", "Rainbow"], "Both", each=0)
    assert [name.lower() for name in listed(hass, FACADE)].count("blink") == 1
    for choose in (
        lambda: turn_on(hass, FACADE, effect="Blink"),
        lambda: call(hass, "play", FACADE, effect="Blink", size=2),
        lambda: turn_on(hass, FACADE, effect="Both"),
    ):
        await turn_on(hass, FACADE, GREEN, effect="off")
        await rig["facade"].shows(GREEN)
        await choose()
        await rig["facade"].shows(STRIPES[:12])

    client = await hass_ws_client()
    await client.send_json_auto_id({"type": "tm_leds/look/list", "entity_ids": [FACADE]})
    offered = (await client.receive_json())["result"]
    assert [look["name"] for look in offered["looks"]] == ["blink"]
    assert "Blink" not in [effect["name"] for effect in offered["effects"]]
    await turn_on(hass, FACADE, effect="Blink (custom)")
    assert has(hass, FACADE, effect="Blink")


async def test_a_look_keeps_the_colour_that_its_light_had(hass, rig, entry):
    await turn_on(hass, STAIRS, GREEN, effect="Pattern")
    await save(hass, "Lawn")
    await save(hass, "Grass")
    for name in ("Lawn", "Grass"):
        await turn_on(hass, FACADE, RED)
        await turn_on(hass, FACADE, effect=name)
        assert has(hass, FACADE, effect=name)
        await rig["facade"].shows(GREEN)


async def test_a_saved_picture_is_stretched_and_keeps_its_name(hass, rig, zones):
    await call(hass, "set_pixels", STAIRS, colors=[RED] * 10 + [BLUE] * 10)
    await save(hass, "Flag")
    assert has(hass, STAIRS, effect="Flag")
    await turn_on(hass, FACADE, effect="Flag", brightness=128)
    assert has(hass, FACADE, effect="Flag", brightness=128)
    await rig["facade"].shows([(128, 0, 0)] * 6 + [(0, 0, 128)] * 6)
    await call(hass, "play", TOP, effect="Flag")
    await rig["stairs"].shows([RED] * 10 + [BLUE] * 8 + [RED] * 2)
    assert has(hass, TOP, effect="Flag")
    assert has(hass, STAIRS, effect="mixed")
    await call(hass, "set_pixels", FACADE, colors=[GREEN])
    assert has(hass, FACADE, effect="mixed")


async def test_what_cannot_be_saved_is_refused(hass, run_firmware):
    await set_up(hass, run_firmware(config("rules")).device.port)
    await refused("save_dark", save(hass, "Dark", EAVES))
    await turn_on(hass, EAVES, effect="Ramp")
    await refused("save_yaml_effect", save(hass, "Mine", EAVES))
    await turn_on(hass, EAVES, effect="Comet")
    for name in ("rainbow", " RAMP", "Off", "mixed", "None", "Chase (custom)"):
        await refused("look_name_taken", save(hass, name, EAVES))
    for name in (" ", "x" * 256):
        await refused("look_name", save(hass, name, EAVES))
    assert not hass.data[LIBRARY].names


async def test_250_looks_outlast_a_restart(hass, rig, entry, hass_storage):
    for number in range(250):
        await call(hass, "play", FACADE, effect="Pattern", colors=[RED, BLUE], size=1 + number)
        await save(hass, f"Look {number:03}", FACADE)
    await load_looks_again(hass)
    assert listed(hass)[-250:] == [f"Look {number:03}" for number in range(250)]
    await turn_on(hass, STAIRS, effect="Look 001")
    await rig["stairs"].shows(STRIPES)


async def test_looks_of_version_1_still_load_and_a_damaged_one_is_kept(hass, rig, hass_storage):
    """The fixture is what that version saved. Never save it again."""
    hass_storage[STORE] = fixture("saved_looks")
    hass_storage[STORE]["data"]["looks"].append({"name": "Broken", "colors": "*"})
    await set_up(hass, rig.device.port)
    assert listed(hass)[-2:] == ["Flag", "Stripes"]
    await turn_on(hass, STAIRS, effect="Stripes")
    await rig["stairs"].shows(STRIPES)
    await turn_on(hass, STAIRS, effect="Flag")
    await rig["stairs"].shows([RED] * 10 + [BLUE] * 10)
    await save(hass, "Third")
    looks = hass_storage[STORE]["data"]["looks"]
    assert [look["name"] for look in looks] == ["Stripes", "Flag", "Third", "Broken"]
    assert looks[:2] == fixture("saved_looks")["data"]["looks"]


async def test_looks_of_a_later_release_are_not_overwritten(hass, rig, hass_storage):
    hass_storage[STORE] = later = fixture("saved_looks") | {"version": 2}
    await set_up(hass, rig.device.port)
    await stripes(hass)
    await refused("looks_from_later_release", save(hass, "New"))
    assert hass_storage[STORE] == later


async def test_custom_given_back_returns_to_the_last_such_look(hass, rig, entry):
    await turn_on(hass, STAIRS, GREEN, effect="Pattern (custom)")
    await rig["stairs"].shows(GREEN)
    await stripes(hass)
    await turn_on(hass, STAIRS, GREEN, effect="off")
    await reload(hass, entry)
    await turn_on(hass, STAIRS, effect="Pattern (custom)")
    await rig["stairs"].shows(STRIPES)


@pytest.mark.parametrize("lights", [[STAIRS], [BOTTOM, STAIRS, TOP]], ids=["string", "all"])
@pytest.mark.parametrize("kind", ["custom", "saved", "picture", "zone"])
async def test_a_scene_brings_a_look_back_after_another_of_its_kind(hass, rig, zones, kind, lights):
    await stripes(hass)
    wanted = STRIPES
    if kind == "picture":
        await call(hass, "set_pixels", STAIRS, colors=STRIPES)
    if kind in ("saved", "picture"):
        await save(hass, "Stripes")
    if kind == "zone":
        await call(hass, "play", BOTTOM, effect="Pattern", colors=[GREEN], spacing=1)
        await call(hass, "play", TOP, effect="Pattern", colors=[BLUE])
        wanted = [GREEN, BLACK] * 2 + [GREEN] + STRIPES[5:15] + [BLUE] * 5
    await snapshot(hass, *lights)
    await call(hass, "play", STAIRS, effect="Pattern", colors=[GREEN, RED])
    await restore(hass)
    await rig["stairs"].shows(wanted)
    await turn_off(hass, STAIRS)
    await rig["stairs"].shows(BLACK)
    await restore(hass)
    await rig["stairs"].shows(wanted)


async def test_a_look_has_its_name_again_after_the_device_restarts(hass, rig, entry):
    await stripes(hass)
    await save(hass, "Stripes")
    rig.device.stop()
    await becomes(hass, STAIRS, "unavailable")
    rig.start()
    await becomes(hass, STAIRS, "on", effect="Stripes")


async def test_firmware_0_1_is_told_to_update_and_still_shows_saved_pictures(
    hass, run_firmware, hass_storage
):
    hass_storage[STORE] = fixture("saved_looks")
    rig = run_firmware(released.firmware(STANDARD))
    await set_up(hass, rig.device.port)
    for attempt in (stripes(hass), turn_on(hass, STAIRS, effect="Stripes")):
        assert "Update the tm_leds component" in await refused("firmware_cannot_play", attempt)
    await turn_on(hass, STAIRS, effect="Flag")
    await rig["stairs"].shows([RED] * 10 + [BLUE] * 10)


async def test_the_right_to_one_light_adds_looks_but_changes_none(hass, entry):
    await stripes(hass)
    await save(hass, "Mine")
    user = MockUser().add_to_hass(hass)
    user.mock_policy({"entities": {"entity_ids": {STAIRS: True}}})

    async def as_user(action, **data):
        context = Context(user_id=user.id)
        await hass.services.async_call("tm_leds", action, data, blocking=True, context=context)

    await as_user("play", entity_id=STAIRS, size=7)
    with pytest.raises(Unauthorized):
        await as_user("delete_look", name="Mine")
    with pytest.raises(Unauthorized):
        await as_user("save_look", entity_id=STAIRS, name="mine")
    await as_user("save_look", entity_id=STAIRS, name="Theirs")
    assert listed(hass)[-2:] == ["Mine", "Theirs"]
    await turn_on(hass, FACADE, effect="Mine")
    assert has(hass, FACADE, size=2)
