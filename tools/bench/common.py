"""What the benchmarks share: firmware built as for an ESP32, a bare client, and tables."""

import asyncio
import json
import re
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

from aioesphomeapi.client import APIClient
from aioesphomeapi.model import UserService

from tools.firmware import build

type Json = dict[str, Any]

# ESPHome optimises ESP32 firmware for size, and host firmware not at all.
OPTIMISE = "-Os"


def string(number: int, chipset: str, pixels: int, **keys: object) -> Json:
    """A light whose only effect is ESPHome's rainbow, which draws every pixel of every frame."""
    pin = {} if chipset == "TM512BCE" else {"pin": number}
    return {
        "platform": "tm_leds",
        "id": f"s{number}",
        "name": f"S{number}",
        "chipset": chipset,
        "num_leds": pixels,
        "effects": [{"addressable_rainbow": {}}],
        **pin,
        **keys,
    }


def program(lights: Sequence[Json], **sections: Any) -> Path:
    esphome = {"build_flags": [OPTIMISE], **sections.pop("esphome", {})}
    # JSON is YAML too.
    return build(json.dumps({"esphome": esphome, "light": lights, **sections}))


class Link:
    """Sends the requests of docs/protocol.md."""

    def __init__(self, api: APIClient, action: UserService) -> None:
        self.api = api
        self._action = action

    async def request(self, text: str) -> Json:
        answer = await self.api.execute_service(
            self._action, {"request": text}, return_response=False
        )
        if answer is None or not answer.success:
            raise RuntimeError(f"'{text}' was refused: {answer}")
        reply: Json = json.loads(answer.error_message)
        return reply

    async def animate(self, index: int, on: bool = True) -> None:
        await self.request(f"light string={index} " + ("on=1 effect=1" if on else "on=0"))

    async def frames(self) -> dict[int, int]:
        """How many new frames each string has sent."""
        reply = await self.request("watch revision=0")
        return {status["string"]: status["frames"] for status in reply["strings"]}

    async def frame_rates(self, seconds: float) -> dict[int, float]:
        before, start = await self.frames(), time.monotonic()
        await asyncio.sleep(seconds)
        after, end = await self.frames(), time.monotonic()
        return {index: (after[index] - before[index]) / (end - start) for index in after}


@asynccontextmanager
async def link_to(port: int) -> AsyncIterator[Link]:
    api = APIClient("127.0.0.1", port, None)
    await api.connect(login=True)
    try:
        _, actions = await api.list_entities_services()
        yield Link(api, next(action for action in actions if action.name == "tm_leds"))
    finally:
        await api.disconnect(force=True)


def first_bits(trace: Path) -> list[tuple[int, bool]]:
    """When each frame of a one-pixel TM1934 began, and whether its first bit was a 1."""
    text = trace.read_text()
    start_ns = int(re.findall(r"start_ns (\d+)", text)[0])
    pulses = re.findall(r"#(\d+)\n1!\n#(\d+)\n0!", text)[::24]
    return [(start_ns + int(rise), int(fall) - int(rise) > 500) for rise, fall in pulses]


def heading(title: str, *columns: str) -> None:
    """Start a Markdown table, ready for docs/performance.md."""
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
