"""Beside core's real ESPHome integration, connected to the same firmware."""

import pytest
from homeassistant.components.homeassistant import exposed_entities
from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.helpers import entity_registry as er

from tests.harness import eventually

from .link import MAC
from .support import (
    BLUE,
    GARDEN,
    KEY,
    OTHER_KEY,
    RED,
    WITHOUT_COMPONENT,
    announcement,
    becomes,
    has,
    lights,
    ours,
    reload,
    set_up,
    start_flow,
    submit,
    turn_on,
    twin,
)

HIDDEN = er.RegistryEntryHider.INTEGRATION


def hiders(hass):
    return [entity.hidden_by for entity in lights(hass, "esphome")]


@pytest.mark.parametrize("way", ["list", "discovery", "typed", "yaml"])
async def test_a_device_is_adopted_with_its_address_and_key(hass, rig, make_link, add_esphome, way):
    link = await make_link(rig, key=KEY)
    await add_esphome(link.port, KEY)
    address = {"host": "127.0.0.1", "port": link.port}
    if way == "list":
        result = await submit(hass, await start_flow(hass, "user"), device=MAC)
    elif way == "discovery":
        form = await start_flow(hass, "zeroconf", announcement(1))
        assert form["description_placeholders"] == {"device": r"Garden \*1\*"}
        result = await submit(hass, form)
    elif way == "typed":
        form = await submit(hass, await start_flow(hass, "user"), device="manual")
        result = await submit(hass, form, **address)
    else:
        result = await start_flow(hass, "import", address)
    assert result["data"].items() >= (address | {"encryption_key": KEY}).items()
    assert hiders(hass) == [HIDDEN] * 3
    assert (await start_flow(hass, "user"))["step_id"] == "user"


async def test_an_esphome_device_without_strings_is_not_offered(hass, run_firmware, add_esphome):
    await add_esphome(run_firmware(WITHOUT_COMPONENT).device.port)
    assert (await start_flow(hass, "user"))["step_id"] == "user"


async def test_a_new_key_is_taken_from_esphome_without_asking(hass, rig, make_link, add_esphome):
    link = await make_link(rig, key=KEY)
    await add_esphome(link.port, KEY)
    entry = await set_up(hass, link.port, key=OTHER_KEY)
    await eventually(lambda: lights(hass, "tm_leds"))
    await hass.async_block_till_done()
    assert entry.data["encryption_key"] == KEY
    assert not hass.config_entries.flow.async_progress_by_handler("tm_leds")


async def test_both_lights_of_a_string_agree(hass, rig, add_esphome):
    await add_esphome(rig.device.port)
    await set_up(hass, rig.device.port)
    core, own = twin(hass, "Stairs").entity_id, ours(hass, "Stairs").entity_id
    await turn_on(hass, own, RED)
    await becomes(hass, core, "on", rgb_color=RED)
    await turn_on(hass, core, BLUE)
    await becomes(hass, own, "on", rgb_color=BLUE)
    await rig["stairs"].shows(BLUE)


@pytest.mark.parametrize("end", ["remove", "disable"])
async def test_a_twin_hands_over_its_settings_and_gets_them_back(hass, rig, add_esphome, end):
    def exposed(entity):
        return exposed_entities.async_should_expose(hass, "cloud.alexa", entity.entity_id)

    await add_esphome(rig.device.port)
    registry = er.async_get(hass)
    registry.async_update_entity(twin(hass, "Eaves").entity_id, name="Roof line")
    exposed_entities.async_expose_entity(hass, "cloud.alexa", twin(hass, "Eaves").entity_id, True)
    registry.async_update_entity(
        twin(hass, "Facade").entity_id, hidden_by=er.RegistryEntryHider.USER
    )

    entry = await set_up(hass, rig.device.port)
    assert (twin(hass, "Eaves").hidden_by, ours(hass, "Eaves").name) == (HIDDEN, "Roof line")
    assert (exposed(twin(hass, "Eaves")), exposed(ours(hass, "Eaves"))) == (False, True)

    if end == "remove":
        await hass.config_entries.async_remove(entry.entry_id)
    else:
        await hass.config_entries.async_set_disabled_by(entry.entry_id, ConfigEntryDisabler.USER)
    assert twin(hass, "Eaves").hidden_by is twin(hass, "Stairs").hidden_by is None
    assert twin(hass, "Facade").hidden_by is er.RegistryEntryHider.USER
    assert exposed(twin(hass, "Eaves"))


async def test_a_twin_that_comes_later_is_hidden_once(hass, rig, add_esphome):
    entry = await set_up(hass, rig.device.port)
    await add_esphome(rig.device.port)
    assert hiders(hass) == [HIDDEN] * 3
    er.async_get(hass).async_update_entity(twin(hass, "Eaves").entity_id, hidden_by=None)
    await reload(hass, entry)
    assert (twin(hass, "Eaves").hidden_by, twin(hass, "Stairs").hidden_by) == (None, HIDDEN)


async def test_only_lights_that_are_strings_stay_hidden_after_a_reflash(hass, rig, add_esphome):
    await add_esphome(rig.device.port)
    entry = await set_up(hass, rig.device.port)
    rig.reflash(GARDEN)
    await eventually(lambda: len(lights(hass, "esphome")) == 7 and hiders(hass).count(HIDDEN) == 6)
    await eventually(lambda: twin(hass, "Eaves").hidden_by is None)
    assert has(hass, ours(hass, "Крыльцо").entity_id)
    await hass.config_entries.async_remove(entry.entry_id)
    assert hiders(hass) == [None] * 7
