"""The card's drawing. The browser is driven from the tests' environment, which has Playwright."""

import asyncio
from pathlib import Path

from tools.demo_client import connect
from tools.demo_server import OLDEST, Server
from tools.firmware import ROOT, Device

from .common import heading, program, string

PIXELS = 2048


async def run(folder: Path) -> None:
    columns = ("View", "Drawings/s", "Repaints/s", "Longest gap, ms", "Main thread busy")
    heading(f"{PIXELS} moving pixels in Chromium, throttled four times, with no GPU", *columns)
    light = string(0, "TM1829", PIXELS, speed="high", max_refresh_rate="40ms")
    with Device(program([light]), folder) as device:
        yaml = f"recorder:\ntm_leds:\n  - host: 127.0.0.1\n    port: {device.port}\n"
        server = Server(folder / "config", yaml)
        (server.folder / "www").symlink_to(ROOT / "demo/homeassistant/www")
        with server:
            async with connect(server.url) as client:
                await client.wait_for_state(entity_id := "light.tm_leds_s0", "off")
                await client.call("light.turn_on", entity_id, effect="Rainbow")
            browser = await asyncio.create_subprocess_exec(
                OLDEST, "-m", "tools.demo_browser_bench", server.url, entity_id
            )
            if await browser.wait():
                raise RuntimeError("The browser did not measure the card.")
