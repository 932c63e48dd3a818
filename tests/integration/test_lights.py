"""From a Home Assistant action to the decoded wire, and from the device back to the state."""

import time

import pytest
from homeassistant.core import Context
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from tests.harness import config

from .support import (
    BLACK,
    BLUE,
    EAVES,
    FACADE,
    GARDEN,
    GREEN,
    RED,
    STAIRS,
    WHITE,
    becomes,
    call,
    has,
    refused,
    set_up,
    turn_off,
    turn_on,
)

ORDERS = ("rgb", "rbg", "grb", "gbr", "brg", "bgr")
STRINGS = {"eaves": EAVES, "stairs": STAIRS, "facade": FACADE}


async def test_white_is_fe_ff_ff_in_every_order(hass, run_firmware):
    rig = run_firmware(config("wiring"))
    await set_up(hass, rig.device.port)
    for order in ORDERS:
        await turn_on(hass, f"light.tm_leds_tm1829_{order}", WHITE)
        await rig[f"tm1829_{order}"].until(lambda s: s.frame.data == bytes.fromhex("FE FF FF") * 4)


async def test_every_chip_shows_the_colour_in_every_order(hass, run_firmware):
    rig = run_firmware(config("wiring"))
    await set_up(hass, rig.device.port)
    names = [f"{chip}_{order}" for chip in ("tm1829", "tm1934", "tm512bce") for order in ORDERS]
    await turn_on(hass, [f"light.tm_leds_{name}" for name in names], (255, 100, 7))
    for name in names:
        await rig[name].displays((255, 100, 7))


async def test_20_ma_is_ff_52_94(hass, rig, entry):
    await turn_on(hass, EAVES, RED)
    await call(hass, "set_current", EAVES, red=25, green=25, blue=25)
    await rig["eaves"].until(lambda state: (state.current_ma == 25).all())
    began_ns = time.monotonic_ns()
    await call(hass, "set_current", EAVES, red=20, green=20, blue=20)
    await rig["eaves"].passes(lambda s: s.frame.data == bytes.fromhex("FF 52 94") * 30, began_ns)


async def test_red_on_a_tm1934_has_no_header(hass, rig, entry):
    await turn_on(hass, STAIRS, RED)
    await rig["stairs"].until(lambda state: state.frame.data == bytes.fromhex("FF 00 00") * 20)


async def test_start_channel_10_lights_slots_10_to_12(hass, rig, entry):
    await call(hass, "set_pixels", FACADE, colors=["white"])
    state = await rig["facade"].until(lambda state: state.lit)
    assert [slot for slot, level in enumerate(state.frame.data, 1) if level] == [10, 11, 12]


async def test_each_string_reports_its_facts(hass, entry):
    currents = {"current_red_ma": 20, "current_green_ma": 20, "current_blue_ma": 20}
    assert has(hass, EAVES, "off", chipset="TM1829", pixel_count=30, **currents)
    assert has(hass, STAIRS, "off", chipset="TM1934", pixel_count=20, current_red_ma=15)
    assert has(hass, FACADE, "off", chipset="TM512BCE", pixel_count=12, **currents)
    await becomes(hass, EAVES, estimated_current_ma=141)


@pytest.mark.parametrize("name", STRINGS)
async def test_the_state_is_true_when_the_action_returns(hass, rig, entry, name):
    await turn_on(hass, STRINGS[name], GREEN)
    assert has(hass, STRINGS[name], "on", rgb_color=GREEN, brightness=255, effect="off")
    full = await rig[name].shows(GREEN)

    await turn_on(hass, STRINGS[name], brightness=128)
    assert has(hass, STRINGS[name], "on", rgb_color=GREEN, brightness=128)
    await rig[name].until(lambda s: 0 < s.output_ma.sum() < 0.3 * full.output_ma.sum())

    await turn_off(hass, STRINGS[name])
    assert has(hass, STRINGS[name], "off")
    await rig[name].shows(BLACK)


async def test_a_state_change_carries_the_callers_context(hass, entry):
    context = Context()
    data = {"entity_id": STAIRS, "percent": 50}
    await hass.services.async_call("tm_leds", "progress", data, blocking=True, context=context)
    assert hass.states.get(STAIRS).context is context


async def test_a_transition_is_one_command_and_runs_on_the_device(hass, rig, link, linked):
    began_ns = time.monotonic_ns()
    await turn_on(hass, STAIRS, BLUE, transition=1)
    await rig["stairs"].shows(BLUE)
    levels = [state.pixels[0][2] for state in rig["stairs"].since(began_ns)]
    assert levels == sorted(levels)
    assert len(set(levels)) > 5
    assert link.sent("light") == ["light string=1 on=1 color=255 transition=1000 protocol=3"]

    began_ns = time.monotonic_ns()
    await turn_off(hass, STAIRS, transition=0.5)
    await rig["stairs"].shows(BLACK)
    assert any(0 < state.pixels[0][2] < 255 for state in rig["stairs"].since(began_ns))


