"""What a combined light reports and does, alone and with the other features."""

import asyncio
import re

import pytest
from homeassistant.core import Context
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component

from .combined import LEFT, LINE, MIDDLE, RIGHT, combine
from .support import (
    BLACK,
    BLUE,
    GREEN,
    RED,
    WHITE,
    add_zone,
    apply,
    as_stored,
    becomes,
    call,
    has,
    pixels,
    reboot,
    refused,
    reload,
    restore,
    save,
    snapshot,
    turn_off,
    turn_on,
    zone_flow,
)

pytestmark = pytest.mark.usefixtures("pair")

BANDS = {"effect": "Pattern", "colors": [RED, BLUE], "size": 15}
SHOWN_BANDS = RED, [RED] * 3 + [BLUE] * 9, [RED] * 6 + [BLUE] * 6


async def test_it_reports_what_its_members_show(hass, line):
    assert has(hass, LINE, "off", pixel_count=36, group_entities=[LEFT, MIDDLE, RIGHT])
    context = Context()
    data = {"entity_id": RIGHT, "rgb_color": GREEN, "brightness": 80}
    await hass.services.async_call("light", "turn_on", data, blocking=True, context=context)
    await becomes(hass, LINE, "on", rgb_color=GREEN, brightness=80, effect="mixed")
    assert hass.states.get(LINE).context == context
    await call(hass, "play", LINE, **BANDS)
    assert has(hass, LINE, effect="Pattern (custom)", size=15, mirror=False, direction="along")
    await turn_on(hass, MIDDLE, effect="Fire")
    await becomes(hass, LINE, effect="mixed", size=None)
    await turn_off(hass, [LEFT, MIDDLE, RIGHT])
    await becomes(hass, LINE, "off")


async def test_off_and_on_bring_back_what_it_showed(hass, pair, line):
    await call(hass, "play", LINE, **BANDS)
    await turn_off(hass, MIDDLE)
    await turn_off(hass, LINE)
    await pair.shows(BLACK, BLACK, BLACK)
    await reload(hass, line)
    await turn_on(hass, LINE)
    await pair.shows(SHOWN_BANDS[0], BLACK, SHOWN_BANDS[2])


async def test_a_dim_step_scales_the_lit_members_and_lights_no_dark_one(hass, pair, line):
    await turn_on(hass, LEFT, RED, brightness=200)
    await turn_on(hass, RIGHT, BLUE, brightness=100)
    await becomes(hass, LINE, brightness=200)
    await turn_on(hass, LINE, brightness_step=-100)
    await pair.shows((100, 0, 0), BLACK, (0, 0, 50))
    await turn_on(hass, LINE, brightness=1)
    await turn_on(hass, LINE, brightness=200)
    await pair.wires[2].shows((0, 0, 100), within=1)


async def test_a_command_is_one_request_for_each_string_and_one_device_never_waits(
    hass, pair, line
):
    await add_zone(hass, pair.entries[0], "A", 0, 5, "0/medium")
    await add_zone(hass, pair.entries[0], "B", 9, 5, "0/medium")
    await combine(hass, ["light.a", LEFT, "light.b"], "Near")

    async def sent(light):
        for link in pair.links:
            link.requests.clear()
        await call(hass, "play", light, effect="Comet")
        changes = [[x for x in link.commands() if "status" not in x] for link in pair.links]
        times = [int(re.search(r"time=(\d+)", own[-1])[1]) for own in changes if own]
        return list(map(len, changes)), times

    counts, times = await sent(LINE)
    assert counts == [2, 1]
    assert times[0] == times[1] > 0
    assert await sent("light.near") == ([2, 0], [0])


async def test_side_by_side_each_member_shows_its_own_copy(hass, pair):
    long = "light.tm_leds_medium"
    await combine(hass, [LEFT, RIGHT, long], reversed=RIGHT, arrangement="side by side")
    assert has(hass, LINE, pixel_count=120)
    await call(hass, "progress", LINE, percent=25, color=RED)
    await pair.shows([RED] * 3 + [BLACK] * 9, BLACK, [BLACK] * 9 + [RED] * 3)
    assert await pixels(hass, LINE) == [RED] * 30 + [BLACK] * 90
    await call(hass, "set_pixels", LINE, start=11, colors=[BLUE] * 2)
    await pair.wires[0].shows([RED] * 3 + [BLACK] * 8 + [BLUE])
    await call(hass, "identify", LINE, pixel=50)
    await pair.wires[0].shows(BLACK)


