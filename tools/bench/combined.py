"""How far apart the members of a combined light start a change, over links with jitter."""

import asyncio
import random
import statistics
import time
from contextlib import AsyncExitStack, suppress
from functools import partial
from pathlib import Path

from tools.demo_client import Client, connect
from tools.demo_server import Server
from tools.firmware import Device

from .common import first_bits, heading, program, row, string
from .server import add_entry, lights_of

COMMANDS = 100
JITTER_S = 0.03
MOST_APART_MS = 20
MOST_WAIT_MS = 100
# For the shared clock to be set over such a link.
SETTLE_S = 5


async def _pump(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    """What is sent is late by its own chance, but never overtakes."""
    loop, due = asyncio.get_running_loop(), 0.0
    with suppress(OSError):
        while data := await reader.read(65536):
            due = max(due + 1e-6, loop.time() + random.uniform(0, JITTER_S))
            loop.call_at(due, writer.write, data)
    writer.close()


async def _relay(port: int, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    device_reader, device_writer = await asyncio.open_connection("127.0.0.1", port)
    await asyncio.gather(_pump(reader, device_writer), _pump(device_reader, writer))


async def _delays_ms(client: Client, light: str, traces: list[Path]) -> list[list[float]]:
    """For each command, how long after its call each string changed."""
    calls = []
    for number in range(COMMANDS):
        await asyncio.sleep(random.uniform(0.03, 0.06))
        calls.append((time.monotonic_ns(), red := number % 2 == 0))
        color = [255, 0, 0] if red else [0, 0, 255]
        await client.call("light.turn_on", light, rgb_color=color, transition=0)
    await asyncio.sleep(0.2)
    strings = list(map(first_bits, traces))
    return [
        [(next(t for t, bit in own if t > called and bit == red) - called) / 1e6 for own in strings]
        for called, red in calls
    ]


async def run(folder: Path) -> None:
    async with AsyncExitStack() as stack:
        server = stack.enter_context(Server(folder / "config"))
        devices, relays = [], []
        for number in range(2):
            lights = [string(2 * number + each, "TM1934", 1) for each in range(2)]
            built = program(lights, host={"mac_address": f"06:00:00:00:00:0{number}"})
            devices.append(device := Device(built, folder / str(number), trace=True))
            stack.enter_context(device)
            relays.append(await asyncio.start_server(partial(_relay, device.port), "127.0.0.1", 0))
            stack.callback(relays[-1].close)
        client = await stack.enter_async_context(connect(server.url))
        for relay in relays:
            await add_entry(client, "tm_leds", relay.sockets[0].getsockname()[1])
        entity_ids = sorted(await lights_of(client, "tm_leds"))
        await asyncio.sleep(SETTLE_S)

        columns = ("Median wait, ms", "Longest wait, ms", "Median apart, ms", "Most apart, ms")
        heading(f"Two members, over links with {JITTER_S * 1000:.0f} ms of jitter", "On", *columns)
        for name, members in (("One device", (0, 1)), ("Two devices", (0, 2))):
            data = {"name": "Both", "lights": [entity_ids[each] for each in members]}
            await client.send(
                "call_service", domain="tm_leds", service="combine", service_data=data
            )
            traces = [devices[each // 2].trace(f"s{each}") for each in members]
            delays = await _delays_ms(client, "light.both", traces)
            waits, apart = list(map(max, delays)), [max(x) - min(x) for x in delays]
            figures = statistics.median(waits), max(waits), statistics.median(apart), max(apart)
            row(name, *(f"{figure:.1f}" for figure in figures))
            if max(apart) > MOST_APART_MS or max(waits) > MOST_WAIT_MS:
                raise SystemExit("\nMissed: the members wait too long, or start too far apart")
