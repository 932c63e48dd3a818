"""Scenes, through Home Assistant's own scene integration."""

import asyncio
import itertools
import os
import time

import pytest
from homeassistant.core import Context
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import script
from homeassistant.setup import async_setup_component
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from tests.harness import STANDARD
from tools import released

from .support import (
    BLACK,
    BLUE,
    BOTTOM,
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
    refused,
    reload,
    restore,
    set_up,
    snapshot,
    stairs,
    turn_off,
    turn_on,
)

ALL = (STAIRS, BOTTOM, TOP)
EXAMPLES = int(os.environ.get("TM_LEDS_SCENE_EXAMPLES", "25"))


async def split(hass):
    await turn_on(hass, STAIRS, WHITE, brightness=255)
    await turn_on(hass, TOP, RED)
    await turn_off(hass, BOTTOM)


async def test_a_split_string_comes_back_in_every_order(hass, rig, zones):
    for order in [*itertools.permutations(ALL), [STAIRS]]:
        await split(hass)
        await snapshot(hass, *order)
        await turn_off(hass, STAIRS)
        await rig["stairs"].shows(BLACK)
        await restore(hass)
        assert has(hass, BOTTOM, "off")
        await rig["stairs"].shows(stairs(BLACK, WHITE, RED))


async def test_a_split_comes_back_from_firmware_that_does_not_report_the_rest(hass, run_firmware):
    rig = run_firmware(released.firmware(STANDARD))
    entry = await set_up(hass, rig.device.port)
    await add_zone(hass, entry, "Top", 15, 5)
    await turn_on(hass, TOP, RED)
    for middle in (BLACK, RED):
        await snapshot(hass, STAIRS, TOP)
        await turn_on(hass, STAIRS, GREEN)
        await restore(hass)
        await rig["stairs"].shows([middle] * 15 + [RED if middle == BLACK else BLACK] * 5)
        await turn_on(hass, STAIRS, RED)
        await turn_off(hass, TOP)


async def test_a_gradient_comes_back_with_no_flash_of_its_colour(hass, rig, zones):
    await call(hass, "gradient", STAIRS, colors=[RED, BLUE])
    gradient = await rig["stairs"].until(lambda s: (s.pixels[0], s.pixels[-1]) == (RED, BLUE))
    await snapshot(hass, STAIRS)
    before = hass.states.get(STAIRS).attributes["rgb_color"]
    await turn_on(hass, STAIRS, GREEN)
    await rig["stairs"].shows(GREEN)
    began_ns = time.monotonic_ns()
    await restore(hass)
    await rig["stairs"].shows(gradient.pixels)
    assert has(hass, STAIRS, effect="mixed", rgb_color=before)
    assert all(state.pixels[0] != WHITE for state in rig["stairs"].since(began_ns))


async def test_a_scene_that_differs_only_outside_the_zones_is_not_skipped(hass, rig, zones):
    await turn_on(hass, TOP, RED)
    await snapshot(hass, *ALL)
    await turn_on(hass, STAIRS, RED)
    await turn_off(hass, BOTTOM)
    await rig["stairs"].shows(stairs(BLACK, RED, RED))
    await restore(hass)
    await rig["stairs"].shows(stairs(BLACK, BLACK, RED))


async def test_a_written_scene_gives_each_zone_its_own_state(hass, rig, zones):
    scene = {STAIRS: {"state": "on", "rgb_color": WHITE}, BOTTOM: "off"}
    scene[TOP] = {"state": "on", "rgb_color": RED}
    for order in itertools.permutations(scene):
        # Home Assistant then makes no call for Bottom, which is off already.
        await turn_off(hass, STAIRS)
        await rig["stairs"].shows(BLACK)
        await apply(hass, {light: scene[light] for light in order})
        await rig["stairs"].shows(stairs(BLACK, WHITE, RED))
    await apply(hass, {TOP: {"state": "on", "rgb_color": BLUE}, STAIRS: "off"})
    await rig["stairs"].shows(stairs(BLACK, BLACK, BLUE))


async def test_a_stored_scene_outlasts_other_splits_and_a_restart(hass, rig, linked, zones):
    await split(hass)
    stored = {"name": "Saved", "entities": as_stored(hass, *ALL)}
    await turn_on(hass, STAIRS, BLUE)
    await turn_on(hass, BOTTOM, GREEN)
    await reload(hass, linked)
    assert await async_setup_component(hass, "scene", {"scene": [stored]})
    await hass.async_block_till_done()
    await restore(hass, transition=0.1)
    await rig["stairs"].shows(stairs(BLACK, WHITE, RED))


async def test_mixed_returns_to_the_last_split_or_else_gives_the_colour(hass, rig, zones, caplog):
    await turn_on(hass, STAIRS, BLUE, effect="mixed")
    await rig["stairs"].shows(BLUE)
    await split(hass)
    await turn_on(hass, STAIRS, GREEN)
    await turn_on(hass, STAIRS, effect="mixed")
    await rig["stairs"].shows(stairs(BLACK, WHITE, RED))

    await turn_on(hass, STAIRS, GREEN)
    await apply(hass, {STAIRS: {"state": "on", "effect": "mixed", "brightness": 9, "parts": [1]}})
    assert "Ignoring the parts of Stairs" in caplog.text
    assert has(hass, TOP, "on", brightness=9, rgb_color=RED)
    assert has(hass, BOTTOM, "off")


