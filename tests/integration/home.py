"""Home Assistant and one device on a clock that runs in steps."""

import time
from collections import defaultdict
from itertools import pairwise

import pytest
from homeassistant.core import callback

from custom_components.tm_leds.client import clock as shared_clock
from tests.harness import STANDARD
from tests.harness.clock import Clock
from tools import released

from .support import set_up

MINUTE_S = 60


class Home:
    """Home Assistant with one device, and the time of each change of a state."""

    def __init__(self, hass, clock, rig, entry):
        self.hass, self.clock, self.rig, self.entry = hass, clock, rig, entry
        self.changes = defaultdict(list)
        hass.bus.async_listen("state_changed", self._note)

    @callback
    def _note(self, event):
        self.changes[event.data["entity_id"]].append(self.clock.now())

    def value(self, entity_id):
        return float(self.hass.states.get(entity_id).state)

    async def run(self, seconds, **options):
        await self.clock.run(self.rig, seconds, **options)

    async def watch(self, seconds, **options):
        """Let the last command show, and then return the changes of so many seconds."""
        await self.run(5, **options)
        self.changes.clear()
        await self.run(seconds, **options)
        return self.changes


def once_a_minute(times):
    return all(later - earlier > MINUTE_S - 1 for earlier, later in pairwise(times))


@pytest.fixture
async def move_in(hass, boot, tmp_path, monkeypatch):
    clock = Clock(tmp_path, monkeypatch)
    # Otherwise the device would find the shared clock to have jumped, each minute.
    start_s = time.time() - clock.now()
    monkeypatch.setattr(shared_clock, "now_ms", lambda: (start_s + clock.now()) * 1000)

    async def make(text=STANDARD, commit=None, **env):
        rig = await boot(
            released.firmware(text, commit) if commit else text, **clock.options(**env)
        )
        return Home(hass, clock, rig, await set_up(hass, rig.device.port))

    return make
