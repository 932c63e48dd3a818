"""Zones, from the form to the wire."""

import asyncio

from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from custom_components.tm_leds.client import Span
from custom_components.tm_leds.device.target import async_get_target
from tests.harness import eventually

from .link import changing
from .support import (
    BLACK,
    BLUE,
    BOTTOM,
    FACADE,
    GARDEN,
    GREEN,
    RED,
    STAIRS,
    TOP,
    TRANSLATIONS,
    add_zone,
    becomes,
    call,
    form_errors,
    has,
    pixels,
    refused,
    reload,
    set_up,
    snapshot,
    stairs,
    turn_off,
    turn_on,
    zone_flow,
)

ZONE_TEXTS = TRANSLATIONS["config_subentries"]["zone"]


async def table(rig, name="stairs"):
    """Return the ranges that the device has, as a second client sees them."""
    await rig.connect()
    status = await rig[name].status()
    await rig.disconnect()
    return sorted((zone["start"], zone["count"]) for zone in status["zones"])


async def test_a_zone_is_a_light_that_changes_only_its_pixels(hass, rig, link, zones):
    assert has(hass, TOP, "off", first_pixel=15, pixel_count=5, reversed=True, chipset="TM1934")
    await turn_on(hass, TOP, RED)
    assert has(hass, STAIRS, "on")
    assert has(hass, BOTTOM, "off")
    await rig["stairs"].shows(stairs(BLACK, BLACK, RED))

    await turn_off(hass, TOP)
    assert has(hass, STAIRS, "off")
    await rig["stairs"].shows(BLACK)
    assert link.connections == 1


async def test_the_string_covers_every_pixel_and_its_zones_follow(hass, rig, zones):
    await turn_on(hass, TOP, RED)
    await turn_on(hass, STAIRS, BLUE)
    assert has(hass, TOP, "on", rgb_color=BLUE)
    assert has(hass, BOTTOM, "on", rgb_color=BLUE)
    await rig["stairs"].shows(BLUE)

    await turn_off(hass, BOTTOM)
    await rig["stairs"].shows(stairs(BLACK, BLUE, BLUE))
    await turn_off(hass, STAIRS)
    assert has(hass, TOP, "off")
    await rig["stairs"].shows(BLACK)


async def test_a_zone_runs_its_own_effect(hass, rig, zones):
    await turn_on(hass, STAIRS, BLUE)
    await turn_on(hass, TOP, effect="Rainbow")
    assert has(hass, TOP, effect="Rainbow")
    assert has(hass, BOTTOM, effect="off")
    await rig["stairs"].until(lambda s: s.pixels[:15] == [BLUE] * 15 and len(set(s.pixels)) > 3)


async def test_a_zone_is_not_offered_effects_that_only_a_string_can_run(hass, run_firmware):
    entry = await set_up(hass, run_firmware(GARDEN).device.port)
    await add_zone(hass, entry, "Part", 0, 2, "0/Scripted")
    listed = hass.states.get("light.garden_scripted").attributes["effect_list"]
    assert listed[:4] == ["off", "Sequence", "Rainbow", "Color Wipe"]
    assert has(hass, "light.part", effect_list=["off", *listed[2:]])
    await refused("unknown_effect", turn_on(hass, "light.part", effect="Sequence"))
    await turn_on(hass, "light.part", effect="Rainbow")
    assert has(hass, "light.part", effect="Rainbow")


async def test_actions_count_pixels_in_the_zones_direction(hass, rig, zones):
    await call(hass, "set_pixels", [TOP, BOTTOM], colors=[RED, GREEN])
    await rig["stairs"].shows([RED, GREEN] + [BLACK] * 16 + [GREEN, RED])
    assert await pixels(hass, TOP) == [RED, GREEN] + [BLACK] * 3
    await call(hass, "progress", [TOP, STAIRS], percent=20, color=BLUE)
    await rig["stairs"].shows([BLUE] * 4 + [BLACK] * 16)


async def test_a_scene_of_zones_restores(hass, rig, linked, zones):
    await add_zone(hass, linked, "Middle", 5, 10)
    await turn_on(hass, BOTTOM, RED)
    await turn_on(hass, TOP, GREEN)
    await snapshot(hass, TOP, BOTTOM, "light.middle")
    for disturb in (turn_on(hass, STAIRS, effect="Rainbow", brightness=9), turn_off(hass, STAIRS)):
        await disturb
        await rig["stairs"].until(lambda state: state.pixels != stairs(RED, BLACK, GREEN))
        await call(hass, "scene.turn_on", "scene.saved")
        await rig["stairs"].shows(stairs(RED, BLACK, GREEN))


