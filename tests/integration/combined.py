"""Two devices with the `linear` firmware, for the tests of combined lights."""

from dataclasses import dataclass

import pytest
from homeassistant.helpers import entity_registry as er

from tests.harness import config

from .support import OTHER_MAC, ask, becomes, set_up, start_flow

LINE = "light.line"
# Each has 12 pixels, and the last is on the second device.
LEFT, MIDDLE, RIGHT = "light.tm_leds_tm1934", "light.tm_leds_no_zones", "light.tm_leds_tm1934_2"


@dataclass
class Pair:
    rigs: list
    links: list
    entries: list

    @property
    def wires(self):
        """Those of LEFT, MIDDLE and RIGHT."""
        return self.rigs[0]["tm1934"], self.rigs[0]["no_zones"], self.rigs[1]["tm1934"]

    async def shows(self, *colors):
        for wire, own in zip(self.wires, colors, strict=True):
            await wire.shows(own)


@pytest.fixture
async def pair(hass, run_firmware, make_link):
    rigs = [run_firmware(config("linear")) for _ in range(2)]
    links = [await make_link(rigs[0]), await make_link(rigs[1], mac=OTHER_MAC)]
    first = await set_up(hass, links[0].port)
    second = await start_flow(hass, "import", {"host": "127.0.0.1", "port": links[1].port})
    await becomes(hass, RIGHT, "off")
    return Pair(rigs, links, [first, second["result"]])


@pytest.fixture
async def line(hass, pair):
    """The config entry of LINE, which has LEFT, MIDDLE and, reversed, RIGHT."""
    await combine(hass, [LEFT, MIDDLE, {"entity_id": RIGHT, "reversed": True}])
    return entry_of(hass, LINE)


async def combine(hass, lights, name="Line", context=None, **data):
    response = await ask(hass, "combine", context, name=name, lights=lights, **data)
    await hass.async_block_till_done()
    return response["entity_id"]


def entry_of(hass, entity_id):
    entity = er.async_get(hass).async_get(entity_id)
    return hass.config_entries.async_get_entry(entity.config_entry_id)