async def test_a_chase_of_notify_passes_from_member_to_member(hass, pair, line):
    await call(hass, "notify", LINE, pattern="chase", color=RED, period=60, duration=60)
    await pair.wires[0].until(lambda state: state.lit)
    assert not (await pair.wires[1].until(lambda _: True)).lit


@pytest.mark.parametrize(
    ("action", "data", "shown"),
    [
        ("play", BANDS, SHOWN_BANDS[2]),
        ("light.turn_on", {"rgb_color": BLUE}, BLUE),
        ("light.turn_on", {"effect": "Mine"}, [BLUE] * 6 + [RED] * 6),
        ("light.turn_off", {}, BLACK),
        ("set_pixels", {"start": 23, "colors": [RED] * 2}, [GREEN] * 11 + [RED]),
    ],
    ids=["effect", "colour", "saved picture", "off", "stroke"],
)
async def test_a_member_keeps_its_place_and_falls_in(hass, pair, line, action, data, shown):
    await call(hass, "set_pixels", LINE, colors=[RED] * 30 + [BLUE] * 6)
    await save(hass, "Mine", LINE)
    await turn_on(hass, LINE, GREEN)
    await pair.links[1].unplug()
    await becomes(hass, RIGHT, "unavailable")
    await call(hass, action, LINE, **data)
    assert has(hass, LINE, pixel_count=36)
    await reload(hass, line)
    await pair.links[1].plug()
    await pair.wires[2].shows(shown)


@pytest.mark.parametrize(
    ("before", "away", "color"),
    [
        ([], ["scene"], BLUE),
        ([], ["scene", "dim"], (0, 0, 51)),
        ([], ["dim", "off", "on"], (51, 0, 0)),
        (["off"], ["on"], RED),
        (["off"], ["on", "off", "dim"], (51, 0, 0)),
        (["alone off"], ["off", "on"], BLACK),
        (["alone off", "off"], ["on"], BLACK),
        ([], ["look"], BLUE),
        ([], ["mistake"], RED),
        ([], ["stroke", "off", "on"], [RED] * 11 + [GREEN]),
        ([], ["off", "stroke"], [BLACK] * 11 + [GREEN]),
    ],
    ids=str,
)
async def test_a_member_with_a_look_of_its_own_catches_up(hass, pair, line, before, away, color):
    await turn_on(hass, RIGHT, BLUE)
    await save(hass, "Corner", LINE)
    await turn_on(hass, LEFT, GREEN)
    await snapshot(hass, LINE)
    await turn_on(hass, RIGHT, RED)
    steps = {
        "scene": lambda: restore(hass),
        "look": lambda: turn_on(hass, LINE, effect="Corner"),
        "dim": lambda: turn_on(hass, LINE, brightness=51),
        "stroke": lambda: call(hass, "set_pixels", LINE, start=23, colors=[GREEN] * 2),
        "mistake": lambda: refused("unknown_effect", turn_on(hass, LINE, effect="Fiire")),
        "on": lambda: turn_on(hass, LINE),
        "off": lambda: turn_off(hass, LINE),
        "alone off": lambda: turn_off(hass, RIGHT),
    }
    for step in before:
        await steps[step]()
    await hass.async_block_till_done()
    await pair.links[1].unplug()
    await becomes(hass, RIGHT, "unavailable")
    for step in away:
        await steps[step]()
    await reload(hass, line)
    await pair.links[1].plug()
    await becomes(hass, RIGHT)
    await hass.async_block_till_done()
    assert has(hass, RIGHT, "off" if color == BLACK else "on")
    await pair.wires[2].shows(color)


@pytest.mark.parametrize("chosen", ["along another", "joined", "one by one", "saved picture"])
@pytest.mark.parametrize("forgets", [False, True], ids=["restored", "power cut"])
async def test_a_member_that_restarts_shows_what_it_did(hass, pair, line, chosen, forgets):
    other = await combine(hass, [RIGHT, LEFT, MIDDLE], "Other")
    await call(hass, "set_pixels", LEFT, colors=[RED] * 9 + [BLUE] * 3)
    await save(hass, "Flag", LEFT)
    members, bands = [RIGHT, LEFT, MIDDLE], BANDS | {"size": 9}
    if chosen == "saved picture":
        await turn_on(hass, members, effect="Flag")
    else:
        lights = other if chosen == "along another" else members
        await call(hass, "play", lights, **bands, join=chosen == "joined")
    shown = [RED] * 9 + [BLUE] * 3
    await pair.wires[2].shows(shown)
    await hass.async_block_till_done()

    await asyncio.to_thread(pair.rigs[1].device.stop)
    await becomes(hass, RIGHT, "unavailable")
    if forgets:
        (pair.rigs[1].device.preferences / "tm-leds.prefs").unlink()
    pair.wires[2].lose_power()
    pair.rigs[1].start()
    await becomes(hass, RIGHT, "on")
    await hass.async_block_till_done()
    assert await pixels(hass, RIGHT) == shown
    await pair.wires[2].shows(shown)