async def test_a_scene_of_the_string_is_not_skipped_after_a_zone_or_picture(hass, rig, zones):
    await turn_on(hass, STAIRS, BLUE)
    await snapshot(hass, STAIRS)
    for disturb in (turn_on(hass, TOP, RED), call(hass, "set_pixels", STAIRS, colors=[RED])):
        await disturb
        await rig["stairs"].until(lambda state: RED in state.pixels)
        await call(hass, "scene.turn_on", "scene.saved")
        await rig["stairs"].shows(BLUE)


async def test_a_string_that_is_on_through_a_zone_does_not_pass_for_all_on(hass, rig, zones):
    await turn_on(hass, STAIRS, BLUE)
    await snapshot(hass, STAIRS)
    await turn_off(hass, STAIRS)
    await turn_on(hass, TOP)
    await rig["stairs"].shows(stairs(BLACK, BLACK, BLUE))
    await call(hass, "scene.turn_on", "scene.saved")
    await rig["stairs"].shows(BLUE)


async def test_a_scene_of_a_picture_brings_it_back(hass, rig, entry):
    await turn_on(hass, FACADE, BLUE)
    await call(hass, "set_pixels", FACADE, colors=[RED])
    await snapshot(hass, FACADE)
    await turn_off(hass, FACADE)
    await rig["facade"].shows(BLACK)
    await call(hass, "scene.turn_on", "scene.saved")
    await rig["facade"].shows([RED] + [BLUE] * 11)

    await turn_on(hass, FACADE, effect="Rainbow")
    await call(hass, "scene.turn_on", "scene.saved")
    await rig["facade"].shows([RED] + [BLUE] * 11)


async def test_changing_one_zone_leaves_the_other_entities(hass, rig, link, linked, zones):
    await turn_on(hass, BOTTOM, RED)
    await turn_on(hass, TOP, GREEN)
    bottom = hass.states.get(BOTTOM)

    fields = {"name": "Landing", "string": "0/Stairs", "start": 12, "count": 3}
    result = await zone_flow(hass, linked, zones[TOP], **fields)
    assert result["reason"] == "reconfigure_successful"
    assert has(hass, TOP, "on", friendly_name="Landing", first_pixel=12, reversed=False)
    assert has(hass, TOP, pixel_count=3)
    await rig["stairs"].shows([RED] * 5 + [BLACK] * 7 + [GREEN] * 3 + [BLACK] * 5)

    hass.config_entries.async_remove_subentry(linked, zones[TOP])
    await hass.async_block_till_done()
    assert hass.states.get(TOP) is None
    assert await table(rig) == [(0, 5)]
    assert hass.states.get(BOTTOM) is bottom
    assert link.connections == 1


async def test_renaming_a_zone_in_the_list_renames_its_light(hass, link, linked, zones):
    link.requests.clear()
    hass.config_entries.async_update_subentry(linked, linked.subentries[zones[TOP]], title="Peak")
    await hass.async_block_till_done()
    assert has(hass, TOP, friendly_name="Peak")
    assert not link.sent("zones")


async def test_a_zone_can_move_to_another_string(hass, rig, linked, zones):
    await zone_flow(hass, linked, zones[TOP], name="Top", string="0/Facade", start=10, count=2)
    await turn_on(hass, TOP, RED)
    assert has(hass, TOP, "on", chipset="TM512BCE")
    await rig["facade"].shows([BLACK] * 10 + [RED] * 2)
    assert await table(rig) == [(0, 5)]


async def test_a_zone_is_a_device_of_its_own_subentry(hass, zones):
    entity = er.async_get(hass).async_get(TOP)
    device = dr.async_get(hass).async_get(entity.device_id)
    assert entity.config_subentry_id == device.config_subentry_id == zones[TOP]
    assert device.model == "Stairs, pixels 15–19"
    assert device.hw_version == "5 × TM1934"


