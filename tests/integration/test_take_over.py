"""A home that used ESPHome's own lights before TM LEDs was added."""

from types import SimpleNamespace
from unittest.mock import patch

import pytest
from homeassistant.components.homeassistant import exposed_entities
from homeassistant.config_entries import ConfigEntryDisabler, ConfigEntryState
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import floor_registry as fr
from homeassistant.helpers import intent
from homeassistant.helpers import label_registry as lr
from homeassistant.setup import async_setup_component

from custom_components.tm_leds.esphome_link import handover

from .link import MAC
from .support import (
    BLACK,
    BLUE,
    GREEN,
    RED,
    STAIRS,
    announcement,
    becomes,
    call,
    fixture,
    has,
    ours,
    refused,
    reload,
    repairs,
    set_up,
    snapshot,
    start_flow,
    submit,
    turn_off,
    turn_on,
    twin,
)


@pytest.fixture
async def home(hass, rig, add_esphome):
    """ESPHome's device is in the garden, and its Stairs in the hall, with a name and an alias."""
    await add_esphome(rig.device.port)
    assert await async_setup_component(hass, "intent", {})
    floor = fr.async_get(hass).async_create("Ground").floor_id
    ar.async_get(hass).async_create("Hall", floor_id=floor)
    ar.async_get(hass).async_create("Garden")
    for label in ("Festive", "Outside"):
        lr.async_get(hass).async_create(label)
    device_id = twin(hass, "Stairs").device_id
    dr.async_get(hass).async_update_device(device_id, area_id="garden", labels={"outside"})
    er.async_get(hass).async_update_entity(
        STAIRS,
        name="Steps",
        icon="mdi:stairs",
        area_id="hall",
        labels={"festive"},
        aliases=[er.COMPUTED_NAME, "the glow"],
    )
    exposed_entities.async_expose_entity(hass, "conversation", STAIRS, True)
    await becomes(hass, STAIRS)
    return SimpleNamespace(device_id=device_id, port=rig.device.port)


async def adopt(hass, **fields):
    return (await submit(hass, await start_flow(hass, "user"), device=MAC, **fields))["result"]


def settings(hass):
    entity = twin(hass, "Stairs")
    kept = ("entity_id", "hidden_by", "name", "icon", "area_id", "labels", "aliases", "options")
    return {key: getattr(entity, key) for key in kept}


async def say(hass, intent_type, **slots):
    slots = {key: {"value": value} for key, value in slots.items()}
    await intent.async_handle(hass, "test", intent_type, slots, assistant="conversation")


@pytest.mark.parametrize("take_over", [True, False])
async def test_whatever_reached_the_string_still_does(hass, rig, home, take_over):
    group = {"platform": "group", "name": "Indoors", "entities": [STAIRS]}
    await hass.data["light"].async_setup_platform("group", group)
    await turn_on(hass, STAIRS, GREEN)
    await becomes(hass, STAIRS, "on", effect="None")
    await snapshot(hass, STAIRS)
    await adopt(hass, take_over=take_over)
    own = ours(hass, "Stairs").entity_id
    assert own == (STAIRS if take_over else f"{STAIRS}_2")

    async def light_up():
        await turn_on(hass, own, RED)
        await rig["stairs"].shows(RED)
        for entity_id in (twin(hass, "Stairs").entity_id, "light.indoors"):
            await becomes(hass, entity_id, "on", rgb_color=RED)

    for target in [
        {"entity_id": STAIRS},
        {"entity_id": "light.indoors"},
        {"area_id": "hall"},
        {"floor_id": "ground"},
        {"label_id": "festive"},
        {"label_id": "outside"},
        {"device_id": home.device_id},
    ]:
        for domain in ("light", "homeassistant"):
            await light_up()
            await hass.services.async_call(domain, "toggle", dict(target), blocking=True)
            await hass.async_block_till_done()
            await rig["stairs"].shows(BLACK)
    for slots in [{"name": "the glow"}, {"name": "Steps"}, {"area": "Hall", "domain": "light"}]:
        await light_up()
        await say(hass, "HassTurnOff", **slots)
        await rig["stairs"].shows(BLACK)
    await call(hass, "scene.turn_on", "scene.saved")
    await rig["stairs"].shows(GREEN)

    await turn_on(hass, ours(hass, "Facade").entity_id, RED)
    await hass.services.async_call("light", "turn_on", {"area_id": "garden", "rgb_color": BLUE})
    await rig["facade"].shows(BLUE)
    assert has(hass, own, rgb_color=GREEN)


