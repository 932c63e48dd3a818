"""Lets minutes pass in seconds, for firmware and for the event loop alike."""

import asyncio
import subprocess
from pathlib import Path

import numpy as np

SHIM = Path(__file__).parent.parent / "firmware/shims/step_clock.c"


class Clock:
    """Both clocks run as ever, and `run` puts them forward.

    clock = Clock(tmp_path, monkeypatch)
    rig = await boot(**clock.options())
    await clock.run(rig, 180)
    """

    def __init__(self, folder: Path, monkeypatch):
        library, shift = folder / "step_clock.so", folder / "clock"
        subprocess.run(["gcc", "-shared", "-fPIC", "-O1", "-o", library, SHIM], check=True)
        self._shift_ns = np.memmap(shift, np.int64, "w+", shape=1)
        self._env = {"LD_PRELOAD": str(library), "CLOCK_FILE": str(shift)}
        loop = asyncio.get_running_loop()
        self._real = loop.time
        monkeypatch.setattr(loop, "time", self.now)

    def options(self, **env):
        """For `boot`. The chip models would take each step for a gap on the wire."""
        return {"trace": False, "env": self._env | env}

    def now(self) -> float:
        return self._real() + int(self._shift_ns[0]) / 1e9

    async def run(self, rig, seconds, *, step_s=0.17, each=lambda: None):
        """The default step is out of step with the effects and with the device's reports."""
        end = self.now() + seconds
        while self.now() < end:
            self._shift_ns[0] += round(step_s * 1e9)
            each()
            # Each answer proves a pass of the firmware's loop, and gives ours some turns.
            for _ in range(2):
                await rig.client.request("hello")