async def test_a_zone_that_cannot_be_is_refused_in_the_form(hass, link, linked, zones):
    link.requests.clear()
    good = {"name": "New", "string": "0/Stairs", "start": 5, "count": 10}
    for change, errors in [
        ({"start": 4}, {"start": "zone_overlap"}),
        ({"count": 11}, {"start": "zone_overlap"}),
        ({"string": "0/Facade", "count": 8}, {"last": "zone_past_end"}),
        ({"count": 1.5}, {"start": "zone_empty"}),
        ({"name": " \t"}, {"name": "zone_name"}),
        ({"name": "x" * 101}, {"name": "zone_name"}),
    ]:
        assert form_errors(await zone_flow(hass, linked, **good | change), ZONE_TEXTS) == errors
    assert len(linked.subentries) == 2
    assert not link.sent("zones")


async def test_the_form_shows_what_is_taken_and_asks_for_first_and_last(hass, rig, linked, zones):
    await add_zone(hass, linked, "*Door*", 0, 2, "0/Facade")
    form = await zone_flow(hass, linked, name="New", string="0/Stairs", start=9, last=6)
    assert form_errors(form, ZONE_TEXTS) == {"last": "zone_order"}
    assert form["description_placeholders"]["taken"].splitlines() == [
        "- Eaves: –",
        "- Stairs: 0–4 (Bottom), 15–19 (Top)",
        r"- Facade: 0–1 (\*Door\*)",
    ]

    form = await hass.config_entries.subentries.async_init(
        (linked.entry_id, "zone"), context={"source": "reconfigure", "subentry_id": zones[TOP]}
    )
    shown = {str(key): key.description["suggested_value"] for key in form["data_schema"].schema}
    assert shown == {"name": "Top", "string": "0/Stairs", "start": 15, "last": 19, "reversed": True}
    assert "Top" not in form["description_placeholders"]["taken"]

    await zone_flow(hass, linked, name="New", string="0/Stairs", start=6, last=9)
    await turn_on(hass, "light.new")
    await rig["stairs"].until(lambda state: state.lit == [6, 7, 8, 9])


async def test_a_string_takes_eight_zones_and_says_so_at_the_ninth(hass, rig, entry):
    for pixel in range(8):
        await add_zone(hass, entry, f"Step {pixel}", pixel, 1)
    await turn_on(hass, [f"light.step_{pixel}" for pixel in range(0, 8, 2)], RED)
    await rig["stairs"].shows([RED, BLACK] * 4 + [BLACK] * 12)
    result = await zone_flow(hass, entry, name="Ninth", string="0/Stairs", start=9, count=1)
    assert form_errors(result, ZONE_TEXTS) == {"string": "zone_limit"}


async def test_a_zone_is_saved_only_once_the_device_has_it(hass, link, linked):
    fields = {"name": "New", "string": "0/Stairs", "start": 0, "count": 5}
    link.rewrite = changing("zones", error="overlap")
    assert form_errors(await zone_flow(hass, linked, **fields), ZONE_TEXTS) == {"base": "refused"}
    await link.unplug()
    await becomes(hass, STAIRS, "unavailable")
    result = await zone_flow(hass, linked, **fields)
    assert form_errors(result, ZONE_TEXTS) == {"base": "cannot_connect"}
    assert not linked.subentries


async def test_a_zone_whose_answer_was_lost_is_taken_off_again(hass, rig, link, linked, impatient):
    link.rewrite = lambda request, answer: None if "table=" in request else answer
    result = await zone_flow(hass, linked, name="New", string="0/Stairs", start=0, count=5)
    assert result["errors"] == {"base": "cannot_connect"}
    await eventually(lambda: "zones string=1 protocol=3" in link.requests)
    assert await table(rig) == []


async def test_the_form_needs_a_loaded_entry(hass, entry):
    await hass.config_entries.async_unload(entry.entry_id)
    result = await hass.config_entries.subentries.async_init(
        (entry.entry_id, "zone"), context={"source": "user"}
    )
    assert result["reason"] == "no_strings"


async def test_two_zones_added_at_once_cannot_overlap(hass, rig, entry):
    add = entry.runtime_data.zones.async_add
    results = await asyncio.gather(
        add("A", "0/Stairs", Span(0, 5)),
        add("B", "0/Stairs", Span(4, 5)),
        add("C", "0/Stairs", Span(10, 5)),
        return_exceptions=True,
    )
    await hass.async_block_till_done()
    assert results[1].translation_key == "zone_overlap"
    assert await table(rig) == [(0, 5), (10, 5)]
    assert has(hass, "light.a")
    assert has(hass, "light.c")


