"""New firmware on the same device."""

from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from tests.harness import STANDARD, config, eventually

from .link import changing
from .support import (
    BLACK,
    EAVES,
    ENERGY,
    FACADE,
    RED,
    RED_CURRENT,
    STAIRS,
    WITHOUT_COMPONENT,
    add_zone,
    becomes,
    has,
    repairs,
    set_up,
    turn_on,
    zone_flow,
)

PORCH = "light.tm_leds_porch"


async def reflash(hass, rig, text, new_entity):
    rig.reflash(text)
    await becomes(hass, new_entity)
    await hass.async_block_till_done()


async def test_strings_come_go_and_change_and_the_rest_keep_their_ids(hass, rig, entry):
    entities, devices = er.async_get(hass), dr.async_get(hass)
    entities.async_update_entity(STAIRS, new_entity_id="light.my_stairs")
    before = {entity_id: entities.async_get(entity_id) for entity_id in (EAVES, FACADE)}

    await reflash(hass, rig, config("reflashed"), PORCH)
    assert entities.async_get(EAVES).id == before[EAVES].id
    assert has(hass, EAVES, pixel_count=12, effect_list=["off"])
    assert has(hass, RED_CURRENT, max=22)
    assert has(hass, "light.my_stairs", chipset="TM1829")
    assert hass.states.get(FACADE) is entities.async_get(FACADE) is None
    assert hass.states.get(ENERGY) is None
    assert devices.async_get(before[FACADE].device_id) is None
    await turn_on(hass, EAVES, RED)
    await rig["eaves"].displays(RED)
    await rig["porch"].shows(BLACK)

    await reflash(hass, rig, STANDARD, FACADE)
    assert entities.async_get(FACADE).id == before[FACADE].id


async def test_a_plain_reboot_does_not_reload(hass, rig, entry):
    hub = entry.runtime_data
    rig.device.kill()
    await becomes(hass, EAVES, "unavailable")
    rig.start()
    await becomes(hass, EAVES)
    assert entry.runtime_data is hub


async def test_zones_that_no_longer_fit_are_kept_with_a_repair(hass, rig, entry):
    await add_zone(hass, entry, "Bottom", 0, 5)
    await add_zone(hass, entry, "Top", 15, 5)
    await add_zone(hass, entry, "Door", 0, 5, "0/Facade")

    await reflash(hass, rig, config("reflashed"), PORCH)
    assert "last pixel of Stairs is now 9" in repairs(hass)["zone_past_end"]
    assert "string called Facade" in repairs(hass)["zone_no_string"]
    assert has(hass, "light.bottom")
    assert has(hass, "light.top", "unavailable")
    assert has(hass, "light.door", "unavailable")

    await reflash(hass, rig, STANDARD, FACADE)
    assert not repairs(hass)
    await turn_on(hass, ["light.top", "light.door"], RED)
    await rig["stairs"].shows([BLACK] * 15 + [RED] * 5)


async def test_changing_or_deleting_a_zone_ends_its_repair(hass, rig, entry):
    top = await add_zone(hass, entry, "Top", 15, 5)
    door = await add_zone(hass, entry, "Door", 0, 5, "0/Facade")
    await reflash(hass, rig, config("reflashed"), PORCH)

    await zone_flow(hass, entry, door, name="Door", string="0/Porch", start=0, count=5)
    assert has(hass, "light.door", "off")
    assert list(repairs(hass)) == ["zone_past_end"]
    hass.config_entries.async_remove_subentry(entry, top)
    assert not repairs(hass)


async def test_the_oldest_zone_keeps_its_pixels_when_two_come_to_overlap(hass, rig, entry):
    await add_zone(hass, entry, "[Old](x)", 5, 10)
    await reflash(hass, rig, config("reflashed"), PORCH)
    await add_zone(hass, entry, "New", 5, 5)
    await reflash(hass, rig, STANDARD, FACADE)
    assert r"shares pixels with \[Old\]\(x\)," in repairs(hass)["zone_overlap"]
    assert has(hass, "light.new", "unavailable")


async def test_a_lower_max_zones_sets_the_newest_aside(hass, link, linked):
    await add_zone(hass, linked, "First", 0, 5)
    await add_zone(hass, linked, "Second", 5, 5)
    link.rewrite = changing("describe", max_zones=1)
    await link.cut()
    await eventually(lambda: "zone_limit" in repairs(hass))
    await becomes(hass, "light.first")
    await becomes(hass, "light.second", "unavailable")


async def test_firmware_of_another_protocol_says_what_to_update(hass, link, linked):
    for hello, repair, words in [
        ({"protocol": 0}, "firmware_too_old", "install the firmware"),
        ({"protocol": 4, "oldest": 4}, "integration_too_old", "Update the TM LEDs integration"),
    ]:
        link.rewrite = changing("hello", **hello)
        await link.cut()
        assert words in await eventually(lambda repair=repair: repairs(hass).get(repair))
        assert has(hass, EAVES, "unavailable")

    link.rewrite = changing("", protocol=4, something_new=[1])
    await link.cut()
    await becomes(hass, EAVES)
    assert not repairs(hass)
    assert link.connections == 4


async def test_firmware_without_the_component_keeps_the_entities(hass, rig, entry):
    rig.reflash(WITHOUT_COMPONENT)
    await eventually(lambda: "component_missing" in repairs(hass))
    assert has(hass, EAVES, "unavailable")
    await reflash(hass, rig, STANDARD, EAVES)
    assert not repairs(hass)


async def test_a_repair_raised_at_the_first_set_up_goes_with_the_entry(hass, link):
    link.rewrite = changing("hello", protocol=0)
    entry = await set_up(hass, link.port)
    assert entry.state is ConfigEntryState.SETUP_RETRY
    assert list(repairs(hass)) == ["firmware_too_old"]
    await hass.config_entries.async_remove(entry.entry_id)
    assert not repairs(hass)
