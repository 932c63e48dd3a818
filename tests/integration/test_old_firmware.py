"""Firmware 0.1.0 and 0.2.0 get a snapshot as a row of their own requests."""

import pytest

from tests.harness import STANDARD
from tools import released

from .combined import LINE, combine
from .support import (
    BLACK,
    BLUE,
    BOTTOM,
    FACADE,
    GREEN,
    RED,
    STAIRS,
    TOP,
    WHITE,
    apply,
    as_stored,
    call,
    has,
    pixels,
    reboot,
    refused,
    restore,
    save,
    save_playlist,
    snapshot,
    stairs,
    turn_off,
    turn_on,
)

only_second = pytest.mark.parametrize("rig", [released.SECOND], indirect=True)


@pytest.fixture(params=released.COMMITS)
def rig(request, run_firmware):
    return run_firmware(released.firmware(STANDARD, request.param))


async def paint_and_split(hass):
    await call(hass, "progress", STAIRS, percent=50, color=RED, background=BLUE)
    await turn_on(hass, TOP, GREEN)
    await turn_off(hass, BOTTOM)
    return [BLACK] * 5 + [RED] * 5 + [BLUE] * 5 + [GREEN] * 5


@pytest.mark.parametrize("listed", [[STAIRS], [TOP, STAIRS, BOTTOM]], ids=["string", "all"])
async def test_a_scene_has_its_own_picture_and_zones(hass, rig, zones, listed):
    wanted = await paint_and_split(hass)
    await snapshot(hass, *listed)
    await call(hass, "gradient", STAIRS, colors=[WHITE, GREEN])
    await restore(hass, transition=0.1)
    await rig["stairs"].shows(wanted)
    assert has(hass, STAIRS, effect="mixed")


async def test_a_saved_look_keeps_its_parts_and_their_shares(hass, rig, zones):
    wanted = await paint_and_split(hass)
    await turn_on(hass, FACADE, BLUE, brightness=51)
    await save(hass, "Mine", [STAIRS, FACADE])
    await turn_on(hass, [STAIRS, FACADE], WHITE, brightness=255)
    await turn_on(hass, [STAIRS, FACADE], effect="Mine")
    await rig["stairs"].shows(wanted)
    await rig["facade"].shows((0, 0, 51))
    assert all(has(hass, light, effect="Mine") for light in (STAIRS, TOP, FACADE))


@only_second
@pytest.mark.parametrize("joined", [[FACADE, STAIRS], [TOP, FACADE, BOTTOM]], ids=str)
async def test_settings_and_joins_come_back(hass, rig, zones, joined):
    await call(hass, "play", joined, effect="Pattern", colors=[RED, GREEN, BLUE], size=7, join=True)
    before = [await pixels(hass, light) for light in (STAIRS, FACADE)]
    assert has(hass, FACADE, effect="Pattern (custom)", size=7)
    await snapshot(hass, STAIRS, FACADE)
    await call(hass, "play", [STAIRS, FACADE], effect="Fire")
    await restore(hass)
    assert [await pixels(hass, light) for light in (STAIRS, FACADE)] == before


async def test_a_scene_and_a_picture_outlast_the_update_of_the_firmware(hass, rig, zones):
    wanted = await paint_and_split(hass)
    entities = as_stored(hass, STAIRS, TOP, BOTTOM)
    await reboot(hass, rig, text=STANDARD)
    await rig["stairs"].shows(wanted)
    await turn_on(hass, STAIRS, WHITE)
    await turn_on(hass, TOP, RED)
    await rig["stairs"].shows(stairs(WHITE, WHITE, RED))
    await apply(hass, entities)
    await rig["stairs"].shows(wanted)


@only_second
async def test_a_combined_light_runs_effects_and_names_what_needs_an_update(hass, rig, entry):
    await combine(hass, [FACADE, STAIRS])
    await call(hass, "play", LINE, effect="Pattern", colors=[RED, BLUE], size=15)
    await rig["stairs"].shows([RED] * 3 + [BLUE] * 15 + [RED] * 2)
    assert has(hass, LINE, effect="Pattern (custom)")
    await call(hass, "set_pixels", LINE, start=11, colors=[GREEN] * 21)
    await turn_off(hass, LINE)
    await turn_on(hass, LINE)
    await rig["stairs"].shows(GREEN)
    await save_playlist(hass, ["Fire", "Rain"])
    for attempt in (
        turn_on(hass, STAIRS, effect="December"),
        call(hass, "next_look", STAIRS),
        call(hass, "play", STAIRS, effect="Chase", mirror=True),
        call(hass, "gradient", LINE, colors=[RED, BLUE]),
        combine(hass, [FACADE, STAIRS], reversed=STAIRS),
    ):
        assert "tm-leds is too old" in (message := await refused("firmware_lacks", attempt))
        assert "0.3.0" in message
