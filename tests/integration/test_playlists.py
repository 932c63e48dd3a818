"""Playlists, alone and with zones, scenes, combined lights and reboots."""

import asyncio
import time
from itertools import groupby, pairwise

import pytest
from homeassistant.core import Context
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import entity_registry as er

from custom_components.tm_leds.client import requests
from custom_components.tm_leds.looks.library import LIBRARY
from tests.harness import config, eventually

from .combined import LEFT, LINE, MIDDLE, RIGHT, combine
from .link import MAC
from .support import (
    BLACK,
    BLUE,
    BOTTOM,
    EAVES,
    GREEN,
    RED,
    STAIRS,
    TOP,
    WHITE,
    add_zone,
    apply,
    as_stored,
    becomes,
    call,
    delete,
    fixture,
    has,
    load_looks_again,
    reboot,
    refused,
    restore,
    save,
    save_playlist,
    set_up,
    snapshot,
    stairs,
    turn_off,
    turn_on,
)

COLORS = {"Red": RED, "Green": GREEN, "Blue": BLUE, "White": WHITE}


async def save_colors(hass, light=STAIRS):
    for name, color in COLORS.items():
        await turn_on(hass, light, color, effect="off")
        await save(hass, name, light)


@pytest.fixture
async def favourites(hass, zones):
    """Stairs plays December, which has Red, Green and Blue and waits at each."""
    await save_colors(hass)
    await save_playlist(hass, ["Red", "Green", "Blue"], each=0)
    await turn_on(hass, STAIRS, effect="december")


async def turns(wire, since_ns, count):
    """Return the first colours since then, each with the time at which it came."""

    def so_far():
        runs = groupby(wire.since(since_ns), key=lambda state: state.pixels[0])
        found = [(color, next(states).time_ns) for color, states in runs]
        return found[:count] if len(found) >= count else None

    return await eventually(so_far)


async def test_next_look_steps_it_and_brightness_off_and_on_keep_it(hass, rig, favourites):
    assert has(hass, STAIRS, effect="December", playing="Red")
    await call(hass, "next_look", STAIRS, back=True)
    await rig["stairs"].shows(BLUE)
    await turn_off(hass, STAIRS)
    assert has(hass, STAIRS, "off", playing=None)
    await turn_on(hass, STAIRS, brightness=128)
    await call(hass, "next_look", STAIRS)
    await rig["stairs"].shows((37, 0, 0))
    assert all(
        has(hass, x, effect="December", playing="Red", brightness=128) for x in (STAIRS, TOP)
    )


async def test_next_look_returns_to_the_last_playlist(hass, rig, favourites):
    await call(hass, "next_look", STAIRS)
    for leave in (turn_off(hass, STAIRS), turn_on(hass, STAIRS, effect="Fire")):
        await leave
        await call(hass, "next_look", STAIRS)
        await rig["stairs"].shows(GREEN)
    await refused("no_playlist", call(hass, "next_look", "light.tm_leds_eaves"))


async def test_a_zone_leaves_it_or_plays_its_own(hass, rig, favourites):
    await save_playlist(hass, ["White", "Red"], "Porch", each=0)
    await turn_on(hass, TOP, effect="Porch")
    await turn_on(hass, BOTTOM, BLUE)
    await rig["stairs"].shows(stairs(BLUE, RED, WHITE))
    await call(hass, "next_look", STAIRS)
    await rig["stairs"].shows(stairs(BLUE, GREEN, RED))
    assert has(hass, STAIRS, effect="mixed", playing=None)
    stored = as_stored(hass, STAIRS)

    await save_playlist(hass, ["White"], "Other")
    await turn_on(hass, [STAIRS], effect="Other")
    await turn_on(hass, TOP, effect="Other")
    await apply(hass, stored)
    await call(hass, "next_look", STAIRS)
    await rig["stairs"].shows(stairs(BLUE, BLUE, WHITE))


