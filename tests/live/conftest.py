"""One demo serves the whole package. Each test finds its strings dark, with the demo's zones."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest
import pytest_socket

from tests.harness import Wire, program
from tests.harness.config import lights
from tests.integration.link import Link
from tools.demo import COMBINED_NAME, LAID_OUT, LOOKS, PLAYLIST, STRINGS, ZONES, Demo, device_yaml
from tools.demo_client import connect

from .browser import visit

SHED = (Path(__file__).parent / "shed.yaml").read_text()
GUEST = {"username": "guest", "password": "a password for tests"}


async def _prepare(url):
    async with connect(url) as client:
        guest = await client.send("config/auth/create", name="Guest", group_ids=["system-users"])
        await client.send(
            "config/auth_provider/homeassistant/create", user_id=guest["user"]["id"], **GUEST
        )
        await _darken(client)


async def _darken(client):
    for entity_id in (*STRINGS, *LAID_OUT):
        await client.wait_for_state(entity_id, "on", "off")
        plain = {"effect": "off", "rgb_color": [255, 255, 255], "brightness": 255}
        await client.call("light.turn_on", entity_id, transition=0, **plain)
        await client.call("light.turn_off", entity_id, transition=0)
    await client.call("tm_leds.set_current", STRINGS[0], red=20, green=20, blue=20)


@pytest.fixture(scope="package")
def demo(tmp_path_factory):
    # As the socket_enabled fixture does, which cannot serve a whole package.
    pytest_socket.enable_socket()
    running = Demo(tmp_path_factory.mktemp("demo"), trace=True)
    # In a thread, as asyncio.run would take the tests' event loop away.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(running.__enter__).result()
    try:
        with ThreadPoolExecutor(1) as thread:
            thread.submit(asyncio.run, _prepare(running.server.url)).result()
        yield running
    finally:
        running.__exit__()
        running.device.delete_traces()


@pytest.fixture(scope="package")
def wires(demo):
    """The chips on the demo's pins, by the light's id."""
    found = {
        name: Wire(demo.device.trace(name), light.chips())
        for name, light in lights(device_yaml()).items()
    }
    yield found
    for wire in found.values():
        wire.close()


@pytest.fixture
async def client(demo, socket_enabled):
    """The owner's connection. Afterwards, what the test added is removed."""
    async with connect(demo.server.url) as client:
        yield client
        for entry in await client.send("config_entries/get", domain="tm_leds"):
            entry_id = entry["entry_id"]
            if entry["title"] not in ("House", COMBINED_NAME):
                await client.rest("DELETE", f"/api/config/config_entries/entry/{entry_id}")
                continue
            for zone in await client.send("config_entries/subentries/list", entry_id=entry_id):
                if zone["title"] not in {own["name"] for own in ZONES}:
                    await client.send(
                        "config_entries/subentries/delete",
                        entry_id=entry_id,
                        subentry_id=zone["subentry_id"],
                    )
        await _darken(client)
        catalogue = await client.send("tm_leds/look/list", entity_ids=STRINGS)
        for look in catalogue["playlists"] + catalogue["looks"]:
            if look["name"] not in (*LOOKS, PLAYLIST):
                data = {"name": look["name"]}
                await client.send(
                    "call_service", domain="tm_leds", service="delete_look", service_data=data
                )


@pytest.fixture
async def visitor(demo, client):
    async with visit(client, demo.server.url) as visitor:
        yield visitor


@pytest.fixture(scope="package", autouse=True)
def _shed_is_built():
    """A build blocks the event loop for so long that Home Assistant would drop its clients."""
    program(SHED)


@pytest.fixture
async def shed(run_firmware, client):
    """A second device, set up through a relay: `shed.rig`, `shed.link` and `shed.entry_id`."""
    rig = run_firmware(SHED)
    link = Link(rig.device.port)
    await link.plug()
    flows = "/api/config/config_entries/flow"
    flow = await client.rest("POST", flows, handler="tm_leds")
    done = await client.rest("POST", f"{flows}/{flow['flow_id']}", host="127.0.0.1", port=link.port)
    for name in rig.strings:
        await client.wait_for_state(f"light.shed_{name}", "off")
    yield SimpleNamespace(rig=rig, link=link, entry_id=done["result"]["entry_id"])
    await link.unplug()
