"""A running device with chip models on its pins and, if wanted, a client."""

import asyncio
from pathlib import Path

import numpy as np

from tests.models import TM1829
from tools.firmware import Device

from .client import Client
from .config import Light, lights, program
from .looks import set_text
from .wire import Wire


class String(Wire):
    """A wire, and the requests for its light: `await string.light(on=1, color=(255, 0, 0))`.

    In every test, any state that passes the YAML's `max_current` or `current_budget` fails it.
    """

    def __init__(self, rig, light: Light):
        super().__init__(rig.device.trace(light.id), light.chips())
        self.config = light
        self.name = light.name
        self.index = None
        self._rig = rig

    def clamped(self, colours) -> np.ndarray:
        """Return the nearest to `colours` that the chips can hold, with a row for each pixel."""
        levels = np.broadcast_to(colours, (self.chips.pixels, 3)).copy()
        if isinstance(self.chips, TM1829):
            levels[self.chips.is_first_output & (levels == 255)] = 254
        return levels

    async def displays(self, colours, **options):
        """Like `shows`, for any chip: a TM1829's first output need only reach 254."""
        return await self.shows(self.clamped(colours), **options)

    def _verify(self, state):
        where = f"{self.config.id} at {state.time_ns} ns"
        if state.sets_current:
            marks = b"\xff" * self.chips.pixels
            assert state.frame.data[::3] == marks, f"{where}: a pixel reads as a current packet"
            assert (state.current_ma == state.current_ma[0]).all(), f"{where}: currents differ"
            assert self.config.allows(state.current_ma[0]), f"{where}: past max_current: {state}"
        # Chips that lost power alone run at a current that the firmware cannot know.
        if not np.isnan(state.current_ma[0, 0]):
            assert state.draw_ma <= self.config.budget_ma + 1e-6, f"{where}: over budget: {state}"

    async def request(self, verb, **fields):
        return await self._rig.client.request(verb, string=self.index, **fields)

    async def light(self, **fields):
        """Send `light`, on unless told otherwise. `effect` may be a name."""
        return await self.request("light", **{"on": 1} | self._numbered(fields))

    async def play(self, **fields):
        return await self.request("play", **self._numbered(fields))

    def _numbered(self, fields):
        if isinstance(fields.get("effect"), str):
            fields["effect"] = self.effects.index(fields["effect"]) + 1
        return fields

    async def set(self, *entries, shared=""):
        return await self._rig.client.send(set_text(self.index, entries, shared))

    async def status(self, **fields):
        """Ask for the status, reading on if the device splits its answer."""
        revision = 0
        while True:
            answer = await self._rig.client.request("watch", revision=revision, **fields)
            for status in answer["strings"]:
                if status["string"] == self.index:
                    return status
            revision = answer["revision"]

    @property
    def effects(self):
        return [name for name in self._rig.client.entities[self.name].effects if name != "None"]

    async def native(self, **fields):
        """Send ESPHome's own light command, as Home Assistant's ESPHome integration would."""
        await self._rig.native(self.name, **fields)

    async def settled(self):
        """Return the state once the commands so far, if they take no time, have been sent."""
        await self._rig.settle()
        return await self.until(lambda _: True)


class Rig:
    """`rig["eaves"]` is the `String` of the light with that id, and `rig.device` the process."""

    def __init__(self, text: str, folder: Path, *, trace=True, **options):
        self.device = Device(program(text), folder, trace=trace, **options)
        self.client = None
        self.strings = {}
        self._text = text
        self._wire_up()

    def __getitem__(self, light_id) -> String:
        return self.strings[light_id]

    def start(self):
        self.device.start()
        self.check()

    def check(self):
        """Run what is new in every trace through its model, which raises if it is not legal."""
        for string in self.strings.values():
            _ = string.states

    def reflash(self, text: str):
        """Restart with other firmware and new strings. A client must connect again."""
        self.device.stop()
        self.check()
        self.device.program, self._text = program(text), text
        self._wire_up()
        self.start()

    async def connect(self):
        await self.disconnect()
        self.client = await Client(self.device.port).connect()
        keys = {entity.key: name for name, entity in self.client.entities.items()}
        by_name = {string.name: string for string in self.strings.values()}
        for index in range((await self.client.request("hello"))["strings"]):
            facts = await self.client.request("describe", string=index)
            by_name[keys.get(facts["key"])].index = index

    async def disconnect(self):
        if self.client:
            await self.client.close()
            self.client = None

    async def reboot(self, *, power_cut=False, text=None):
        """Restart in good order or after a power cut, with other YAML if given, and reconnect."""
        if power_cut:
            self.device.kill()
        await self.disconnect()
        if text:
            self.reflash(text)
        else:
            self.device.stop()
            self.check()
            self.start()
        await self.connect()

    async def native(self, name, **fields):
        self.client.api.light_command(self.client.entities[name].key, **fields)
        await self.client.request("hello")

    async def settle(self):
        """Let the firmware's loop run several times, with time for a short frame in between.

        Each answer proves a pass of the loop, which a plain sleep on a busy machine would not.
        """
        for _ in range(5):
            await asyncio.sleep(0.02)
            await self.client.request("hello")

    def close(self):
        try:
            self.device.kill()
            self.check()
        finally:
            self._unwire()
            self.device.delete_traces()

    def _unwire(self):
        for string in self.strings.values():
            string.close()

    def _wire_up(self):
        self._unwire()
        self.strings = {name: String(self, light) for name, light in lights(self._text).items()}