@pytest.mark.parametrize("way", ["list", "discovery", "typed"])
async def test_each_form_offers_the_take_over_ticked(hass, rig, home, way):
    if way == "discovery":
        form, fields = await start_flow(hass, "zeroconf", announcement(1)), {}
    else:
        form, fields = await start_flow(hass, "user"), {"device": MAC}
    if way == "typed":
        form = await submit(hass, form, device="manual")
        fields = {"host": "127.0.0.1", "port": home.port}
    assert form["data_schema"](fields)["take_over"] is True
    assert (await submit(hass, form, **fields))["options"] == fixture("entry_options")

    assert has(hass, STAIRS, chipset="TM1934", friendly_name="Steps", icon="mdi:stairs")
    assert twin(hass, "Stairs").entity_id == f"{STAIRS}_esphome"
    await call(hass, "gradient", STAIRS, colors=[RED, RED])
    await rig["stairs"].shows(RED)


async def test_what_was_sent_to_esphomes_light_shows_the_same_on_ours(hass, rig, home):
    commands = [
        {"rgb_color": [255, 80, 0], "brightness": 255},
        {"rgb_color": [128, 0, 0]},
        {"rgb_color": [128, 0, 0]},
        {"rgb_color": [0, 255, 0]},
        {"rgb_color": [0, 0, 200], "brightness_pct": 80, "effect": "None"},
        {"color_name": "navy", "transition": 0.1},
        {"hs_color": [120, 50], "brightness": 255},
        {"rgbw_color": [255, 0, 0, 100]},
        {"color_temp_kelvin": 2700},
    ]
    await rig.connect()
    seen = []
    for command in commands:
        await turn_off(hass, STAIRS)
        await rig["stairs"].shows(BLACK)
        await turn_on(hass, STAIRS, **command | {"transition": 0})
        seen.append((await rig["stairs"].until(lambda state: state.lit)).pixels)
    await rig.disconnect()
    await adopt(hass)
    for command, pixels in zip(commands, seen, strict=True):
        await turn_on(hass, STAIRS, **command)
        await rig["stairs"].shows(pixels, within=2)


@pytest.mark.parametrize("end", ["remove", "disable"])
async def test_everything_is_given_back(hass, rig, home, end):
    before = settings(hass)
    entry = await adopt(hass)
    await reload(hass, entry)
    assert ours(hass, "Stairs").entity_id == STAIRS
    if end == "remove":
        await hass.config_entries.async_remove(entry.entry_id)
    else:
        await hass.config_entries.async_set_disabled_by(entry.entry_id, ConfigEntryDisabler.USER)
    await hass.async_block_till_done()
    assert settings(hass) == before
    await turn_on(hass, STAIRS, RED)
    await rig["stairs"].shows(RED)

    if end == "remove":
        await adopt(hass)
    else:
        await hass.config_entries.async_set_disabled_by(entry.entry_id, None)
    await becomes(hass, STAIRS, "on", chipset="TM1934")


@pytest.mark.parametrize("renames", [3, 5])
async def test_a_set_up_that_fails_half_way_gives_everything_back(hass, rig, home, caplog, renames):
    before, rename, calls = settings(hass), handover.async_rename, []

    async def fail_once(*arguments):
        calls.append(arguments)
        if len(calls) == renames + 1:
            raise ValueError("Entity with this ID is already registered")
        await rename(*arguments)

    with patch.object(handover, "async_rename", fail_once):
        entry = await adopt(hass)
    assert entry.state is ConfigEntryState.SETUP_ERROR
    assert settings(hass) == before
    assert twin(hass, "Eaves").entity_id == "light.tm_leds_eaves"
    await turn_on(hass, STAIRS, RED)
    await rig["stairs"].shows(RED)
    # Home Assistant logs the failure with a traceback.
    caplog.clear()

    await reload(hass, entry)
    assert has(hass, STAIRS, "on", chipset="TM1934")


async def test_a_take_over_that_a_power_cut_has_undone_is_completed(hass, rig, home):
    registry, (esphome,) = er.async_get(hass), hass.config_entries.async_entries("esphome")
    on_disk = dict(registry.entities)
    entry = await adopt(hass, take_over=True)
    for each in (entry, esphome):
        await hass.config_entries.async_unload(each.entry_id)
    # The registry is written some seconds after our own store.
    for entity_id in list(registry.entities):
        del registry.entities[entity_id]
        hass.states.async_remove(entity_id)
    registry.entities.update(on_disk)
    await reload(hass, esphome)
    await becomes(hass, STAIRS)
    await reload(hass, entry)
    assert (ours(hass, "Stairs").entity_id, ours(hass, "Stairs").name) == (STAIRS, "Steps")
    assert twin(hass, "Stairs").hidden