async def test_a_transition_of_more_than_a_day_is_refused(hass, entry):
    light = hass.data["light"].get_entity(STAIRS)
    message = await refused("out_of_range", light.async_turn_on(transition=100_000))
    assert "transition must be from 0 to 86400000" in message
    assert has(hass, STAIRS, "off")


async def test_colour_temperature_is_shown_and_reported(hass, rig, entry):
    await turn_on(hass, FACADE, color_temp_kelvin=2700)
    assert has(hass, FACADE, "on", color_mode="color_temp", color_temp_kelvin=2700)
    await rig["facade"].shows((255, 167, 87))

    await turn_on(hass, FACADE, color_temp_kelvin=40_000)
    assert has(hass, FACADE, color_temp_kelvin=12_000)
    await turn_on(hass, FACADE, RED)
    assert has(hass, FACADE, color_mode="rgb", color_temp_kelvin=None)


@pytest.mark.parametrize("stop", ["off", "None"])
async def test_an_effect_starts_and_stops(hass, rig, entry, stop):
    assert hass.states.get(STAIRS).attributes["effect_list"][:2] == ["off", "Rainbow"]
    await turn_on(hass, STAIRS, RED)
    await turn_on(hass, STAIRS, effect="rainbow")
    assert has(hass, STAIRS, effect="Rainbow")
    await rig["stairs"].until(lambda state: len(set(state.pixels)) > 5)

    await turn_on(hass, STAIRS, effect=stop)
    assert has(hass, STAIRS, effect="off")
    await rig["stairs"].shows(RED)


async def test_an_unknown_effect_is_refused_with_the_choices(hass, entry):
    message = await refused("unknown_effect", turn_on(hass, STAIRS, effect="Disco"))
    assert "Disco" in message
    assert "Rainbow" in message
    assert has(hass, STAIRS, "off")


@pytest.mark.parametrize(
    ("action", "data", "color"),
    [("light.turn_on", {"rgb_color": BLUE}, BLUE), ("light.turn_off", {}, WHITE)],
)
async def test_flash_shows_and_changes_no_state(hass, rig, entry, action, data, color):
    await turn_on(hass, STAIRS, RED)
    began_ns = time.monotonic_ns()
    await call(hass, action, STAIRS, flash="short", **data)
    await rig["stairs"].passes(lambda state: state.pixels[0] == color, began_ns)
    assert has(hass, STAIRS, "on", rgb_color=RED)
    await rig["stairs"].shows(RED)


async def test_another_clients_command_is_pushed_and_nothing_is_polled(hass, rig, link, linked):
    await rig.connect()
    link.requests.clear()
    await rig["stairs"].native(state=True, rgb=(0, 0, 1), brightness=0.2)
    await becomes(hass, STAIRS, "on", rgb_color=BLUE, brightness=51)
    # A poll would ask again for a revision that it has already asked for.
    await rig["stairs"].record(1)
    assert link.requests == link.sent("watch")
    assert len(set(link.requests)) == len(link.requests)
    await rig.disconnect()


async def test_tied_outputs_make_a_brightness_only_light(hass, run_firmware):
    rig = run_firmware(config("wiring"))
    await set_up(hass, rig.device.port)
    await turn_on(hass, "light.tm_leds_tm1934_tied", RED, brightness=100)
    assert has(
        hass, "light.tm_leds_tm1934_tied", supported_color_modes=["brightness"], brightness=100
    )
    await rig["tm1934_tied"].shows((100, 100, 100))


async def test_names_give_natural_ids_and_reach_their_own_strings(hass, run_firmware):
    rig = run_firmware(GARDEN)
    await set_up(hass, rig.device.port)
    lights = {
        "nameless": "light.garden",
        "shed_roof": "light.garden_shed_roof",
        "pond_roof": "light.garden_pond_roof",
        "accented": "light.garden_facade_ete",
        "cyrillic": "light.garden_kryltso",
        "scripted": "light.garden_scripted",
    }
    assert sorted(hass.states.async_entity_ids("light")) == sorted(lights.values())
    assert has(hass, "light.garden_kryltso", friendly_name="Крыльцо")
    for green, entity_id in enumerate(lights.values()):
        await turn_on(hass, entity_id, (255, green, 0))
    for green, name in enumerate(lights):
        await rig[name].shows((255, green, 0))
    await rig["hidden"].shows(BLACK)


async def test_a_string_is_a_child_of_its_device(hass, entry):
    devices = dr.async_get(hass)
    string = devices.async_get(er.async_get(hass).async_get(EAVES).device_id)
    device = devices.async_get(string.parent_device_id)
    assert (string.name, device.name, device.sw_version) == (
        "Eaves",
        "tm-leds",
        "ESPHome 2026.10.0",
    )
    assert device.hw_version == "Eaves: 30 × TM1829, Stairs: 20 × TM1934, Facade: 12 × TM512BCE"
    assert device.connections == {("mac", entry.unique_id)}
