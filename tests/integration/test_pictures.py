"""Home Assistant keeps the pictures that the device loses when it restarts."""

import time

import pytest

from tests.harness import STANDARD
from tools import released

from .link import changing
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
    add_zone,
    becomes,
    call,
    has,
    pixels,
    reload,
    set_up,
    stairs,
    turn_off,
    turn_on,
)

BAR = [RED] * 6 + [BLACK] * 6


def repaints(link):
    return [request for request in link.requests if "colors=" in request]


async def restart(hass, rig, link, meanwhile=None):
    """Restart the device, and give Facade a command before Home Assistant is back."""
    await link.unplug()
    await becomes(hass, FACADE, "unavailable")
    rig.device.restart()
    if meanwhile:
        await rig.connect()
        await rig["facade"].native(**meanwhile)
        await rig.disconnect()
    link.requests.clear()
    await link.plug()
    await becomes(hass, FACADE)
    await hass.async_block_till_done()


@pytest.mark.parametrize("light", [STAIRS, TOP])
async def test_the_kept_picture_is_the_devices(hass, zones, light):
    for action, data in [
        ("gradient", {"colors": [RED, (1, 77, 203), GREEN, (9, 9, 250)]}),
        ("gradient", {"colors": [(number, 255 - 3 * number, 7) for number in range(64)]}),
        ("progress", {"percent": 37.5, "color": BLUE, "background": (1, 2, 3)}),
        ("set_pixels", {"start": 1, "colors": [RED, GREEN]}),
    ]:
        await call(hass, action, light, **data)
        painted = await pixels(hass, light)
        await turn_on(hass, STAIRS, WHITE)
        await turn_on(hass, light, effect="mixed")
        assert await pixels(hass, light) == painted


async def test_a_picture_is_read_only_once_and_not_at_all_if_it_was_sent_whole(hass, link, linked):
    await call(hass, "set_pixels", FACADE, colors=BAR)
    assert not link.sent("picture")
    for colors in ([RED, BLUE], [RED, GREEN]) * 2:
        await call(hass, "gradient", FACADE, colors=colors)
    assert len(link.sent("picture")) == 2


async def test_pictures_return_after_both_halves_restart(hass, rig, linked, zones):
    await turn_on(hass, STAIRS, BLUE)
    await call(hass, "set_pixels", TOP, colors=[RED])
    await turn_off(hass, BOTTOM)
    await call(hass, "progress", FACADE, percent=50, color=RED)
    await hass.config_entries.async_unload(linked.entry_id)
    rig.device.restart()
    await rig["stairs"].shows(stairs(BLACK, BLUE, BLUE))
    await reload(hass, linked)
    await rig["stairs"].shows([BLACK] * 5 + [BLUE] * 14 + [RED])
    await rig["facade"].shows(BAR)


@pytest.mark.parametrize("commit", [None, *released.COMMITS])
async def test_a_strings_picture_returns_around_its_zones(hass, run_firmware, make_link, commit):
    rig = run_firmware(released.firmware(STANDARD, commit) if commit else STANDARD)
    link = await make_link(rig)
    entry = await set_up(hass, link.port)
    await add_zone(hass, entry, "Bottom", 0, 5)
    await add_zone(hass, entry, "Top", 15, 5, reversed=True)
    await call(hass, "progress", STAIRS, percent=50, color=RED, background=BLUE)
    await turn_on(hass, TOP, GREEN)
    await restart(hass, rig, link)
    await rig["stairs"].shows([RED] * 10 + [BLUE] * 5 + [GREEN] * 5)


async def test_a_light_is_not_shown_without_its_picture(hass, rig, link, linked):
    await call(hass, "progress", FACADE, percent=50, color=RED)
    states = []
    hass.bus.async_listen("state_changed", lambda event: states.append(event.data["new_state"]))
    for _ in range(2):
        await restart(hass, rig, link)
        await rig["facade"].shows(BAR)
    effects = {s.attributes["effect"] for s in states if (s.entity_id, s.state) == (FACADE, "on")}
    assert effects == {"mixed"}


@pytest.mark.parametrize(
    ("command", "shown"), [({"state": False}, BLACK), ({"state": True, "rgb": (0, 1, 0)}, GREEN)]
)
async def test_a_command_since_the_restart_stands(hass, rig, link, linked, command, shown):
    await call(hass, "progress", FACADE, percent=50, color=RED)
    await restart(hass, rig, link, command)
    await rig["facade"].shows(shown)


async def test_a_picture_that_was_replaced_does_not_return(hass, rig, link, linked):
    await call(hass, "progress", FACADE, percent=50, color=RED)
    await turn_on(hass, FACADE, WHITE)
    await restart(hass, rig, link)
    assert not repaints(link)
    await rig["facade"].shows(WHITE)


@pytest.mark.parametrize(("color", "shown"), [(None, BAR), (WHITE, WHITE)])
async def test_a_dark_lights_picture_waits_for_it(hass, rig, link, linked, color, shown):
    await call(hass, "progress", FACADE, percent=50, color=RED)
    await turn_off(hass, FACADE)
    await rig["facade"].shows(BLACK)
    began_ns = time.monotonic_ns()
    await restart(hass, rig, link)
    assert has(hass, FACADE, "off")
    await rig["facade"].record(0.1)
    assert not any(state.lit for state in rig["facade"].since(began_ns))
    await turn_on(hass, FACADE, color)
    assert has(hass, FACADE, effect="off" if color else "mixed")
    await rig["facade"].shows(shown)


async def test_a_restore_mode_that_does_not_restore_is_obeyed(hass, rig, link):
    link.rewrite = changing("describe", restores=False)
    await set_up(hass, link.port)
    await call(hass, "progress", FACADE, percent=50, color=RED)
    await restart(hass, rig, link)
    assert not repaints(link)
    await rig["facade"].shows(WHITE)


async def test_another_clients_picture_is_kept_too(hass, rig, link, linked):
    await rig.connect()
    await rig["facade"].request("progress", amount=5000, color=RED)
    await rig.disconnect()
    await becomes(hass, FACADE, effect="mixed")
    await hass.async_block_till_done()
    await restart(hass, rig, link)
    await rig["facade"].shows(BAR)