async def test_a_zone_steps_alone_through_its_strings_playlist(hass, rig, favourites):
    await call(hass, "next_look", [TOP, BOTTOM])
    await rig["stairs"].shows(stairs(GREEN, RED, GREEN))
    await call(hass, "next_look", TOP)
    await rig["stairs"].shows(stairs(GREEN, RED, BLUE))
    stored = as_stored(hass, STAIRS)
    await turn_on(hass, STAIRS, effect="December")
    await rig["stairs"].shows(RED)
    await apply(hass, stored)
    await call(hass, "next_look", STAIRS)
    await rig["stairs"].shows(stairs(BLUE, GREEN, RED))


async def test_it_follows_its_looks_as_they_are_replaced_renamed_and_deleted(hass, rig, favourites):
    await call(hass, "next_look", STAIRS)
    await turn_on(hass, "light.tm_leds_facade", (0, 255, 255))
    await save(hass, "green", "light.tm_leds_facade")
    await rig["stairs"].shows((0, 255, 255))
    await hass.data[LIBRARY].async_rename("Green", "Cyan", Context())
    await hass.data[LIBRARY].async_rename("December", "Advent", Context())
    await becomes(hass, STAIRS, effect="Advent", playing="Cyan")
    await delete(hass, "Cyan")
    await rig["stairs"].shows(BLUE)
    await save_playlist(hass, ["Red", "White"], "advent", each=0)
    await rig["stairs"].shows(WHITE)
    await delete(hass, "Advent")
    await becomes(hass, STAIRS, "on", effect="off", playing=None)
    await eventually(lambda: _kept(hass) == {})
    await refused("no_playlist", call(hass, "next_look", STAIRS))


def _kept(hass):
    (entry,) = hass.config_entries.async_entries("tm_leds")
    return entry.runtime_data.status("0/Stairs").playlists


async def test_it_holds_looks_of_several_parts_and_pictures(hass, rig, link, favourites):
    await turn_on(hass, STAIRS, GREEN, effect="off")
    await turn_on(hass, TOP, BLUE, brightness=128)
    await turn_off(hass, BOTTOM)
    await save(hass, "Parts")
    await call(hass, "progress", STAIRS, percent=50, color=RED, background=BLUE)
    await save(hass, "Flag")
    response = await save_playlist(hass, ["Flag", "Parts", "Flag", "Red"], each=0)
    assert response["needs_home_assistant"] == ["Flag"]
    assert "While Home Assistant is away" in response["warning"]

    flag, parts = [RED] * 10 + [BLUE] * 10, stairs(BLACK, GREEN, (0, 0, 37))
    await turn_on(hass, STAIRS, effect="December", brightness=255)
    for name, shown in [("Flag", flag), ("Parts", parts), ("Flag", flag), ("Red", RED)]:
        await rig["stairs"].shows(shown)
        await becomes(hass, STAIRS, effect="December", playing=name, brightness=255)
        if name == "Parts":
            await save(hass, "Copy")
        await call(hass, "next_look", STAIRS)
    await turn_on(hass, STAIRS, effect="Copy")
    await rig["stairs"].shows(parts)


async def test_home_assistant_paints_the_looks_that_a_device_has_no_room_for(
    hass, rig, favourites, monkeypatch
):
    await turn_on(hass, TOP, BLUE)
    await save(hass, "Parts")
    monkeypatch.setattr(requests, "MAX_PLAYLIST_BYTES", 60)
    assert (await save_playlist(hass, ["Green", "Parts"], "Big", each=0))[
        "needs_home_assistant"
    ] == ["Parts"]
    await turn_on(hass, STAIRS, effect="Big")
    await call(hass, "next_look", STAIRS)
    await rig["stairs"].shows(stairs(RED, RED, BLUE))