@pytest.mark.parametrize("light", [LINE, LEFT], ids=["along it", "a member's own"])
async def test_an_effect_outlasts_a_restart_in_the_dark(hass, pair, line, light):
    await turn_on(hass, LINE, GREEN)
    await call(hass, "play", light, **BANDS | {"size": 9})
    await turn_off(hass, LINE)
    await reboot(hass, pair.rigs[0], LEFT)
    await turn_on(hass, LINE)
    await pair.wires[0].shows([RED] * 9 + [BLUE] * 3)


async def test_its_effect_outlasts_a_power_cut_to_the_whole_house_in_the_dark(hass, pair, line):
    await call(hass, "play", LINE, **BANDS)
    await turn_off(hass, LINE)
    await hass.config_entries.async_unload(line.entry_id)
    for rig, light in zip(pair.rigs, (LEFT, RIGHT), strict=True):
        await reboot(hass, rig, light)
    await reload(hass, line)
    await turn_on(hass, LINE)
    await pair.shows(*SHOWN_BANDS)


@pytest.mark.parametrize("last", [LINE, "light.other"])
async def test_a_member_of_two_falls_in_with_the_one_that_was_set_last(hass, pair, line, last):
    other = await combine(hass, ["light.tm_leds_medium", RIGHT], "Other")
    await pair.links[1].unplug()
    await becomes(hass, RIGHT, "unavailable")
    await turn_on(hass, other if last == LINE else LINE, RED)
    await turn_on(hass, last, BLUE)
    await pair.links[1].plug()
    await becomes(hass, RIGHT, "on")
    await hass.async_block_till_done()
    assert await pixels(hass, RIGHT) == [BLUE] * 12


@pytest.mark.parametrize(
    ("action", "data", "color"),
    [("light.turn_off", {}, BLACK), ("gradient", {"colors": [BLUE, BLUE]}, BLUE)],
    ids=["off", "picture"],
)
async def test_a_zone_falls_in_though_its_string_is_in_another(
    hass, pair, line, action, data, color
):
    await add_zone(hass, pair.entries[1], "Porch", 0, 4, "0/tm1934")
    other = await combine(hass, ["light.tm_leds_medium", "light.porch"], "Other")
    await turn_on(hass, [LINE, "light.tm_leds_medium"], GREEN)
    await pair.links[1].unplug()
    await becomes(hass, RIGHT, "unavailable")
    await call(hass, action, other, **data)
    await pair.links[1].plug()
    await becomes(hass, RIGHT, "on")
    await hass.async_block_till_done()
    assert await pixels(hass, RIGHT) == [color] * 4 + [GREEN] * 8


async def test_it_is_unavailable_only_while_all_its_members_are(hass, pair, line):
    await hass.config_entries.async_unload(pair.entries[0].entry_id)
    await turn_on(hass, LINE, RED)
    await pair.shows(BLACK, BLACK, RED)
    await pair.links[1].unplug()
    await becomes(hass, LINE, "unavailable")
    await pair.links[1].plug()
    await becomes(hass, LINE, "on")
    await reload(hass, pair.entries[0])
    await pair.shows(RED, RED, RED)


async def test_a_member_that_is_renamed_or_resized_is_followed(hass, pair):
    zone = await add_zone(hass, pair.entries[0], "Porch", 0, 5, "0/medium")
    await combine(hass, ["light.porch", RIGHT])
    await call(hass, "play", LINE, **BANDS)
    await pair.wires[2].shows([RED] * 10 + [BLUE] * 2)
    er.async_get(hass).async_update_entity("light.porch", new_entity_id="light.door")
    await zone_flow(hass, pair.entries[0], zone, name="Door", string="0/medium", start=0, last=8)
    await pair.wires[2].shows([RED] * 6 + [BLUE] * 6)
    await becomes(
        hass, LINE, pixel_count=21, group_entities=["light.door", RIGHT], effect="Pattern (custom)"
    )


