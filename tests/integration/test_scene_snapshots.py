"""A scene brings back the snapshot that it saw, at once, and nothing of it stays behind."""

import asyncio
import re
import time
import tracemalloc

import pytest
from homeassistant.components.light import reproduce_state
from homeassistant.core import Context
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import script
from homeassistant.setup import async_setup_component

from tests.harness import STANDARD, config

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
    WHITE,
    add_zone,
    apply,
    as_stored,
    call,
    has,
    pixels,
    reboot,
    refused,
    restore,
    set_up,
    snapshot,
    stairs,
    turn_off,
    turn_on,
)

ROOF = "light.tm_leds_roof"


async def add_group(hass, kind, *members):
    """Return the id of a light group, or of a group of the older kind that is no light."""
    if kind == "light":
        group = {"platform": "group", "name": "Both", "entities": list(members)}
        await hass.data["light"].async_setup_platform("group", group)
    else:
        assert await async_setup_component(hass, "group", {})
        data = {"object_id": "both", "entities": list(members)}
        await hass.services.async_call("group", "set", data, blocking=True)
    await hass.async_block_till_done()
    return f"{kind}.both"


@pytest.mark.parametrize("light", [STAIRS, TOP])
async def test_a_scene_has_its_own_picture(hass, zones, light):
    await call(hass, "gradient", light, colors=["green", "purple"])
    before = await pixels(hass, STAIRS)
    await snapshot(hass, light)
    await call(hass, "gradient", light, colors=["red", "yellow"])
    await restore(hass)
    assert await pixels(hass, STAIRS) == before


@pytest.mark.parametrize("spans", [[(0, 20, True)], [(0, 10, False), (10, 10, False)]], ids=str)
async def test_an_effect_within_a_zone_stays_there(hass, entry, spans):
    for start, count, is_reversed in spans:
        await add_zone(hass, entry, f"Z{start}", start, count, reversed=is_reversed)
        await call(hass, "play", f"light.z{start}", effect="Blend", colors=[RED, BLUE])
    before = await pixels(hass, STAIRS)
    assert BLUE in (before[0], before[9])
    await snapshot(hass, STAIRS)
    await turn_on(hass, STAIRS, GREEN, effect="off")
    await restore(hass)
    assert await pixels(hass, STAIRS) == before


@pytest.mark.parametrize("listed", [[STAIRS], [BOTTOM, "light.middle", TOP]], ids=str)
async def test_an_effect_along_the_string_goes_on_across_its_zones(hass, linked, zones, listed):
    await add_zone(hass, linked, "Middle", 5, 10)
    await call(hass, "play", STAIRS, effect="Blend", colors=[RED, BLUE])
    blend = await pixels(hass, STAIRS)
    await turn_on(hass, "light.middle", GREEN, effect="off")
    await snapshot(hass, *listed)
    await turn_off(hass, STAIRS)
    await restore(hass)
    assert await pixels(hass, STAIRS) == blend[:5] + [GREEN] * 10 + blend[15:]


@pytest.mark.parametrize("is_written", [False, True])
async def test_a_scene_is_one_request_and_one_frame(hass, rig, link, zones, is_written):
    await turn_on(hass, STAIRS, WHITE)
    await turn_on(hass, TOP, RED)
    await turn_off(hass, BOTTOM)
    await snapshot(hass, STAIRS, TOP, BOTTOM)
    await turn_on(hass, STAIRS, BLUE)
    await rig["stairs"].shows(BLUE)
    link.jitter_s, began_ns = 0.03, time.monotonic_ns()
    link.requests.clear()
    if is_written:
        lit = {STAIRS: WHITE, TOP: RED}
        await apply(
            hass, {k: {"state": "on", "rgb_color": v} for k, v in lit.items()} | {BOTTOM: "off"}
        )
    else:
        await restore(hass)
    await rig["stairs"].shows(wanted := stairs(BLACK, WHITE, RED))
    assert len(link.commands()) == 1
    assert all(x.pixels in ([BLUE] * 20, wanted) for x in rig["stairs"].since(began_ns))


@pytest.mark.parametrize(
    ("action", "data"),
    [
        ("light.turn_on", {"rgb_color": RED}),
        ("light.turn_on", {"effect": "Comet"}),
        ("light.turn_on", {"flash": "short"}),
        ("light.turn_off", {}),
        ("play", {"effect": "Chase", "join": True}),
        ("notify", {}),
        ("progress", {"percent": 40}),
    ],
)
async def test_a_call_is_one_request_to_each_string(hass, link, zones, action, data):
    link.requests.clear()
    await call(hass, action, [TOP, FACADE, BOTTOM], **data)
    changes = [text for text in link.commands() if not text.startswith(("picture", "status"))]
    assert sorted(re.findall(r"string=(\d)", " ".join(changes))) == ["1", "2"]


