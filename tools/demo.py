"""The demo: host firmware with strings of each chip, and Home Assistant showing them.

    with Demo(folder) as demo:
        ...  # demo.server.url opens on the dashboard, and demo.device is the firmware.

Every call blocks, and runs its own event loop; from a coroutine, use `asyncio.to_thread`.
"""

import argparse
import asyncio
import os
import shutil
import signal
import socket
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Self

from homeassistant.util.yaml import load_yaml_dict

from tools.demo_client import Client, Json, RefusedError, connect
from tools.demo_server import Server, ServerError
from tools.firmware import ROOT, Device, FirmwareError, build, free_port

FILES = ROOT / "demo"
DEFAULT_PORT = 8123
DASHBOARD = "tm-leds"

STRINGS = ("light.house_eaves", "light.house_stairs", "light.house_facade")
LAID_OUT = ("light.house_fence", "light.house_sign")
ZONES = (
    {"name": "Porch", "start": 0, "count": 50},
    {"name": "Gable", "start": 50, "count": 75},
    {"name": "Garage", "start": 125, "count": 25, "reversed": True},
)
# In the order of the paths in dashboard.yaml.
JOINED = ("light.house_eaves", "light.house_facade", "light.house_stairs")
COMBINED_NAME, COMBINED = "Whole house", "light.whole_house"
# The width of www/house.svg over its height.
PHOTO_ASPECT = 2
LOOKS: dict[str, Json] = {
    "Christmas Eve": {"effect": "Fairy Lights", "palette": "Classic Bulbs"},
    "Candy Stripes": {"effect": "Chase", "palette": "Candy Cane", "size": 4, "spacing": 0},
    "Carnival": {"effect": "Flow", "palette": "Holi", "size": 22, "direction": "outward"},
}
PLAYLIST = "December"


def device_yaml() -> str:
    """Return the demo's firmware configuration, as `tools.firmware.build` takes it."""
    text = (FILES / "device.yaml").read_text()
    return text.replace("loopback.h", str(FILES / "loopback.h"))


async def start_effects(client: Client) -> None:
    """Run the playlist that the demo opens with along all of its strings."""
    await client.call("tm_leds.play", COMBINED, effect=PLAYLIST, brightness=255)


async def combine(client: Client, card: Json) -> None:
    """Make the combined light, as the button on this card would."""
    traced = {"paths": card["paths"], "center": card["center"], "aspect": PHOTO_ASPECT}
    data = {"name": COMBINED_NAME, "lights": JOINED, **traced}
    await client.send("call_service", domain="tm_leds", service="combine", service_data=data)


async def furnish(client: Client) -> None:
    """Make the zones, the looks, the combined light and the dashboards, and start the effect."""
    for entity_id in (*STRINGS, *LAID_OUT):
        await client.wait_for_state(entity_id, "on", "off")
    for zone in ZONES:
        await client.send("tm_leds/zone/save", entity_id=STRINGS[0], **zone)
    config = load_yaml_dict(FILES / "dashboard.yaml")
    await combine(client, config["views"][0]["sections"][0]["cards"][0])
    for name, look in LOOKS.items():
        await client.call("tm_leds.play", COMBINED, **look)
        await client.call("tm_leds.save_look", COMBINED, name=name)
    playlist = {"name": PLAYLIST, "looks": list(reversed(LOOKS)), "each": 30}
    await client.send(
        "call_service", domain="tm_leds", service="save_playlist", service_data=playlist
    )
    await start_effects(client)
    await client.call("tm_leds.play", LAID_OUT[0], effect="Rainbow")
    await client.call("tm_leds.play", LAID_OUT[1], effect="Rainbow", direction="around")

    sensors = [entity_id.replace("light.", "sensor.") for entity_id in STRINGS]
    await client.send(
        "energy/save_prefs",
        device_consumption=[
            {"stat_consumption": f"{sensor}_energy", "stat_rate": f"{sensor}_power"}
            for sensor in sensors
        ],
    )

    # A stored dashboard, unlike one in YAML, can be edited in the browser.
    await client.send(
        "lovelace/dashboards/create",
        url_path=DASHBOARD,
        title="TM LEDs",
        icon="mdi:led-strip-variant",
    )
    await client.send("lovelace/config/save", url_path=DASHBOARD, config=config)
    await client.send("frontend/set_system_data", key="core", value={"default_panel": DASHBOARD})