async def test_it_turns_without_home_assistant_or_a_write_and_outlives_a_power_cut(
    hass, rig, link, linked
):
    await save_colors(hass)
    await save_playlist(hass, ["Red", "Green", "Blue"], each=[0.3, "200ms", 0.4])
    await turn_on(hass, STAIRS, effect="December")
    await link.unplug()
    flash = rig.device.preferences / "tm-leds.prefs"
    saved = await eventually(lambda: flash.exists() and flash.read_bytes())
    seen = [color for color, _ in await turns(rig["stairs"], time.monotonic_ns(), 5)]
    assert set(pairwise(seen)) == {(RED, GREEN), (GREEN, BLUE), (BLUE, RED)}
    # A restart in good order writes whatever is waiting.
    await asyncio.to_thread(rig.device.stop)
    assert flash.read_bytes() == saved

    began_ns = rig["stairs"].lose_power()
    rig.start()
    assert {x for x, _ in await turns(rig["stairs"], began_ns, 5)} >= {RED, GREEN, BLUE}
    await link.plug()
    await becomes(hass, STAIRS, effect="December", playing="Green")


async def test_a_reflash_and_new_zones_keep_it(hass, rig, entry):
    await save_colors(hass, EAVES)
    await call(hass, "play", EAVES, effect="Pattern", colors=[GREEN, BLUE], size=3)
    await save(hass, "Bands", EAVES)
    await save_playlist(hass, ["Green", "Bands"], each=0)
    await turn_on(hass, EAVES, effect="December")
    await add_zone(hass, entry, "End", 8, 4, "0/Eaves")
    # Its effects have other numbers, and Eaves has 12 pixels.
    await reboot(hass, rig, EAVES, config("rules"))
    await call(hass, "next_look", EAVES)
    await rig["eaves"].shows(([GREEN] * 3 + [BLUE] * 3) * 2)
    assert all(has(hass, x, effect="December", playing="Bands") for x in (EAVES, "light.end"))


async def test_devices_that_start_together_turn_together(hass, pair):
    await save_colors(hass, LEFT)
    await save_playlist(hass, list(COLORS), each=0.4, shuffle=True)
    await turn_on(hass, [LEFT, RIGHT], effect="December")
    began_ns = time.monotonic_ns()
    left, right = [(await turns(wire, began_ns, 8))[1:] for wire in pair.wires[::2]]
    # A host that pauses can miss a turn, so most are enough.
    alike = [x for x, at in left if any(x == y and abs(at - then) < 150e6 for y, then in right)]
    assert len(alike) >= 5


async def test_lights_that_start_together_shuffle_alike(hass, pair):
    await save_colors(hass, LEFT)
    await save_playlist(hass, list(COLORS), each=0, shuffle=True)
    await turn_on(hass, [LEFT, RIGHT], effect="December")
    order = []
    for _ in range(24):
        order.append(name := hass.states.get(LEFT).attributes["playing"])
        assert has(hass, RIGHT, playing=name)
        await call(hass, "next_look", [LEFT, RIGHT])
    rounds = [tuple(order[start : start + 4]) for start in range(0, 24, 4)]
    assert order[0] == "Red"
    assert all(set(each) == COLORS.keys() for each in rounds)
    assert len(set(rounds)) > 1
    assert all(one != other for one, other in pairwise(order))


async def test_on_a_combined_light_it_runs_along_the_line(hass, pair, line):
    await save_colors(hass, LEFT)
    await call(hass, "play", LEFT, effect="Pattern", colors=[RED, BLUE], size=18)
    await save(hass, "Halves", LEFT)
    await call(hass, "progress", LEFT, percent=25, color=GREEN)
    await save(hass, "Bar", LEFT)
    await save_playlist(hass, ["White", "Halves", "Bar"], each=0)
    await turn_on(hass, LINE, effect="December")
    await pair.links[1].unplug()
    await becomes(hass, RIGHT, "unavailable")
    await call(hass, "next_look", LINE)
    await pair.links[1].plug()
    await pair.shows(RED, [RED] * 6 + [BLUE] * 6, BLUE)
    await becomes(hass, LINE, effect="December", playing="Halves")

    await combine(hass, [RIGHT, MIDDLE, LEFT])
    await pair.shows(BLUE, [RED] * 6 + [BLUE] * 6, RED)
    await snapshot(hass, LINE)
    await turn_on(hass, LINE, WHITE, effect="off")
    await restore(hass)
    await turn_off(hass, LINE)
    await turn_on(hass, LINE, brightness=51)
    await call(hass, "next_look", LINE)
    await pair.shows(BLACK, BLACK, [(0, 51, 0)] * 9 + [BLACK] * 3)