async def test_one_bad_zone_in_a_scene_does_not_hold_up_the_others(hass, rig, zones):
    scene = {STAIRS: {"state": "on", "rgb_color": BLUE}, TOP: {"state": "on", "effect": "Disco"}}
    message = await refused("unknown_effect", apply(hass, scene | {BOTTOM: "off"}))
    assert message.startswith("Top has no effect called Disco")
    await rig["stairs"].shows(stairs(BLACK, BLUE, BLUE))


@pytest.mark.parametrize("changes", [True, False])
async def test_a_scripts_next_call_is_no_part_of_its_scene(hass, rig, zones, changes):
    await split(hass)
    await snapshot(hass, *ALL)
    if changes:
        await turn_off(hass, STAIRS)
    steps = [
        {"scene": "scene.saved"},
        {"action": "light.turn_on", "data": {"entity_id": STAIRS, "rgb_color": list(GREEN)}},
    ]
    await script.Script(hass, cv.SCRIPT_SCHEMA(steps), "Test", "test").async_run(context=Context())
    await rig["stairs"].shows(GREEN)


LIGHTS = st.sampled_from(ALL)
COLORS = st.sampled_from([RED, GREEN, WHITE, (255, 128, 0)])
LOOKS = st.fixed_dictionaries({}, optional={"brightness": st.sampled_from([120, 255])})
CHANGES = st.one_of(
    st.tuples(st.just("light.turn_off"), LIGHTS, st.just({})),
    st.tuples(
        st.just("light.turn_on"),
        LIGHTS,
        st.builds(
            dict.__or__,
            LOOKS,
            st.one_of(
                st.fixed_dictionaries({}, optional={"rgb_color": COLORS}),
                st.fixed_dictionaries({"rgb_color": COLORS}),
                st.just({"color_temp_kelvin": 3000}),
                st.fixed_dictionaries({"effect": st.sampled_from(["Rainbow", "Scan", "off"])}),
            ),
        ),
    ),
)
PICTURES = st.one_of(
    st.tuples(st.just("gradient"), LIGHTS, st.just({"colors": [RED, GREEN, BLUE]})),
    st.tuples(st.just("progress"), LIGHTS, st.just({"percent": 50, "color": BLUE})),
    st.tuples(st.just("set_pixels"), LIGHTS, st.just({"start": 3, "colors": [BLUE, GREEN]})),
)
LISTED = st.lists(LIGHTS, min_size=1, unique=True)
PIXELS = {BOTTOM: range(5), "middle": range(5, 15), TOP: range(15, 20)}


@pytest.mark.parametrize("middle", ["rest", "zone"])
async def test_a_snapshot_is_right_after_any_change(hass, rig, linked, zones, middle):
    """For a long run, raise TM_LEDS_SCENE_EXAMPLES."""
    if middle == "zone":
        await add_zone(hass, linked, "Middle", 5, 10)
    await rig.connect()
    wire = rig["stairs"]

    async def seen():
        """Return what each part shows: its effect as the device reports it, or else its pixels."""
        status = await wire.status()
        parts = {zone["start"]: zone["light"] for zone in status["zones"]}
        parts.setdefault(5, status["rest"])
        colors, levels = await pixels(hass, STAIRS), (await wire.settled()).pixels
        result = {}
        for name, span in PIXELS.items():
            light = parts[span.start]
            if light["on"] and light["effect"]:
                result[name] = light["effect"], light["brightness"], light["color"]
            else:
                result[name] = light["on"], [(colors[p], levels[p]) for p in span]
        return result

    async def check(before, listed, after):
        await turn_on(hass, STAIRS, WHITE, brightness=255, effect="off")
        for action, light, data in before:
            await call(hass, action, light, **data)
        saved = await seen()
        await snapshot(hass, *listed)
        for action, light, data in after:
            await call(hass, action, light, **data)
        disturbed = await seen()
        await restore(hass)
        expected = saved if STAIRS in listed else disturbed | {z: saved[z] for z in listed}
        # On a busy machine the last frame can come after the answers.
        for _ in range(20):
            if (found := await seen()) == expected:
                break
        assert found == expected

    @settings(
        max_examples=EXAMPLES,
        deadline=None,
        derandomize=True,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(
        st.lists(st.one_of(CHANGES, CHANGES, PICTURES), min_size=1, max_size=5),
        LISTED,
        st.lists(CHANGES, min_size=1, max_size=4),
    )
    def holds(before, listed, after):
        asyncio.run_coroutine_threadsafe(check(before, listed, after), hass.loop).result()

    await asyncio.to_thread(holds)
    await rig.disconnect()
