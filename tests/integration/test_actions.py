"""The actions, against the wire."""

import time

import probatio
import pytest
from homeassistant.core import callback
from homeassistant.setup import async_setup_component

from tests.harness import config, eventually

from .link import changing
from .support import (
    BLACK,
    BLUE,
    EAVES,
    FACADE,
    GREEN,
    RED,
    RED_CURRENT,
    STAIRS,
    WHITE,
    add_zone,
    becomes,
    call,
    has,
    pixels,
    refused,
    set_up,
    turn_off,
    turn_on,
)


def lit_slots(state):
    return [slot for slot, level in enumerate(state.frame.data, 1) if level]


async def test_actions_exist_before_any_device_does(hass):
    assert await async_setup_component(hass, "tm_leds", {})
    assert hass.services.has_service("tm_leds", "set_pixels")


async def test_set_current_reaches_the_chips_and_the_entities(hass, rig, entry):
    await turn_on(hass, EAVES, RED)
    await call(hass, "set_current", EAVES, red=30, blue="0.012A")
    assert has(hass, EAVES, current_red_ma=30, current_green_ma=20, current_blue_ma=12)
    assert has(hass, RED_CURRENT, "30", min=10, max=30, unit_of_measurement="mA")
    await rig["eaves"].until(lambda state: (state.current_ma == (30, 20, 12)).all())


async def test_a_number_sets_its_current(hass, rig, entry):
    await call(hass, "number.set_value", RED_CURRENT, value=11)
    assert has(hass, EAVES, current_red_ma=11)
    await rig["eaves"].until(lambda state: (state.current_ma == (11, 20, 20)).all())
    await refused("current_step", call(hass, "number.set_value", RED_CURRENT, value=12.5))
    assert len(hass.states.async_entity_ids("number")) == 3


async def test_tied_outputs_have_one_total_current(hass, run_firmware):
    rig = run_firmware(config("wiring"))
    await set_up(hass, rig.device.port)
    light, number = "light.tm_leds_tm1829_tied", "number.tm_leds_tm1829_tied_total_current"
    assert has(hass, number, "50", min=30, max=123)
    await call(hass, "set_current", light, total=122)
    assert has(hass, number, "122")
    await call(hass, "number.set_value", number, value=31)
    await rig["tm1829_tied"].until(lambda state: state.current_ma[0].sum() == 31)
    await refused("current_tied", call(hass, "set_current", light, red=20))
    assert "30 to 123" in await refused("current_range", call(hass, "set_current", light, total=29))


async def test_a_bad_action_is_refused_whole_and_nothing_is_sent(hass, link, linked):
    await add_zone(hass, linked, "Porch", 0, 5, "0/Eaves")
    await add_zone(hass, linked, "Door", 0, 5, "0/Facade")
    link.requests.clear()
    for key, words, action, target, data in [
        ("current_range", "10 to 30 mA", "set_current", EAVES, {"red": 20, "green": 31}),
        ("current_range", "9 mA", "set_current", EAVES, {"red": 9}),
        ("current_colors", "at least one", "set_current", EAVES, {}),
        ("current_colors", "tied", "set_current", EAVES, {"total": 60}),
        ("current_fixed", "TM1934", "set_current", [EAVES, STAIRS], {"red": 25}),
        ("whole_string_only", "Target Eaves", "set_current", "light.porch", {"red": 25}),
        ("past_end", "Facade is 11", "set_pixels", [EAVES, FACADE], {"colors": [RED] * 13}),
        ("past_end", "pixel 20", "set_pixels", STAIRS, {"start": 20, "colors": [RED]}),
        ("past_end", "Porch is 4", "set_pixels", "light.porch", {"colors": [RED] * 6}),
        ("past_end", "pixel 20", "identify", STAIRS, {"pixel": 18, "count": 3}),
        ("not_dmx", "TM1934", "identify", [FACADE, STAIRS], {"channel": 1}),
        ("whole_string_only", "Facade", "identify", "light.door", {"channel": 1}),
        ("channel_order", "(4)", "identify", FACADE, {"channel": 5, "last_channel": 4}),
        ("pixel_or_channel", "not both", "identify", FACADE, {"channel": 5, "pixel": 4}),
        ("field_needs", "Add pixel", "identify", FACADE, {"count": 5}),
        ("field_needs", "Add last_channel", "identify", FACADE, {"channel": 5, "interval": 1}),
        ("out_of_range", "0 to 3600", "identify", FACADE, {"duration": 3601}),
    ]:
        assert words in await refused(key, call(hass, action, target, **data))
    with pytest.raises(probatio.Invalid, match=r"'bleu' is not a colour.*\[1\]"):
        await call(hass, "set_pixels", STAIRS, colors=["red", "bleu"])
    assert link.requests == link.sent("watch")


async def test_the_devices_own_refusal_is_translated(hass, link, linked):
    link.rewrite = changing("gradient", error="no_zone", field="zone")
    assert "no_zone" in await refused("refused", call(hass, "gradient", STAIRS, colors=[RED, RED]))
    await turn_on(hass, STAIRS)
    assert link.connections == 1


async def test_set_pixels_leaves_the_other_pixels(hass, rig, entry):
    await turn_on(hass, STAIRS, BLUE)
    await call(hass, "set_pixels", STAIRS, start="3", colors=[[255, 0, 0], "#00ff00", "white"])
    picture = [BLUE] * 3 + [RED, GREEN, WHITE] + [BLUE] * 14
    await rig["stairs"].shows(picture)
    assert await pixels(hass, STAIRS) == picture


