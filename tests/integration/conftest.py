"""Fixtures that put Home Assistant in front of real host firmware."""

import logging
import re

import pytest
from aioesphomeapi import reconnect_logic
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.tm_leds.client import lane
from custom_components.tm_leds.device import controller
from tests.harness import eventually

from .combined import line as line
from .combined import pair as pair
from .home import move_in as move_in
from .link import MAC, Link
from .support import BOTTOM, TOP, add_zone, lights, set_up


@pytest.fixture
def hass(hass, enable_custom_integrations, socket_enabled, monkeypatch, caplog):
    """Home Assistant, with short waits between connections and a log that must stay clean."""
    monkeypatch.setattr(reconnect_logic, "EXPECTED_DISCONNECT_COOLDOWN", 0.05)
    monkeypatch.setattr(reconnect_logic, "MAXIMUM_BACKOFF", 1)
    # Set-up goes on as soon as the device answers, however busy the machine.
    monkeypatch.setattr(controller, "KNOWN_DEVICE_WAIT_S", 60)
    logging.getLogger("aioesphomeapi").setLevel(logging.INFO)
    yield hass
    for record in caplog.get_records("call"):
        text = caplog.handler.format(record)
        if record.levelno >= logging.WARNING and "tm_leds" in text:
            assert not re.search("Traceback|Detected|deprecated", text), text


@pytest.fixture
def impatient(monkeypatch):
    """Gives up on a silent device in seconds."""
    monkeypatch.setattr(lane, "ANSWER_TIMEOUT_S", 2.0)


@pytest.fixture
def rig(run_firmware):
    """The standard firmware: Eaves (TM1829), Stairs (TM1934) and Facade (TM512BCE)."""
    return run_firmware()


@pytest.fixture
async def make_link(socket_enabled):
    links = []

    async def make(rig, **options):
        links.append(link := Link(rig.device.port, **options))
        await link.plug()
        return link

    yield make
    for link in links:
        await link.unplug()


@pytest.fixture
async def link(rig, make_link):
    return await make_link(rig)


@pytest.fixture
async def entry(hass, rig):
    """A loaded entry that talks straight to the standard firmware."""
    return await set_up(hass, rig.device.port)


@pytest.fixture
async def linked(hass, link):
    """A loaded entry that talks to the standard firmware through `link`."""
    return await set_up(hass, link.port)


@pytest.fixture
async def zones(hass, linked):
    """Stairs with Bottom on pixels 0 to 4 and Top, reversed, on 15 to 19."""
    return {
        BOTTOM: await add_zone(hass, linked, "Bottom", 0, 5),
        TOP: await add_zone(hass, linked, "Top", 15, 5, reversed=True),
    }


@pytest.fixture
async def add_esphome(hass, mock_async_zeroconf, mock_bluetooth):
    """Adds the firmware at a port to core's real ESPHome integration."""
    assert await async_setup_component(hass, "homeassistant", {})
    assert await async_setup_component(hass, "zeroconf", {})

    async def add(port, key=""):
        data = {"host": "127.0.0.1", "port": port, "password": "", "noise_psk": key}
        entry = MockConfigEntry(domain="esphome", title="Garden *1*", unique_id=MAC, data=data)
        entry.add_to_hass(hass)
        assert await hass.config_entries.async_setup(entry.entry_id)
        await eventually(lambda: lights(hass, "esphome"))
        await hass.async_block_till_done()
        return entry

    return add
