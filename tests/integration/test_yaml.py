"""Devices in configuration.yaml."""

import probatio
import pytest
from homeassistant.util.yaml import load_yaml_dict

from custom_components.tm_leds import CONFIG_SCHEMA

from .link import changing
from .support import (
    KEY,
    OTHER_KEY,
    OTHER_MAC,
    RED,
    STAIRS,
    add_zone,
    becomes,
    has,
    make_entry,
    repairs,
    set_up_yaml,
    turn_on,
)


def devices(value):
    return [tuple(device.values()) for device in CONFIG_SCHEMA({"tm_leds": value})["tm_leds"]]


async def test_a_yaml_device_has_lights_and_zones(hass, rig, make_link):
    link = await make_link(rig, key=KEY)
    await set_up_yaml(hass, {"host": "127.0.0.1", "port": str(link.port), "encryption_key": KEY})
    (entry,) = hass.config_entries.async_entries("tm_leds")
    await add_zone(hass, entry, "Top", 18, 2)
    await turn_on(hass, "light.top", RED)
    await rig["stairs"].until(lambda state: state.lit == [18, 19])


async def test_yaml_and_ui_devices_stand_side_by_side(hass, rig, run_firmware, make_link):
    other = run_firmware()
    link = await make_link(other, mac=OTHER_MAC)
    make_entry(hass, rig.device.port)
    await set_up_yaml(hass, [{"host": "127.0.0.1", "port": link.port}])
    assert len(hass.config_entries.async_entries("tm_leds")) == 2
    await turn_on(hass, f"{STAIRS}_2", RED)
    await other["stairs"].shows(RED)
    assert has(hass, STAIRS, "off")


async def test_a_restart_imports_nothing_again_and_keeps_a_key_from_the_ui(hass, rig, make_link):
    link = await make_link(rig, key=KEY)
    entry = make_entry(hass, link.port, key=KEY)
    await set_up_yaml(hass, [{"host": "127.0.0.1", "port": link.port}])
    assert hass.config_entries.async_entries("tm_leds") == [entry]
    assert (entry.data["encryption_key"], link.connections) == (KEY, 1)


async def test_a_changed_address_in_yaml_moves_the_entry(hass, rig, link):
    entry = make_entry(hass, rig.device.port)
    await set_up_yaml(hass, [{"host": "127.0.0.1", "port": link.port}])
    assert hass.config_entries.async_entries("tm_leds") == [entry]
    await turn_on(hass, STAIRS)
    assert link.sent("light")


async def test_one_device_under_two_addresses_gives_one_entry(hass, rig, link):
    await set_up_yaml(hass, [f"127.0.0.1:{link.port}", f"127.0.0.1:{rig.device.port}"])
    assert len(hass.config_entries.async_entries("tm_leds")) == 1
    assert has(hass, STAIRS)
    assert not repairs(hass)


async def test_a_yaml_device_that_is_away_is_set_up_when_it_comes(hass, link):
    await link.unplug()
    await set_up_yaml(hass, [{"host": "127.0.0.1", "port": link.port}])
    assert "configuration.yaml" in repairs(hass)["yaml_cannot_connect"]
    await link.plug()
    await becomes(hass, STAIRS)
    await hass.async_block_till_done()
    assert not repairs(hass)


async def test_a_wrong_key_in_yaml_raises_a_repair_and_breaks_nothing(hass, rig, make_link):
    link = await make_link(rig, key=KEY)
    entry = make_entry(hass, link.port, key=KEY)
    await set_up_yaml(hass, {"host": "127.0.0.1", "port": link.port, "encryption_key": OTHER_KEY})
    assert "key is wrong" in repairs(hass)["yaml_key"]
    assert entry.data["encryption_key"] == KEY
    assert has(hass, STAIRS)


@pytest.mark.parametrize(
    ("rewrite", "repair"),
    [
        (changing("hello", protocol=0), "firmware_too_old"),
        (changing("hello", error="x"), "bad_reply"),
    ],
)
async def test_unusable_firmware_in_yaml_raises_its_repair(hass, link, rewrite, repair):
    link.rewrite = rewrite
    await set_up_yaml(hass, {"host": "127.0.0.1", "port": link.port})
    assert list(repairs(hass)) == [repair]


@pytest.mark.parametrize(
    ("typed", "host", "port"),
    [
        ("garden.local", "garden.local", 6053),
        ("  Garden.LOCAL.\r\n", "garden.local", 6053),
        ("\ufeffgarden.local\u200b", "garden.local", 6053),
        ("\xa0192.168.1.7 ", "192.168.1.7", 6053),
        ("http://garden.local/", "garden.local", 6053),
        ("HTTPS://garden.local:6054/settings?x=1", "garden.local", 6054),
        ("192.168.1.7:6054", "192.168.1.7", 6054),
        ("FD00:0::7", "fd00::7", 6053),
        ("fe80::7%eth0", "fe80::7%eth0", 6053),
        ("[fd00::7]", "fd00::7", 6053),
        ("http://[fd00::7]:6054", "fd00::7", 6054),
        ("led_strip", "led_strip", 6053),
        ("jardín.local", "jardín.local", 6053),
    ],
)
def test_a_host_is_read_as_people_paste_it(typed, host, port):
    assert devices({"host": typed}) == devices([typed]) == [(host, port, None)]


@pytest.mark.parametrize(
    ("value", "complaint"),
    [
        ({"host": ""}, "is not a host"),
        ({"host": "my garden"}, "is not a host"),
        ({"host": "garden\n.local"}, "is not a host"),
        ({"host": "192.168.1.300"}, "is not a host"),
        ({"host": "192.168.1"}, "is not a host"),
        ({"host": "garden..local"}, "is not a host"),
        ({"host": "garden.local:api"}, "is not a host"),
        ({"host": "garden.local:0"}, "is not a host"),
        ({"host": "me@garden.local"}, "is not a host"),
        ({"host": "[fd00::7"}, "is not a host"),
        ({"host": "garden.local:6054", "port": 6053}, "keep one of them"),
        ({"host": "garden.local", "port": 70000}, "from 1 to 65535"),
        ({"host": "garden.local", "encryption_key": "hunter2"}, "44 characters"),
        ({"host": "garden.local", "encryption_key": "é" * 44}, "44 characters"),
        ({"host": "garden.local", "password": "x"}, "password"),
        ({"port": 6053}, "host"),
        (["garden.local", "garden.local:6053"], "listed twice"),
    ],
)
def test_a_mistake_names_its_cause(value, complaint):
    with pytest.raises(probatio.Invalid, match=complaint):
        devices(value)


@pytest.mark.parametrize("empty", [None, {}, []])
def test_an_empty_section_is_no_devices(empty):
    assert devices(empty) == []


def test_a_windows_file_gives_the_same_devices(tmp_path):
    path = tmp_path / "configuration.yaml"
    text = f"tm_leds:\r\n  host: garden.local\r\n  encryption_key: '{KEY} '\r\n"
    path.write_bytes(text.encode("utf-8-sig"))
    assert devices(load_yaml_dict(path)["tm_leds"]) == [("garden.local", 6053, KEY)]
