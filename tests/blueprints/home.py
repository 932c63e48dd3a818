"""What happens in a home around an automation: time passes, and things go away and come back."""

import asyncio
import heapq
from datetime import datetime, timedelta

import numpy as np
from homeassistant.components import persistent_notification
from homeassistant.const import EVENT_HOMEASSISTANT_STARTED, STATE_UNAVAILABLE
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from homeassistant.util.yaml import save_yaml

from custom_components.tm_leds.client import Span
from tests.harness import eventually
from tests.integration.support import BLACK, STAIRS, becomes, call
from tools.firmware import ROOT

FOLDER = ROOT / "blueprints/automation/tm_leds"
AUTOMATION = "automation.under_test"
GAMMA = 2.8


def on_wire(colors, percent=100):
    """Return the bytes that a TM1934 holds for colours at a brightness."""
    return np.round(255 * (np.array(colors) / 255 * percent / 100) ** GAMMA)


def automation(name, inputs, alias="Under test"):
    use = {"path": f"tm_leds/{name}.yaml", "input": inputs}
    return {"id": alias, "alias": alias, "use_blueprint": use}


def notes(hass):
    found = persistent_notification._async_get_or_create_notifications(hass).values()
    return " ".join(each["message"] for each in found)


def _is_home_assistants(timer):
    callback = getattr(timer._callback, "__self__", timer._callback)
    module = getattr(callback, "__module__", "")
    return module in ("homeassistant.helpers.event", "homeassistant.helpers.script")


class Home:
    """`wire` is the string "Stairs": 20 pixels of TM1934."""

    def __init__(self, hass, rig, link, entry, calendar):
        self.hass = hass
        self.rig = rig
        self.link = link
        self.wire = rig["stairs"]
        self._entry = entry
        self._calendar = calendar
        self._link_fails = False
        self.lost_commands = 0

    async def automate(self, name, **inputs):
        """Save an automation made from a blueprint, as the editor does. A second call edits it."""
        config = {"automation": [automation(name, inputs)]}
        save_yaml(self.hass.config.path("configuration.yaml"), config)
        assert await async_setup_component(self.hass, "automation", {})
        await self.hass.services.async_call("automation", "reload", blocking=True)
        assert self.hass.states.get(AUTOMATION).state == "on"
        await self.settle()

    async def stop_automation(self):
        if self.hass.states.get(AUTOMATION):
            await self.settle()
            await call(self.hass, "automation.turn_off", AUTOMATION)

    async def run_by_hand(self):
        await self.hass.services.async_call("automation", "trigger", {"entity_id": AUTOMATION})
        await self.settle()

    async def add_zone(self, name, start, count):
        await self._entry.runtime_data.zones.async_add(name, "0/Stairs", Span(start, count))
        await becomes(self.hass, entity_id := f"light.{name}")
        return entity_id

    async def set(self, entity_id, state, **attributes):
        self.hass.states.async_set(entity_id, state, attributes)
        await self.settle()

    @property
    def commands(self):
        """The requests so far that change what a light shows."""
        verbs = ("light", "gradient", "progress", "overlay")
        return [request for request in self.link.requests if request.startswith(verbs)]

    async def settle(self):
        """Return once the automation has nothing to do but wait.

        A command is answered in its turn, so one of ours with none of the automation's since our
        last one shows that it has none under way.
        """
        hub = getattr(self._entry, "runtime_data", None)
        while True:
            before = len(self.link.sent("pixels")) + len(self.commands)
            for _ in range(50):
                await asyncio.sleep(0)
            if not (hub and hub.session) or self._link_fails:
                return
            await hub.session.pixels("0/Stairs", None, 20)
            for _ in range(50):
                await asyncio.sleep(0)
            await hub.session.pixels("0/Stairs", None, 20)
            if len(self.link.sent("pixels")) + len(self.commands) == before + 2:
                return

    async def shows(self, colors, percent=100):
        """Wait until the chips hold these colours, give or take a step of brightness."""
        await self.settle()
        wanted = np.broadcast_to(on_wire(colors, percent), (20, 3))
        await self.wire.shows(wanted, within=np.ceil(wanted * 0.015))

    async def keeps(self, colors, percent=100):
        """Like `shows`, but not satisfied by a frame from before the commands so far."""
        await self.settle()
        await self.wire.record(0)
        await self.shows(colors, percent)
        # A slow fade to or from dark looks like no change at first.
        assert self.hass.states.get(STAIRS).state == ("on" if np.any(colors) else "off")

    async def stays_dark(self):
        await self.keeps(BLACK)

    async def time_is(self, text):
        """Go to a local date and time, or to a time of day within the next 24 hours."""
        now = dt_util.now()
        dated = text if "-" in text else f"{now.date()} {text}"
        then = datetime.fromisoformat(dated).replace(tzinfo=now.tzinfo)
        if then < now and dated != text:
            then += timedelta(days=1)
        # A time trigger fires at any moment within its second.
        await self.wait(seconds=then.timestamp() - now.timestamp() + 1)

    async def wait(self, **span):
        """Move Home Assistant's clock and timers on. Those of the link and device do not move."""
        delta = timedelta(**span)
        self._calendar.move_to(dt_util.utcnow() + delta)
        timers = self.hass.loop._scheduled
        for timer in filter(_is_home_assistants, timers):
            timer._when -= delta.total_seconds()
        heapq.heapify(timers)
        await self.settle()

    async def unplug(self):
        await self.link.unplug()
        await becomes(self.hass, STAIRS, STATE_UNAVAILABLE)
        await self.settle()

    async def plug(self):
        await self.link.plug()
        await becomes(self.hass, STAIRS)
        await self.settle()

    async def reboot_device(self):
        await self.unplug()
        await asyncio.to_thread(self.rig.device.stop)
        self.rig.check()
        self.rig.start()
        await self.plug()

    async def lose_next_command(self, cause):
        """Have the link fail under the command that awaiting `cause` leads to, and come back."""
        self._link_fails, self.link.truncate = True, "light"
        sent = len(self.commands)
        await cause
        await eventually(lambda: len(self.commands) > sent)
        await self.unplug()
        self._link_fails, self.link.truncate = False, None
        self.lost_commands += 1
        await self.plug()

    async def shut_down(self):
        """Lose what a restart of Home Assistant loses: runs, triggers and the connection."""
        await self.stop_automation()
        await self.hass.config_entries.async_unload(self._entry.entry_id)

    async def start_up(self):
        await self.hass.config_entries.async_setup(self._entry.entry_id)
        await becomes(self.hass, STAIRS)
        await call(self.hass, "automation.turn_on", AUTOMATION)
        self.hass.bus.async_fire(EVENT_HOMEASSISTANT_STARTED)
        await self.settle()

    async def restart(self):
        await self.shut_down()
        await self.start_up()