async def test_no_request_is_over_4_kb(hass, run_firmware, make_link):
    link = await make_link(run_firmware(config("reflashed"), trace=False))
    await set_up(hass, link.port)
    colors = [(pixel % 256, pixel // 256, 7) for pixel in range(2048)]
    await call(hass, "set_pixels", ROOF, colors=colors)
    await snapshot(hass, ROOF)
    await call(hass, "gradient", ROOF, colors=[RED, BLUE])
    await restore(hass)
    assert await pixels(hass, ROOF) == colors
    assert 3900 < max(map(len, link.requests)) <= 4000


@pytest.mark.parametrize("action", ["play", "set_pixels"])
async def test_a_scenes_transition_fades_any_look(hass, rig, entry, action):
    data = {"effect": "Pattern"} if action == "play" else {}
    await call(hass, action, FACADE, colors=[RED] * 12, **data)
    await snapshot(hass, FACADE)
    await call(hass, action, FACADE, colors=[BLUE] * 12, **data)
    await rig["facade"].shows(BLUE)
    await restore(hass, transition=600)
    assert all(state.pixels[0][2] > 250 for state in await rig["facade"].record(0.2))
    await restore(hass, transition=1)
    began_ns = time.monotonic_ns()
    await rig["facade"].shows(RED)
    assert any(0 < state.pixels[0][0] < 250 for state in rig["facade"].since(began_ns))


async def test_a_scene_waits_for_the_device_and_raises_its_error(hass, rig, link, linked):
    await call(hass, "play", FACADE, effect="Pattern", colors=[RED])
    await snapshot(hass, FACADE)
    await call(hass, "play", FACADE, colors=[BLUE])
    link.stall()
    restoring = asyncio.create_task(call(hass, "scene.turn_on", "scene.saved"))
    await rig["facade"].record(0.2)
    assert not restoring.done()
    await link.unplug()
    await refused("cannot_connect", restoring)


async def test_nothing_of_a_scene_reaches_a_later_command(hass, entry):
    await call(hass, "play", [STAIRS, FACADE], effect="Fill", speed=100, join=True)
    await asyncio.sleep(1.5)
    await snapshot(hass, STAIRS, FACADE)
    await turn_on(hass, [STAIRS, FACADE], RED, effect="off")
    steps = [
        {"scene": "scene.saved"},
        {"action": "light.turn_on", "data": {"entity_id": STAIRS, "effect": "Fill"}},
    ]
    await script.Script(hass, cv.SCRIPT_SCHEMA(steps), "Test", "test").async_run(context=Context())
    assert (await pixels(hass, STAIRS))[-1] == BLACK
    assert has(hass, STAIRS, effect="Fill", join=None)
    assert hass.states.get(FACADE).attributes["join"]


@pytest.mark.parametrize("kind", ["light", "group"])
async def test_a_lights_own_entry_wins_over_a_groups(hass, zones, kind):
    group = await add_group(hass, kind, TOP, BOTTOM, FACADE)
    await turn_on(hass, TOP, RED, brightness=60)
    await turn_on(hass, [BOTTOM, FACADE], BLUE, brightness=180)
    await hass.async_block_till_done()
    for order in ([group, TOP, BOTTOM], [TOP, BOTTOM, group], [group, STAIRS]):
        await snapshot(hass, *order)
        await turn_off(hass, [STAIRS, FACADE])
        await hass.async_block_till_done()
        await restore(hass)
        assert has(hass, TOP, "on", rgb_color=RED, brightness=60)
        assert has(hass, BOTTOM, "on", rgb_color=BLUE, brightness=180)
        assert has(hass, FACADE, "on")


async def test_a_light_that_was_off_gets_back_what_it_would_show(hass, rig, entry):
    await call(hass, "progress", FACADE, percent=50, color=RED)
    await turn_off(hass, FACADE)
    await snapshot(hass, FACADE)
    await turn_on(hass, FACADE, GREEN, brightness=9)
    await turn_off(hass, FACADE)
    await restore(hass)
    assert has(hass, FACADE, "off")
    await turn_on(hass, FACADE)
    await rig["facade"].shows([RED] * 6 + [BLACK] * 6)


@pytest.mark.parametrize("listed", [[EAVES], [EAVES, "light.left", "light.right"]], ids=str)
async def test_an_effect_that_a_reflash_took_stops_no_other_part(hass, run_firmware, listed):
    rig = run_firmware(config("rules"))
    entry = await set_up(hass, rig.device.port)
    await add_zone(hass, entry, "Left", 0, 4, "0/Eaves")
    await add_zone(hass, entry, "Right", 4, 4, "0/Eaves")
    await turn_on(hass, "light.left", effect="Ramp")
    await call(hass, "play", "light.right", effect="Pattern", colors=[GREEN])
    await snapshot(hass, *listed)
    await turn_off(hass, EAVES)
    await reboot(hass, rig, EAVES, STANDARD)
    message = await refused("unknown_effect", restore(hass))
    assert message.startswith("Left has no effect called Ramp")
    await rig["eaves"].shows([BLACK] * 4 + [GREEN] * 4 + [BLACK] * 22)


@pytest.mark.parametrize("effect", ["Solid", "solid", "None", "Static"])
async def test_another_lights_word_for_no_effect_is_taken(hass, rig, entry, effect):
    await turn_on(hass, STAIRS, effect="Fire")
    await apply(hass, {STAIRS: {"state": "on", "effect": effect, "rgb_color": GREEN}})
    assert has(hass, STAIRS, effect="off")
    await rig["stairs"].shows(GREEN)


async def test_a_scenes_settings_are_read_as_plays_are(hass, entry):
    seen = {"state": "on", "effect": "Chase (custom)", "colors": ["red", "blue"], "speed": "80"}
    await apply(hass, {STAIRS: seen})
    assert has(hass, STAIRS, colors=[list(RED), list(BLUE)], speed=80)


HUGE = 1_000_000_000
NESTED = [[[[[[HUGE] * 40] * 40] * 40] * 40] * 40] * 40


@pytest.mark.parametrize(
    "seen",
    [
        {"colors": [HUGE]},
        {"colors": [[HUGE] * 3]},
        {"colors": HUGE},
        {"colors": NESTED},
        {"size": HUGE},
        {"size": "1e999999999"},
        {"reverse": NESTED},
    ],
    ids=lambda seen: next(iter(seen)),
)
async def test_a_bad_value_in_a_scene_is_refused_and_costs_no_memory(hass, entry, seen):
    await apply(hass, {STAIRS: "off"})
    key = "bad_number" if "size" in seen else "bad_value"
    tracemalloc.start()
    try:
        await refused(
            key, apply(hass, {STAIRS: {"state": "on", "effect": "Chase (custom)", **seen}})
        )
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()
    assert has(hass, STAIRS, "off")


@pytest.mark.parametrize(
    "part",
    [{"color": HUGE}, {"level": HUGE}, {"colors": NESTED}, {"settings": {"size": NESTED}}],
    ids=lambda part: next(iter(part)),
)
async def test_a_damaged_snapshot_leaves_the_scenes_plain_values(hass, rig, entry, caplog, part):
    await turn_on(hass, STAIRS, GREEN)
    entities = as_stored(hass, STAIRS)
    entities[STAIRS]["snapshot"]["parts"][0] |= part
    await turn_on(hass, STAIRS, RED)
    await apply(hass, entities)
    await rig["stairs"].shows(GREEN)
    assert "Ignoring the parts of Stairs" in caplog.text


@pytest.mark.parametrize(
    ("edit", "wanted"),
    [
        ({"brightness": 128}, [(128, 0, 0), (0, 0, 128)] * 6),
        ({"colors": [GREEN]}, GREEN),
        ({"size": 6}, [RED] * 6 + [BLUE] * 6),
        ({"effect": "off", "rgb_color": GREEN}, GREEN),
        ({"state": "off"}, BLACK),
    ],
    ids=str,
)
async def test_what_was_edited_in_a_stored_scene_wins(hass, rig, entry, edit, wanted):
    await call(hass, "play", FACADE, effect="Pattern", colors=[RED, BLUE])
    entities = as_stored(hass, FACADE)
    entities[FACADE] |= edit
    await turn_on(hass, FACADE, WHITE, effect="off")
    await apply(hass, entities)
    await rig["facade"].shows(wanted)


async def test_if_core_changes_a_scene_gives_the_last_such_look(hass, rig, caplog, monkeypatch):
    cores = reproduce_state.async_reproduce_states

    async def changed(hass, states, *, context=None, reproduce_options=None, new=None):
        await cores(hass, states, context=context, reproduce_options=reproduce_options)

    monkeypatch.setattr(reproduce_state, "async_reproduce_states", changed)
    await set_up(hass, rig.device.port)
    await call(hass, "progress", FACADE, percent=50, color=RED)
    await snapshot(hass, FACADE)
    for _ in range(2):
        await turn_on(hass, FACADE, GREEN)
        await rig["facade"].shows(GREEN)
        await restore(hass)
        await rig["facade"].shows([RED] * 6 + [BLACK] * 6)
    assert caplog.text.count("scenes cannot be read") == 1


@pytest.mark.parametrize("seconds", ["nan", float("nan")], ids=repr)
async def test_a_transition_that_is_no_number_is_refused(hass, entry, seconds):
    for attempt in (
        turn_on(hass, STAIRS, transition=seconds),
        turn_off(hass, STAIRS, transition=seconds),
        call(hass, "play", STAIRS, effect="Chase", transition=seconds),
        apply(hass, {STAIRS: "on"}, transition=seconds),
    ):
        assert "transition" in await refused("bad_value", attempt)
    assert has(hass, STAIRS, "off")