async def test_a_zone_deleted_in_mid_change_stays_deleted(hass, rig, link, linked, zones):
    target = async_get_target(hass, TOP)
    link.stall()
    change = asyncio.create_task(
        target.hub.zones.async_change(target.zone.id, "Top", "0/Stairs", Span(10, 2))
    )
    await eventually(lambda: any(":10:2:" in request for request in link.requests))
    hass.config_entries.async_remove_subentry(linked, zones[TOP])
    link.resume()
    await refused("zone_gone", change)
    await hass.async_block_till_done()
    assert await table(rig) == [(0, 5)]


async def test_entity_ids_resolve_to_their_strings_and_zones(hass, rig, linked, zones):
    string, zone = async_get_target(hass, STAIRS), async_get_target(hass, TOP)
    assert (string.zone, string.entity_id, string.pixel_count) == (None, STAIRS, 20)
    assert (zone.string, zone.entity_id, zone.zone.span) == (string.string, TOP, Span(15, 5, True))

    await turn_on(hass, TOP, RED)
    await rig["stairs"].shows(stairs(BLACK, BLACK, RED))
    assert (await zone.async_frame()).colors == bytes(BLACK * 15 + RED * 5)

    async def resolve(entity_id):
        async_get_target(hass, entity_id)

    await refused("zone_empty", zone.hub.zones.async_add("New", "0/Stairs", Span(-1, 1)))
    await zone.hub.zones.async_remove(zone.zone.id)
    await refused("not_ours", resolve(TOP))
    await refused("not_ours", resolve("button.tm_leds_stairs_identify"))
    await hass.config_entries.async_unload(linked.entry_id)
    await refused("not_loaded", resolve(STAIRS))


async def test_zones_and_their_states_outlast_both_halves_restarting(hass, rig, linked, zones):
    await turn_on(hass, TOP, RED)
    await hass.config_entries.async_unload(linked.entry_id)
    rig.device.restart()
    await reload(hass, linked)
    assert has(hass, TOP, "on", rgb_color=RED)
    assert has(hass, BOTTOM, "off")
    await rig["stairs"].shows(stairs(BLACK, BLACK, RED))


async def test_a_device_that_lost_its_zones_is_given_them_again(hass, rig, link, zones):
    rig.device.kill()
    await becomes(hass, TOP, "unavailable")
    for path in rig.device.preferences.rglob("*.*"):
        path.unlink()
    link.requests.clear()
    rig.start()
    await becomes(hass, TOP, "off")
    assert len(link.sent("zones")) == 1


async def test_zones_deleted_while_nothing_was_connected_leave_the_device(hass, rig, linked, zones):
    await hass.config_entries.async_unload(linked.entry_id)
    for subentry_id in zones.values():
        hass.config_entries.async_remove_subentry(linked, subentry_id)
    await reload(hass, linked)
    assert await table(rig) == []


async def test_a_zone_deleted_while_the_device_is_away_leaves_it(hass, rig, link, linked, zones):
    await link.unplug()
    await becomes(hass, TOP, "unavailable")
    hass.config_entries.async_remove_subentry(linked, zones[TOP])
    await link.plug()
    await becomes(hass, BOTTOM)
    await hass.async_block_till_done()
    assert await table(rig) == [(0, 5)]


async def test_a_home_assistant_without_zones_leaves_anothers_alone(hass, rig):
    await rig.connect()
    await rig["stairs"].request("zones", table="7:0:5:0")
    entry = await set_up(hass, rig.device.port)
    await add_zone(hass, entry, "Door", 0, 3, "0/Facade")
    await reload(hass, entry)
    assert await table(rig) == [(0, 5)]

    await hass.config_entries.async_remove(entry.entry_id)
    assert await table(rig) == [(0, 5)]
    assert await table(rig, "facade") == []


async def test_a_table_that_the_device_refuses_is_logged(hass, rig, link, linked, zones, caplog):
    link.rewrite = changing("zones", error="syntax")
    hass.config_entries.async_remove_subentry(linked, zones[TOP])
    await hass.async_block_till_done()
    assert "Stairs did not take its zones: syntax" in caplog.text
    assert has(hass, BOTTOM)
