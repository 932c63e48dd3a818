"""What many zones, and many saved looks, cost a real Home Assistant."""

import asyncio
import json
import random
import statistics
from collections.abc import AsyncIterator, Awaitable
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path

from tools import released
from tools.demo_client import Client, connect
from tools.demo_server import INTEGRATION
from tools.firmware import Device

from .common import heading, program, row, string
from .server import add_entry, lights_of, probe, probed_server

ZONES_A_STRING = 20
CALLS = 15
# Long enough for the statuses that follow a command, its frame rate among them.
AFTERMATH_S = 0.5
PICTURES = 250
PICTURE_PIXELS = 8000
# Longer than any store puts off a write.
STORES_S = 12


def _write_zones(config: Path, strings: int) -> None:
    """Adding them one by one would take minutes."""
    path = config / ".storage/core.config_entries"
    stored = json.loads(path.read_text())
    (entry,) = (each for each in stored["data"]["entries"] if each["domain"] == "tm_leds")
    for number in range(strings * ZONES_A_STRING):
        index, start = divmod(number, ZONES_A_STRING)
        data = {"id": number + 1, "string": f"0/S{index}", "start": start, "count": 1}
        entry["subentries"].append(
            {
                "data": data | {"reversed": False},
                "subentry_id": f"zone{number}",
                "subentry_type": "zone",
                "title": f"Zone {number}",
                "unique_id": str(number + 1),
            }
        )
    path.write_text(json.dumps(stored))


@asynccontextmanager
async def _zoned_home(
    folder: Path, strings: int, integration: Path
) -> AsyncIterator[tuple[str, list[str]]]:
    keys = {"max_zones": ZONES_A_STRING, "effects": []}
    built = program([string(n, "TM1934", ZONES_A_STRING, **keys) for n in range(strings)])
    server = probed_server(folder / "config", integration)
    with Device(built, folder) as device:
        with server:
            async with connect(server.url) as client:
                await add_entry(client, "tm_leds", device.port)
        _write_zones(server.folder, strings)
        with server:
            async with connect(server.url) as client:
                lights = [f"light.zone_{number}" for number in range(strings * ZONES_A_STRING)]
                # The strings are given their zones in the order of their names.
                last = int(max(map(str, range(strings))))
                await client.wait_for_state(lights[last * ZONES_A_STRING], "on", "off")
            yield server.url, lights


async def _turn_on_s(client: Client, lights: list[str], number: int) -> float:
    before_s = await probe(client, "processor")
    await client.call("light.turn_on", lights, rgb_color=[255, number, 0], transition=0)
    await asyncio.sleep(AFTERMATH_S)
    return await probe(client, "processor") - before_s


async def zones(folder: Path) -> None:
    columns = ("Integration", "Zones", "Processor time, ms", "Quartiles, ms", "Beside 140 now")
    heading("One light.turn_on for every zone", *columns)
    earlier = released.tree(released.SECOND) / "custom_components/tm_leds"
    cases = [("This one", 7, INTEGRATION), ("0.2", 7, earlier), ("This one", 70, INTEGRATION)]
    async with AsyncExitStack() as stack:
        started = [
            await stack.enter_async_context(_zoned_home(folder / str(n), strings, integration))
            for n, (_, strings, integration) in enumerate(cases)
        ]
        # Starting a home blocks, for longer than another waits for its client's heartbeat.
        homes = [(await stack.enter_async_context(connect(url)), lights) for url, lights in started]
        await asyncio.sleep(STORES_S)
        # They take turns, so that the machine's moods fall on all alike.
        rounds = [[await _turn_on_s(*home, number) for home in homes] for number in range(CALLS)]
    quartiles = [statistics.quantiles(1000 * s for s in each) for each in zip(*rounds, strict=True)]
    for (name, strings, _), (low, median, high) in zip(cases, quartiles, strict=True):
        spread, share = f"{low:.0f} to {high:.0f}", f"{median / quartiles[0][1]:.1f} ×"
        row(name, strings * ZONES_A_STRING, f"{median:.0f}", spread, share)


async def _paint(client: Client, light: str) -> None:
    colors = [list(random.randbytes(3)) for _ in range(PICTURE_PIXELS)]
    await client.call("tm_leds.set_pixels", light, colors=colors)


async def library(folder: Path) -> None:
    title = f"With {PICTURES} saved pictures of {PICTURE_PIXELS} pixels"
    heading(title, "Step", "Longest block of the event loop, ms")
    built = program([string(n, "TM1934", PICTURE_PIXELS // (n + 1)) for n in range(2)])
    with Device(built, folder) as device, probed_server(folder / "config") as server:
        async with connect(server.url) as client:
            entry = await add_entry(client, "tm_leds", device.port)
            light, shorter = sorted(await lights_of(client, "tm_leds"))
            for number in range(PICTURES):
                await _paint(client, light)
                await client.call("tm_leds.save_look", light, name=f"Picture {number}")
            await probe(client, "longest_block", start=True)

            async def measure(name: str, step: Awaitable[object]) -> None:
                await probe(client, "longest_block")
                await step
                await asyncio.sleep(STORES_S)
                row(name, f"{1000 * await probe(client, 'longest_block'):.0f}")

            await measure("Painting one", _paint(client, light))
            await measure("Saving it", client.call("tm_leds.save_look", light, name="Another"))
            await measure(
                "Recalling one on two lights",
                client.call("light.turn_on", [light, shorter], effect="Picture 7", transition=1),
            )
            listing = client.send("tm_leds/look/list", entity_ids=[light])
            await measure("Listing them for the card", listing)
            reload = f"/api/config/config_entries/entry/{entry}/reload"
            await measure("Reloading the device", client.rest("POST", reload))