async def test_a_scene_brings_back_each_member(hass, pair, line):
    await call(hass, "play", LINE, **BANDS)
    await call(hass, "progress", MIDDLE, percent=50, color=GREEN)
    await becomes(hass, LINE, effect="mixed")
    await snapshot(hass, LINE)
    stored = as_stored(hass, LINE)
    for bring_back in (lambda: restore(hass, transition=0.1), lambda: apply(hass, stored)):
        await call(hass, "gradient", LINE, colors=[WHITE, RED])
        await bring_back()
        await pair.shows(SHOWN_BANDS[0], [GREEN] * 6 + [BLACK] * 6, SHOWN_BANDS[2])


async def test_a_members_own_entry_wins_in_a_scene_that_was_typed(hass, pair, line):
    await apply(
        hass, {MIDDLE: {"state": "on", "rgb_color": RED}, LINE: {"state": "on", "rgb_color": BLUE}}
    )
    await pair.shows(BLUE, RED, BLUE)
    await apply(hass, {LINE: {"state": "on", **BANDS, "effect": "Pattern (custom)"}})
    await pair.shows(*SHOWN_BANDS)


async def test_saved_looks_run_along_it_and_keep_its_parts(hass, pair, line):
    await call(hass, "play", LEFT, **BANDS, mirror=True)
    await save(hass, "Bands", LEFT)
    await turn_on(hass, LINE, effect="bands")
    await pair.shows([BLUE] * 3 + [RED] * 9, RED, [BLUE] * 3 + [RED] * 9)
    assert has(hass, LINE, effect="Bands", mirror=True)

    await turn_on(hass, LEFT, GREEN, brightness=51, effect="off")
    await turn_off(hass, MIDDLE)
    await save(hass, "Parts", LINE)
    await turn_on(hass, LINE, WHITE, effect="off")
    await turn_on(hass, LINE, effect="Parts")
    await pair.shows((0, 51, 0), BLACK, [BLUE] * 3 + [RED] * 9)
    await turn_off(hass, LINE)
    await turn_on(hass, LINE, brightness=100)
    await pair.shows((0, 20, 0), BLACK, [(0, 0, 100)] * 3 + [(100, 0, 0)] * 9)
    assert has(hass, LINE, effect="Parts", brightness=100)


async def test_a_call_that_reaches_it_and_its_members_runs_along_it(hass, pair, line):
    await call(hass, "play", LEFT, **BANDS)
    await save(hass, "Bands", LEFT)
    for action in ("light.turn_on", "play"):
        await turn_on(hass, LINE, WHITE, effect="off")
        await call(hass, action, [RIGHT, LINE, MIDDLE], effect="Bands")
        await pair.shows(*SHOWN_BANDS)


async def test_commands_that_come_at_once_end_on_the_last(hass, pair, line):
    await asyncio.gather(*(turn_on(hass, LINE, color) for color in (RED, GREEN, BLUE)))
    await pair.shows(BLUE, BLUE, BLUE)


async def test_join_takes_it_as_one_light(hass, pair):
    await combine(hass, [MIDDLE, RIGHT], reversed=[RIGHT])
    await call(hass, "play", [LEFT, LINE], **BANDS, join=True)
    await pair.shows(*SHOWN_BANDS)


async def test_our_actions_reach_our_lights_in_cores_groups(hass, pair, line):
    hass.states.async_set("light.other", "on")
    groups = [
        {"platform": "group", "name": "Inner", "entities": [RIGHT, "light.other"]},
        {"platform": "group", "name": "Outer", "entities": ["light.inner", LEFT]},
    ]
    component = hass.data["light"]
    assert await async_setup_component(hass, "group", {})
    for group in groups:
        await component.async_setup_platform("group", group)
    await becomes(hass, "light.outer")
    await call(hass, "play", "light.outer", **BANDS, join=True)
    await pair.shows([RED] * 3 + [BLUE] * 9, BLACK, RED)


async def test_what_is_for_one_string_says_so(hass, line):
    assert "Line" in await refused("not_for_combined", call(hass, "set_current", LINE, red=20))
    await refused("not_for_combined", call(hass, "identify", LINE, chips=True))
    message = await refused("past_end", call(hass, "set_pixels", LINE, start=36, colors=[RED]))
    assert "Line is 35" in message
    await refused("nothing_playing", call(hass, "play", LINE, speed=3))


async def test_an_error_names_the_device_of_a_string_that_has_a_namesake(hass, pair):
    message = await refused("nothing_playing", call(hass, "play", RIGHT, speed=10))
    assert f"tm1934 on {pair.entries[1].title}" in message
