"""What a release has stored must still be read. fixtures/ is only ever added to."""

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.tm_leds.device.memory import Memory, Twin

from .support import (
    BLACK,
    BLUE,
    EAVES,
    ENERGY,
    GREEN,
    RED,
    STAIRS,
    becomes,
    call,
    fixture,
    has,
    reload,
    restore,
    turn_on,
)

ENTRY_ID = fixture("config_entry")["entry_id"]
MEMORY_KEY, ENERGY_KEY = f"tm_leds.{ENTRY_ID}", f"tm_leds.{ENTRY_ID}.energy"
LOOKS_KEY = f"tm_leds.{ENTRY_ID}.looks"


@pytest.fixture
def stored(hass, hass_storage, link):
    """The entry of the first release with its two stores, not yet set up."""
    hass_storage.update({MEMORY_KEY: fixture("memory"), ENERGY_KEY: fixture("energy")})
    saved = fixture("config_entry")
    saved["data"]["port"] = link.port
    entry = MockConfigEntry(subentries_data=saved.pop("subentries"), **saved)
    entry.add_to_hass(hass)
    return entry


async def test_version_1_gives_the_same_entities_zones_and_energy(hass, rig, link, stored):
    await link.unplug()
    await reload(hass, stored)
    entities = er.async_entries_for_config_entry(er.async_get(hass), ENTRY_ID)
    assert {entity.entity_id: entity.unique_id for entity in entities} == fixture("unique_ids")

    await link.plug()
    await becomes(hass, "light.top")
    await turn_on(hass, "light.top", RED)
    await rig["stairs"].shows([BLACK] * 15 + [RED] * 5)
    assert has(hass, "light.top", reversed=True)
    assert float(hass.states.get(ENERGY).state) == pytest.approx(12.345, abs=0.001)


async def test_memory_1_2_keeps_what_was_taken_over(hass, hass_storage):
    hass_storage[MEMORY_KEY] = fixture("memory_minor_2")
    memory = Memory(hass, ENTRY_ID)
    await memory.async_load()
    assert memory.twins == {"a" * 32: Twin("b" * 32, True, STAIRS)}
    await memory.async_flush()
    expected = fixture("memory_minor_2")
    # Facts that the device did not give then have their defaults.
    for string in expected["data"]["device"]["strings"]:
        string["facts"] |= {"counts_late_refills": False, "layout": None}
    expected["data"]["twins"][0]["replaced_at"] = 0
    assert hass_storage[MEMORY_KEY] == expected | {"minor_version": 3}


async def test_version_1_looks_and_scenes_are_shown(hass, hass_storage, rig, stored):
    hass_storage[LOOKS_KEY] = fixture("looks")
    await reload(hass, stored)
    await turn_on(hass, STAIRS, effect="mixed")
    await rig["stairs"].shows([BLUE] * 15 + [RED] * 2 + [GREEN] * 3)

    assert await async_setup_component(hass, "scene", {"scene": [fixture("scene")]})
    await hass.async_block_till_done()
    await call(hass, "scene.turn_on", "scene.saved")
    await rig["stairs"].shows([BLACK] * 15 + [RED] * 5)


@pytest.mark.parametrize(("canvas", "shown"), [("?", BLUE), ("AP8A", GREEN)])
async def test_a_damaged_picture_is_dropped_and_one_of_another_length_is_stretched(
    hass, hass_storage, rig, stored, caplog, canvas, shown
):
    hass_storage[LOOKS_KEY] = fixture("looks")
    hass_storage[LOOKS_KEY]["data"]["strings"][0]["canvas"] = canvas
    await reload(hass, stored)
    await turn_on(hass, "light.top", BLUE, effect="mixed")
    await rig["stairs"].shows([BLACK] * 15 + [shown] * 5)
    assert ("canvas is not base64" in caplog.text) is (canvas == "?")


async def test_what_0_3_0_stored_is_shown(hass, hass_storage, rig, stored):
    hass_storage[MEMORY_KEY] = fixture("memory_minor_3")
    hass_storage[LOOKS_KEY] = fixture("looks", 2)
    hass_storage["tm_leds.saved_looks"] = fixture("saved_looks_minor_2")
    await reload(hass, stored)
    assert stored.runtime_data.memory.zoned == {"0/Stairs"}
    assert await async_setup_component(hass, "scene", {"scene": [fixture("snapshot_scene")]})
    await hass.async_block_till_done()
    for effect, wanted in [
        ("mixed", [RED] * 10 + [BLUE] * 5 + [GREEN] * 5),
        ("Pattern (custom)", [RED, BLACK] * 10),
        ("Parts", [BLUE] * 15 + [GREEN] * 2 + [RED] * 3),
        ("Stripes", [RED, RED, BLUE, BLUE] * 5),
    ]:
        await turn_on(hass, STAIRS, effect=effect)
        await rig["stairs"].shows(wanted)
    await restore(hass)
    await rig["stairs"].shows([GREEN] * 5 + [RED] * 10 + [BLACK] * 5)


async def test_damaged_stores_are_learnt_again(hass, hass_storage, stored, caplog):
    hass_storage[MEMORY_KEY]["data"]["device"]["strings"][0]["facts"]["max_ma"] = "lots"
    hass_storage[ENERGY_KEY]["data"]["meters"][0]["total_uwh"] = None
    await reload(hass, stored)
    assert has(hass, EAVES, "off")
    assert float(hass.states.get(ENERGY).state) < 0.001
    assert "max_ma is 'lots'" in caplog.text
    assert "total_uwh is None" in caplog.text


async def test_a_store_from_a_later_release_is_not_overwritten(hass, hass_storage, stored, caplog):
    hass_storage[ENERGY_KEY]["version"] = 2
    await reload(hass, stored)
    assert stored.state is ConfigEntryState.SETUP_ERROR
    assert "later release of TM LEDs" in stored.reason
    assert hass_storage[ENERGY_KEY] == fixture("energy") | {"version": 2}
    # Home Assistant logs every ConfigEntryError with a traceback.
    caplog.clear()


async def test_deleting_the_entry_deletes_its_stores_even_with_the_device_away(
    hass, hass_storage, link, stored
):
    hass_storage[LOOKS_KEY] = fixture("looks")
    await reload(hass, stored)
    await link.unplug()
    await hass.config_entries.async_remove(ENTRY_ID)
    assert not [key for key in hass_storage if key.startswith("tm_leds")]
