"""Zones in their string's area, and single calls that reach a string and its zones."""

import asyncio

import pytest
from homeassistant.core import Context
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component

from .support import (
    BLACK,
    BLUE,
    BOTTOM,
    EAVES,
    GARDEN,
    GREEN,
    RED,
    STAIRS,
    TOP,
    WHITE,
    add_zone,
    becomes,
    has,
    reload,
    set_up,
    stairs,
    turn_off,
    turn_on,
)


def area_of(hass, entity_id):
    return er.async_get_effective_area_id(hass, er.async_get(hass).async_get(entity_id))


async def move(hass, entity_id, name):
    devices = dr.async_get(hass)
    device = devices.async_get(er.async_get(hass).async_get(entity_id).device_id)
    is_child = isinstance(device, dr.ChildDeviceEntry)
    update = devices.async_update_child_device if is_child else devices.async_update_device
    update(device.id, area_id=name and ar.async_get(hass).async_get_or_create(name).id)
    await hass.async_block_till_done()


async def in_hall(hass, action, **data):
    await hass.services.async_call(*action.split("."), {"area_id": "hall", **data}, blocking=True)


async def test_a_zone_follows_its_strings_area_until_the_user_chooses(hass, linked, zones):
    garden = ar.async_get(hass).async_create("Garden").id
    dr.async_get(hass).async_update_device(linked.runtime_data.device_id, area_id=garden)
    await add_zone(hass, linked, "Middle", 5, 10)
    lights = (STAIRS, BOTTOM, "light.middle", TOP)
    assert [area_of(hass, light) for light in lights] == ["garden"] * 4

    await move(hass, TOP, "Hall")
    await move(hass, "light.middle", None)
    await move(hass, STAIRS, "Hall")
    await reload(hass, linked)
    await move(hass, STAIRS, "Cellar")
    assert [area_of(hass, light) for light in lights] == ["cellar", "cellar", None, "hall"]

    ar.async_get(hass).async_delete("cellar")
    await hass.async_block_till_done()
    assert [area_of(hass, light) for light in lights] == ["garden", "garden", None, "hall"]


@pytest.mark.parametrize(
    ("action", "data", "result"),
    [
        ("light.toggle", {}, BLACK),
        ("homeassistant.toggle", {}, BLACK),
        ("light.turn_on", {"brightness_step": -1, "rgb_color": BLUE}, (0, 0, 252)),
        ("tm_leds.progress", {"percent": 50}, [WHITE] * 10 + [BLACK] * 10),
    ],
)
async def test_an_areas_call_is_the_strings_alone(hass, rig, link, zones, action, data, result):
    assert await async_setup_component(hass, "homeassistant", {})
    await move(hass, STAIRS, "Hall")
    await turn_on(hass, TOP, RED)
    link.requests.clear()
    await in_hall(hass, action, **data)
    await rig["stairs"].shows(result, within=1)
    assert not [request for request in link.requests if "zone=" in request]


async def test_zones_reached_through_a_group_give_way_to_their_string(hass, rig, zones):
    group = {"platform": "group", "name": "Ends", "entities": [TOP, BOTTOM]}
    await hass.data["light"].async_setup_platform("group", group)
    await turn_on(hass, STAIRS, RED)
    await turn_off(hass, [TOP, BOTTOM])
    await becomes(hass, "light.ends", "off")
    data = {"entity_id": ["light.ends", STAIRS]}
    await hass.services.async_call("light", "toggle", data, blocking=True)
    assert has(hass, STAIRS, "off")
    await rig["stairs"].shows(BLACK)


async def test_what_only_a_string_can_do_is_not_refused_for_its_zones(hass, run_firmware):
    entry = await set_up(hass, run_firmware(GARDEN).device.port)
    await add_zone(hass, entry, "Part", 0, 2, "0/Scripted")
    await move(hass, "light.garden_scripted", "Hall")
    await in_hall(hass, "light.turn_on", effect="Sequence")
    assert has(hass, "light.garden_scripted", effect="Sequence")


async def test_an_area_with_zones_takes_set_current(hass, entry):
    await add_zone(hass, entry, "Part", 0, 2, "0/Eaves")
    await move(hass, EAVES, "Hall")
    await in_hall(hass, "tm_leds.set_current", red=12)
    assert has(hass, EAVES, current_red_ma=12)


async def test_separate_calls_of_one_script_all_count_in_their_order(hass, rig, zones):
    context = Context()

    def start(action, entity_id, **data):
        data["entity_id"] = entity_id
        return hass.services.async_call(*action.split("."), data, True, context)

    await start("light.turn_off", [STAIRS, TOP])
    await asyncio.gather(
        start("light.turn_on", [STAIRS], rgb_color=BLUE),
        start("light.turn_on", [TOP], rgb_color=RED),
        start("light.turn_on", BOTTOM, rgb_color=RED),
        start("tm_leds.gradient", BOTTOM, colors=[GREEN, GREEN]),
    )
    await rig["stairs"].shows(stairs(GREEN, BLUE, RED))