async def test_a_picture_lasts_until_a_colour_replaces_it(hass, rig, entry):
    picture = [RED, GREEN, BLUE] * 4
    await call(hass, "set_pixels", FACADE, colors=picture)
    assert has(hass, FACADE, "on", effect="mixed")
    await turn_on(hass, FACADE, brightness=100)
    await turn_off(hass, FACADE)
    await rig["facade"].shows(BLACK)
    await turn_on(hass, FACADE, brightness=255)
    await rig["facade"].shows(picture)

    await turn_on(hass, FACADE, WHITE)
    assert has(hass, FACADE, "on", effect="off")
    await rig["facade"].shows(WHITE)


async def test_2048_pixels_appear_in_one_frame_and_read_back(hass, run_firmware):
    rig = run_firmware(config("reflashed"))
    await set_up(hass, rig.device.port)
    picture = [(pixel % 250 + 1, pixel // 8, 7) for pixel in range(2048)]
    await call(hass, "set_pixels", "light.tm_leds_roof", colors=picture)
    await rig["roof"].shows(picture)
    assert {len(state.lit) for state in rig["roof"].states} == {0, 2048}
    assert await pixels(hass, "light.tm_leds_roof") == picture


async def test_get_pixels_answers_for_each_light(hass, entry):
    await turn_on(hass, FACADE, RED, brightness=10)
    assert await call(hass, "get_pixels", [FACADE, STAIRS]) == {
        FACADE: {"colors": [[255, 0, 0]] * 12},
        STAIRS: {"colors": [[0, 0, 0]] * 20},
    }


async def test_a_gradient_runs_from_the_first_colour_to_the_last(hass, rig, entry):
    await call(hass, "gradient", FACADE, colors=["black", [0, 0, 220]])
    await rig["facade"].shows([(0, 0, 20 * pixel) for pixel in range(12)])


async def test_progress_leaves_the_rest_dark_unless_it_has_a_background(hass, rig, entry):
    await turn_on(hass, STAIRS, BLUE)
    await call(hass, "progress", STAIRS, percent="25 %")
    await rig["stairs"].shows([WHITE] * 5 + [BLACK] * 15)
    await call(hass, "progress", STAIRS, percent=50.0, color="lime", background="#f00")
    await rig["stairs"].shows([GREEN] * 10 + [RED] * 10)


@pytest.mark.parametrize("pattern", ["flash", "Pulse", "chase"])
async def test_the_device_ends_a_notification_without_home_assistant(hass, rig, entry, pattern):
    await turn_on(hass, STAIRS, RED)
    await rig["stairs"].shows(RED)
    began_ns = time.monotonic_ns()
    await call(hass, "notify", STAIRS, pattern=pattern, color="blue", duration=1, period="250ms")
    assert has(hass, STAIRS, "on", rgb_color=RED)
    await hass.config_entries.async_unload(entry.entry_id)
    await rig["stairs"].passes(lambda state: state.levels[:, 2].any(), began_ns)
    await rig["stairs"].shows(RED)


async def test_identify_marks_pixels_until_it_is_ended(hass, rig, entry):
    await call(hass, "identify", STAIRS, pixel=4)
    await rig["stairs"].until(lambda state: state.lit == [4])
    await call(hass, "identify", STAIRS, pixel=17, count=3, color=RED, duration="00:10:00")
    await rig["stairs"].shows([BLACK] * 17 + [RED] * 3)
    assert has(hass, STAIRS, "off")
    await call(hass, "identify", STAIRS, duration=0)
    await rig["stairs"].shows(BLACK)


@pytest.mark.parametrize(
    ("action", "target"), [("identify", STAIRS), ("button.press", "button.tm_leds_stairs_identify")]
)
async def test_the_counting_pattern_shows_order_and_length(hass, rig, entry, action, target):
    await call(hass, action, target)
    await rig["stairs"].until(
        lambda state: state.pixels[:3] == [RED, GREEN, BLUE] and state.pixels[-1] == (0, 255, 255)
    )


async def test_identify_lights_a_dmx_channel_outside_the_string(hass, rig, entry):
    await turn_on(hass, FACADE, RED)
    await call(hass, "identify", FACADE, channel=300, duration=600)
    assert has(hass, FACADE, dmx_channel=300)
    await rig["facade"].until(lambda state: lit_slots(state) == [300])
    await call(hass, "identify", FACADE, duration=0)
    await becomes(hass, FACADE, dmx_channel=None)
    await rig["facade"].shows(RED)


async def test_identify_steps_through_dmx_channels_and_names_each(hass, rig, entry):
    named = []
    # As a callback it runs with the change. Otherwise it runs in a thread, some time later.
    hass.bus.async_listen(
        "state_changed", callback(lambda event: named.append(event.data["new_state"].attributes))
    )
    began_ns = time.monotonic_ns()
    await call(hass, "identify", FACADE, channel=3, last_channel=5, interval=0.5)
    await rig["facade"].passes(lambda state: lit_slots(state) == [5], began_ns)
    await eventually(lambda: "dmx_channel" not in hass.states.get(FACADE).attributes)
    assert {slot for s in rig["facade"].since(began_ns) for slot in lit_slots(s)} == {3, 4, 5}
    assert {attributes.get("dmx_channel") for attributes in named} == {3, 4, 5, None}


async def test_a_forms_pickers_stand_for_colors(hass, rig, entry):
    await call(hass, "set_pixels", STAIRS, color_3=BLUE, color_1=RED, start=15, count=5)
    await rig["stairs"].shows([BLACK] * 15 + [RED, BLUE, RED, BLUE, RED])
    for action, data, reason in [
        ("play", {"effect": "Chase", "color_1": RED, "colors": [RED]}, "give either"),
        ("gradient", {"color_1": RED}, "give 2 to 64 colours"),
        ("set_pixels", {}, "required"),
    ]:
        with pytest.raises(probatio.Invalid, match=reason):
            await call(hass, action, STAIRS, **data)