class Demo:
    """Keeps its files in `folder`, which must be empty. As a context manager it runs."""

    device: Device
    server: Server

    def __init__(
        self,
        folder: Path,
        *,
        port: int | None = None,
        trace: bool = False,
        say: Callable[[str], None] = lambda _: None,
    ) -> None:
        self._folder = folder
        self._port = port
        self._trace = trace
        self._say = say
        self._running = ExitStack()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            self._say("Building the firmware (a minute or two, the first time)")
            self.device = Device(build(device_yaml()), self._folder / "device", trace=self._trace)
            stack.callback(self.device.kill)
            self.device.start()

            self._say("Starting Home Assistant")
            self.server = stack.enter_context(self._configure(self._folder / "homeassistant"))

            self._say("Making the zones and the dashboard")
            asyncio.run(self._furnish())
            self._running = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._running.close()

    def _configure(self, folder: Path) -> Server:
        shutil.copytree(FILES / "homeassistant", folder)
        shutil.copytree(ROOT / "blueprints", folder / "blueprints")
        text = (folder / "configuration.yaml").read_text()
        text += f"tm_leds:\n  - host: 127.0.0.1\n    port: {self.device.port}\n"
        return Server(folder, text, port=self._port)

    async def _furnish(self) -> None:
        try:
            async with connect(self.server.url) as client:
                await furnish(client)
        except (RefusedError, TimeoutError) as err:
            log = self.server.log()[-4000:]
            raise ServerError(f"The demo was not set up: {err}\n{log}") from err


def _say(text: str) -> None:
    print(f"==> {text}", file=sys.stderr, flush=True)


def _port_number(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 65536):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 1 to 65535")
    return int(text)


def _choose_port(asked: int | None) -> int:
    port = asked or DEFAULT_PORT
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError as err:
        if asked:
            reason = os.strerror(err.errno or 0)
            sys.exit(f"script/demo: cannot use port {port}: {reason}. Give another with --port.")
        _say(f"Port {port} is in use; taking another")
        return free_port()
    return port


def _interrupt(*_: object) -> None:
    raise KeyboardInterrupt


def _run(folder: Path, port: int, trace: bool) -> None:
    with Demo(folder, port=port, trace=trace, say=_say) as demo:
        print(f"\nThe demo is at {demo.server.url}\n", flush=True)
        if trace:
            print(f"The pins' traces grow by some megabytes a second in {demo.device.traces}")
        print(f"Ctrl-C stops it, and deletes its files in {folder}", flush=True)
        try:
            while True:
                time.sleep(0.5)
                demo.server.keep_running()
                if not demo.device.running:
                    raise FirmwareError(f"The firmware stopped:\n{demo.device.log()[-4000:]}")
        except KeyboardInterrupt:
            _say("Stopping")


def main() -> None:
    parser = argparse.ArgumentParser(
        "script/demo", description="Runs the firmware and Home Assistant, with no hardware."
    )
    parser.add_argument("--port", type=_port_number, help=f"default: {DEFAULT_PORT}, if it is free")
    parser.add_argument("--trace", action="store_true", help="write each pin's levels as VCD")
    arguments = parser.parse_args()
    port = _choose_port(arguments.port)
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, _interrupt)
    try:
        with tempfile.TemporaryDirectory(prefix="tm-leds-demo-") as folder:
            _run(Path(folder), port, arguments.trace)
    except KeyboardInterrupt:
        sys.exit(130)
    except (FirmwareError, ServerError) as err:
        sys.exit(f"script/demo: {err}")


if __name__ == "__main__":
    main()