async def test_the_devices_yaml_steps_it(hass, run_firmware):
    rig = run_firmware(config("yaml_users"))
    await set_up(hass, rig.device.port)
    desk = er.async_get(hass).async_get_entity_id(
        "light", "tm_leds", f"{MAC}/light/0/{rig['desk'].name}"
    )
    for name, color in {"One": RED, "Two": GREEN, "Three": BLUE}.items():
        await turn_on(hass, desk, color)
        await save(hass, name, desk)
    await save_playlist(hass, ["One", "Two", "Three"], each=0)
    await turn_on(hass, desk, effect="December")
    await rig.connect()
    for back, name, color in [(False, "Two", GREEN), (True, "One", RED), (True, "Three", BLUE)]:
        await rig.client.action("next_look", back=back)
        await rig["desk"].shows(color)
        await becomes(hass, desk, playing=name)
    await rig.disconnect()


async def test_bad_input_is_refused(hass, favourites, hass_read_only_user):
    for key, looks, data in [
        ("playlist_length", [], {}),
        ("playlist_length", ["Red"] * 65, {}),
        ("playlist_unknown_look", ["Red", "Redd"], {}),
        ("playlist_inside", ["December"], {"name": "Outer"}),
        ("playlist_times", ["Red", "Green", "Blue"], {"each": [1, 2]}),
        ("name_is_look", ["Green"], {"name": "red"}),
        ("look_name_taken", ["Green"], {"name": "Fire"}),
    ]:
        await refused(key, save_playlist(hass, looks, **data))
    await refused("name_is_playlist", save(hass, "December"))
    with pytest.raises(Unauthorized):
        await save_playlist(hass, ["Red"], "New", context=Context(user_id=hass_read_only_user.id))
    assert has(hass, STAIRS, effect="December", playing="Red")


async def test_the_longest_playlist_fits(hass, rig, linked):
    await call(hass, "play", STAIRS, effect="Pattern", colors=[GREEN] * 16)
    await save(hass, "Wide")
    assert not (await save_playlist(hass, ["Wide"] * 63 + ["Rainbow"], each=0))["warning"]
    await turn_on(hass, STAIRS, effect="December")
    await call(hass, "next_look", STAIRS, back=True)
    await rig["stairs"].until(lambda state: len(set(state.pixels)) > 5)


async def test_a_saved_look_is_a_palette_and_keeps_its_former_name(hass, rig, favourites):
    await call(hass, "play", STAIRS, effect="Chase", colors=[RED, BLUE])
    await save(hass, "Team")
    await hass.data[LIBRARY].async_rename("Team", "Club", Context())
    await load_looks_again(hass)
    await call(hass, "play", STAIRS, effect="Pattern", palette="club")
    await rig["stairs"].shows([RED, BLUE] * 10)
    await apply(hass, {STAIRS: {"state": "on", "effect": "Team"}})
    assert has(hass, STAIRS, effect="Club")
    await becomes(hass, "sensor.tm_leds_newest_look")


async def test_what_is_stored_of_playlists_opens_whole(hass, hass_storage, rig, make_link):
    stored = fixture("playlists")
    hass_storage["tm_leds.saved_looks"] = stored["store"]
    await asyncio.to_thread(rig.device.stop)
    (rig.device.preferences / "tm-leds.prefs").write_bytes(bytes.fromhex("".join(stored["flash"])))
    rig.start()
    await rig["stairs"].shows(GREEN)
    await set_up(hass, rig.device.port)
    assert has(hass, STAIRS, effect="December", playing="Green")
    await call(hass, "play", STAIRS, effect="Fire")
    await apply(hass, stored["scene"])
    await call(hass, "next_look", STAIRS)
    await rig["stairs"].shows([RED] * 10 + [BLUE] * 10)
