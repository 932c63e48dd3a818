"""A new setting is one row in the firmware. Here it has two that the integration never heard of."""

import shutil

import pytest
from homeassistant.helpers import selector
from homeassistant.helpers.service import async_get_all_descriptions

from tests.harness import STANDARD
from tools.firmware import COMPONENTS, ROOT

from .support import (
    STAIRS,
    apply,
    as_stored,
    call,
    has,
    load_looks_again,
    reboot,
    refused,
    save,
    set_up,
    turn_on,
)

ROWS = """
    {.name = "glitter", .kind = Setting::Kind::FLAG, .min = 0, .max = 1,
     .default_of = [](const BuiltInEffect &) { return uint16_t{0}; },
     .label = "Glitter", .about = "Adds glitter."},
    {.name = "mood", .kind = Setting::Kind::CHOICE, .min = 0, .max = 2,
     .choices = "calm,merry,wild",
     .default_of = [](const BuiltInEffect &) { return uint16_t{1}; },
     .label = "Mood", .about = "How it feels."},
"""
END = "};\ninline constexpr size_t SETTING_COUNT"


@pytest.fixture(scope="module")
def extended():
    source = ROOT / ".build/more_settings"
    shutil.rmtree(source, ignore_errors=True)
    shutil.copytree(COMPONENTS, source)
    header = source / "tm_leds/engine_settings.h"
    assert END in header.read_text()
    header.write_text(header.read_text().replace(END, ROWS + END))
    return f'{STANDARD}\nexternal_components: [{{source: "{source}"}}]\n'


async def test_the_schema_the_form_the_attributes_and_the_card_follow(
    hass, run_firmware, hass_ws_client, extended
):
    await set_up(hass, run_firmware(extended).device.port)
    await turn_on(hass, STAIRS, effect="Chase")
    assert has(hass, STAIRS, effect="Chase", glitter=False, mood="merry")
    await call(hass, "play", STAIRS, glitter="on", mood="Wild")
    assert has(hass, STAIRS, effect="Chase (custom)", glitter=True, mood="wild")
    assert "calm, merry, wild" in await refused("bad_value", call(hass, "play", STAIRS, mood="sad"))
    assert "mood" in await refused("unknown_setting", call(hass, "play", STAIRS, moods="calm"))

    field = (await async_get_all_descriptions(hass))["tm_leds"]["play"]["fields"]["mood"]
    assert (field["name"], field["description"]) == ("Mood", "How it feels.")
    assert selector.selector(field["selector"])("calm") == "calm"
    socket = await hass_ws_client(hass)
    await socket.send_json_auto_id({"type": "tm_leds/look/list", "entity_ids": [STAIRS]})
    rows = (await socket.receive_json())["result"]["settings"]
    assert rows[-1]["choices"] == ["calm", "merry", "wild"]


async def test_what_is_stored_keeps_it_and_opens_with_other_firmware(hass, run_firmware, extended):
    await set_up(hass, (rig := run_firmware()).device.port)
    await call(hass, "play", STAIRS, effect="Chase", size=7)
    await save(hass, "Before")
    await reboot(hass, rig, text=extended)
    assert has(hass, STAIRS, effect="Before", size=7, mood="merry")
    await call(hass, "play", STAIRS, mood="calm")
    scene = as_stored(hass, STAIRS)
    await save(hass, "After")
    await load_looks_again(hass)
    for attempt, mood in [
        (turn_on(hass, STAIRS, effect="Before"), "merry"),
        (apply(hass, scene), "calm"),
        (turn_on(hass, STAIRS, effect="Chase"), "merry"),
        (turn_on(hass, STAIRS, effect="After"), "calm"),
        (reboot(hass, rig), "calm"),
        (reboot(hass, rig, text=STANDARD), None),
        (apply(hass, scene), None),
    ]:
        await attempt
        assert has(hass, STAIRS, "on", mood=mood)
    assert has(hass, STAIRS, size=7)
