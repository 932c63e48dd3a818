"""The integration in a real Home Assistant process: latency, set-up, and the card's preview."""

import asyncio
import random
import statistics
import time
from pathlib import Path

from tools.demo_client import Client, connect
from tools.demo_server import Server
from tools.firmware import Device

from .common import first_bits, heading, link_to, program, row, string
from .server import add_entry, lights_of, probe, probed_server

COMMANDS = 200
SETUPS = 5
PREVIEW_SECONDS = 10


async def latency(folder: Path) -> None:
    columns = ("Light", "Median, ms", "Quartiles, ms")
    heading("From the action's call to the first changed bit", *columns)
    built = program([string(0, "TM1934", 1)])
    with Device(built, folder, trace=True) as device, Server(folder / "config") as server:
        async with connect(server.url) as client:
            lights = {}
            for domain in ("tm_leds", "esphome"):
                await add_entry(client, domain, device.port)
                lights[domain] = (await lights_of(client, domain))[0]
            calls = []
            for number in range(2 * COMMANDS):
                # Each light sends both colours, at no fixed time in the firmware's loop.
                domain, red = list(lights)[number // 2 % 2], number % 2 == 0
                await asyncio.sleep(random.uniform(0.03, 0.06))
                calls.append((domain, time.monotonic_ns(), red))
                color = [255, 0, 0] if red else [0, 0, 255]
                await client.call("light.turn_on", lights[domain], rgb_color=color, transition=0)
            await asyncio.sleep(0.2)
            frames = first_bits(device.trace("s0"))
    for domain in lights:
        delays_ms = [
            (next(time for time, bit in frames if time > called and bit == red) - called) / 1e6
            for each, called, red in calls
            if each == domain
        ]
        low, median, high = statistics.quantiles(delays_ms)
        row(domain, f"{median:.2f}", f"{low:.2f} to {high:.2f}")


async def setup(folder: Path) -> None:
    columns = ("Strings", "Set-up, ms", "For each, ms", "Memory, kB", "For each, kB")
    heading("Adding one device to Home Assistant", *columns)
    with probed_server(folder / "config") as server:
        async with connect(server.url) as client:
            for count in (1, 10, 100):
                lights = [string(n, "TM1829", 50, supply_voltage="12V") for n in range(count)]
                with Device(program(lights), folder / str(count)) as device:
                    times_ms = []
                    # The last round is for memory, whose tracing is slow.
                    for traced in [False] * SETUPS + [True]:
                        await probe(client, "memory", trace=traced)
                        start = time.monotonic()
                        entry = await add_entry(client, "tm_leds", device.port)
                        times_ms.append(1000 * (time.monotonic() - start))
                        if len(await lights_of(client, "tm_leds")) != count:
                            raise RuntimeError("The set-up returned before its lights existed.")
                        kilobytes = await probe(client, "memory", trace=False) / 1000
                        await client.rest("DELETE", f"/api/config/config_entries/entry/{entry}")
                ms = statistics.median(times_ms[:SETUPS])
                each_kb = kilobytes / count
                row(count, f"{ms:.0f}", f"{ms / count:.1f}", f"{kilobytes:.0f}", f"{each_kb:.0f}")


async def _view(client: Client, light: str, seen: list[object]) -> None:
    number, events = await client.subscribe("tm_leds/preview/subscribe", entity_id=light)
    try:
        while True:
            if "frame" in (event := await events.get()):
                seen.append(event)
                await client.send("tm_leds/preview/ack", subscription=number)
    finally:
        await client.send("unsubscribe_events", subscription=number)


async def preview(folder: Path) -> None:
    columns = ("Pixels", "Frames/s unseen", "With a viewer", "Cost", "Pictures/s")
    heading("What the card's picture costs a TM1829 at high speed", *columns)
    sizes = (500, 2048)
    built = program([string(n, "TM1829", size, speed="high") for n, size in enumerate(sizes)])
    with Device(built, folder) as device, Server(folder / "config") as server:
        async with connect(server.url) as client, link_to(device.port) as link:
            await add_entry(client, "tm_leds", device.port)
            for index, light in enumerate(sorted(await lights_of(client, "tm_leds"))):
                await link.animate(index)
                unseen, viewed = [], []
                seen: list[object] = []
                for _ in range(2):
                    unseen.append((await link.frame_rates(PREVIEW_SECONDS))[index])
                    viewer = asyncio.create_task(_view(client, light, seen))
                    viewed.append((await link.frame_rates(PREVIEW_SECONDS))[index])
                    viewer.cancel()
                    await asyncio.wait([viewer])
                await link.animate(index, on=False)
                without, with_viewer = statistics.mean(unseen), statistics.mean(viewed)
                row(
                    sizes[index],
                    f"{without:.1f}",
                    f"{with_viewer:.1f}",
                    f"{100 * (1 - with_viewer / without):.1f} %",
                    f"{len(seen) / (2 * PREVIEW_SECONDS):.1f}",
                )
