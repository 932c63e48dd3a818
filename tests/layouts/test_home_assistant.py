"""Home Assistant sees only pixels, but for `identify`."""

import pytest

from custom_components.tm_leds.client import Layout
from tests.harness import STANDARD
from tests.integration.conftest import hass as hass
from tests.integration.conftest import link as link
from tests.integration.conftest import make_link as make_link
from tests.integration.support import (
    BLACK,
    BLUE,
    RED,
    add_zone,
    becomes,
    call,
    has,
    pixels,
    reboot,
    refused,
    reload,
    repairs,
    set_up,
    turn_on,
)

from .device import DEVICE

ROOF, GATE, FACADE = (f"light.tm_leds_{name}" for name in ("roof", "gate", "facade"))


@pytest.fixture
async def entry(hass, link):
    return await set_up(hass, link.port)


async def test_a_light_counts_pixels_and_identify_can_count_chips(hass, rig, entry):
    assert has(hass, GATE, pixel_count=11)
    await add_zone(hass, entry, "Latch", 2, 8, "0/Gate")
    await turn_on(hass, "light.latch", RED)
    await rig["gate"].shows([RED, BLACK, BLACK, RED, BLACK, BLACK])
    assert await pixels(hass, GATE) == [BLACK] * 2 + [RED] * 8 + [BLACK]

    await call(hass, "identify", GATE, pixel=1, count=2, color=BLUE, chips=True)
    await rig["gate"].shows([BLACK, BLUE, BLUE, BLACK, BLACK, BLACK])
    await call(hass, "identify", GATE, pixel=1, color=BLUE, chips=False)
    await rig["gate"].shows([BLACK] * 4 + [BLUE, BLACK])
    await call(hass, "identify", GATE, chips=True)
    await rig["gate"].until(lambda state: len(state.lit) == 6)
    await call(hass, "identify", FACADE, chips=True)
    await rig["facade"].until(lambda state: len(state.lit) == 8)

    message = await refused("past_last_chip", call(hass, "identify", GATE, pixel=6, chips=True))
    assert "the last chip of Gate is 5" in message
    await refused("whole_string_only", call(hass, "identify", "light.latch", chips=True))


async def test_gaps_are_read_in_pages_and_remembered(hass, rig, link):
    pages = {"0": {"gaps": [3, 2], "next": 6}, "6": {"gaps": [7, 1], "next": 0}}
    asked = f"gaps string={rig['gate'].index} start="
    link.rewrite = lambda request, answer: pages.get(request.removeprefix(asked), answer)
    entry = await set_up(hass, link.port)
    await link.unplug()
    await reload(hass, entry)
    assert entry.runtime_data.strings["0/Gate"].facts.layout == Layout(6, 0, (3, 2, 7, 1))


async def test_a_reflash_that_changes_the_pixels_keeps_zones_and_pictures(hass, run_firmware):
    rig = run_firmware(STANDARD)
    entry = await set_up(hass, rig.device.port)
    await add_zone(hass, entry, "Door", 8, 4, "0/Facade")
    await call(hass, "set_pixels", FACADE, colors=[RED] * 6 + [BLUE] * 6)

    await reboot(hass, rig, FACADE, DEVICE)
    await becomes(hass, FACADE, "on", pixel_count=8, effect="mixed")
    assert await pixels(hass, FACADE) == [RED] * 4 + [BLUE] * 4
    assert "last pixel of Facade is now 7" in repairs(hass)["zone_past_end"]
    await reboot(hass, rig, FACADE, STANDARD)
    await becomes(hass, "light.door")
    assert not repairs(hass)