async def test_an_existing_installation_gains_what_is_missing_once(hass, hass_storage, rig, home):
    entry = await set_up(hass, home.port)
    await hass.config_entries.async_unload(entry.entry_id)
    # As the first release left it, but for what the user has done to Eaves.
    entities, devices = er.async_get(hass), dr.async_get(hass)
    stairs, eaves = ours(hass, "Stairs"), ours(hass, "Eaves")
    child = devices.async_update_child_device(stairs.device_id, area_id=None)
    devices.async_update_device(child.parent_device_id, area_id=None)
    entities.async_update_entity(stairs.entity_id, labels=set(), aliases=["mine"], icon=None)
    entities.async_update_entity(twin(hass, "Eaves").entity_id, area_id="hall")
    devices.async_update_child_device(
        eaves.device_id, area_id=ar.async_get(hass).async_create("Roof").id
    )
    store = hass_storage[f"tm_leds.{entry.entry_id}"]
    twins = [{"twin": each["twin"], "ours": each["ours"]} for each in store["data"]["twins"]]
    store["minor_version"] = 1
    store["data"] = {"device": store["data"]["device"], "zoned": [], "twins": twins}

    def areas():
        names = ("Stairs", "Eaves", "Facade")
        return [er.async_get_effective_area_id(hass, ours(hass, name)) for name in names]

    await reload(hass, entry)
    stairs = ours(hass, "Stairs")
    assert (stairs.entity_id, stairs.labels) == (f"{STAIRS}_2", {"festive", "outside"})
    assert stairs.aliases == ["mine", "Steps", "the glow"]
    assert areas() == ["hall", "roof", "garden"]
    await say(hass, "HassTurnOn", name="the glow")
    await rig["stairs"].until(lambda state: state.lit)

    entities.async_update_entity(stairs.entity_id, labels=set(), aliases=["mine"])
    devices.async_update_child_device(stairs.device_id, area_id=None)
    devices.async_update_device(child.parent_device_id, area_id=None)
    await reload(hass, entry)
    assert (ours(hass, "Stairs").labels, ours(hass, "Stairs").aliases) == (set(), ["mine"])
    assert areas() == [None, "roof", None]


async def test_our_actions_on_esphomes_light_name_ours(hass, rig, home):
    await set_up(hass, home.port)
    for action, data in [("gradient", {"colors": [RED, BLUE]}), ("get_pixels", {})]:
        message = await refused("twin", call(hass, action, STAIRS, **data))
        assert f"Target {STAIRS}_2 instead" in message
    by_device = hass.services.async_call("tm_leds", "notify", {"device_id": home.device_id})
    assert "Target light.tm_leds_eaves_2 instead" in await refused("twin", by_device)
    await call(hass, "gradient", [STAIRS, f"{STAIRS}_2"], colors=[RED, RED])
    await rig["stairs"].shows(RED)


async def test_a_repair_names_what_watches_esphomes_device(hass, rig, home):
    device = {"device_id": home.device_id}
    event = {"trigger": "event", "event_type": "bell"}
    automations = [
        {"alias": "Watcher", "triggers": {"trigger": "light.turned_on", "target": device}},
        {"alias": "Switcher", "triggers": event},
    ]
    actions = {"actions": {"action": "light.turn_on", "target": device}}
    config = {
        "automation": [automation | actions for automation in automations],
        "script": {"asker": {"sequence": {"condition": "light.is_on", "target": device}}},
    }
    assert await async_setup_component(hass, "automation", config)
    await adopt(hass)
    assert await async_setup_component(hass, "script", config)
    await hass.async_block_till_done()
    text = repairs(hass)["device_target"].replace("\\", "")
    assert "Watcher (automation.watcher), asker (script.asker)." in text
    assert STAIRS in text
    assert "Switcher" not in text
    hass.bus.async_fire("bell")
    await rig["stairs"].until(lambda state: state.lit)

    with patch("homeassistant.config.load_yaml_config_file", return_value={}):
        for domain in config:
            await hass.services.async_call(domain, "reload", blocking=True)
    await hass.async_block_till_done()
    assert not repairs(hass)


async def test_strings_follow_esphomes_device_until_ours_is_placed(hass, home):
    entry = await adopt(hass)
    devices, roof = dr.async_get(hass), ar.async_get(hass).async_create("Roof").id
    for device_id, area_id, expected in [
        (home.device_id, roof, roof),
        (entry.runtime_data.device_id, "hall", "hall"),
        (home.device_id, "garden", "hall"),
    ]:
        devices.async_update_device(device_id, area_id=area_id)
        await hass.async_block_till_done()
        assert er.async_get_effective_area_id(hass, ours(hass, "Eaves")) == expected
