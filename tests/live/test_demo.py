"""script/demo, started as a user starts it."""

import asyncio
import os
import re
import signal
import socket
import subprocess
import time
from contextlib import asynccontextmanager, suppress
from pathlib import Path

import psutil
import pytest
from playwright.async_api import expect

from tests.harness import Wire, eventually
from tests.harness.config import lights
from tools.demo import DASHBOARD, DEFAULT_PORT, STRINGS, device_yaml, start_effects
from tools.demo_client import connect
from tools.demo_server import Server
from tools.firmware import ROOT

from .browser import Card

pytestmark = pytest.mark.usefixtures("socket_enabled")


@asynccontextmanager
async def script_demo(*arguments):
    """In a process group of its own, as a shell would start it."""
    process = await asyncio.create_subprocess_exec(
        ROOT / "script/demo",
        *arguments,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        process_group=0,
    )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        await process.communicate()


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


async def read_until(process, text):
    output = ""
    while text not in output:
        line = await process.stdout.readline()
        assert line, output
        output += line.decode()
    return output


async def test_demo_switches_a_light_on_loopback_and_ctrl_c_stops_it():
    async with script_demo("--trace") as process:
        with socket.create_server(("127.0.0.1", DEFAULT_PORT)):
            output = await read_until(process, "Ctrl-C")
        assert f"Port {DEFAULT_PORT} is in use" in output
        url = re.search(r"http://127\.0\.0\.1:\d+", output)[0]
        traces = Path(re.search(r"\S+/traces", output)[0])

        stairs = Wire(traces / "stairs.vcd", lights(device_yaml())["stairs"].chips())
        async with connect(url) as client:
            await client.call("light.turn_off", "light.house_stairs")
            await stairs.shows((0, 0, 0))
            await client.call("light.turn_on", "light.house_stairs", rgb_color=[255, 0, 0])
            await stairs.shows((255, 0, 0))
        stairs.close()

        children = psutil.Process(process.pid).children(recursive=True)
        assert len(children) == 2
        sockets = [each for child in children for each in child.net_connections()]
        assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}

        os.killpg(process.pid, signal.SIGINT)
        assert (await process.stdout.read()).decode() == "==> Stopping\n"
        assert await process.wait() == 0
        assert not any(child.is_running() for child in children)
        assert not traces.parent.parent.exists()


async def test_home_assistant_comes_back_when_it_is_told_to_restart(tmp_path):
    with Server(tmp_path, integration=None) as server:
        async with connect(server.url) as client:
            # The answer may not get out before the connection closes.
            restart = asyncio.create_task(
                client.send("call_service", domain="homeassistant", service="restart")
            )
            await eventually(lambda: not is_listening(server.port), seconds=60)
            restart.cancel()
        await eventually(lambda: server.keep_running() or is_listening(server.port), seconds=60)
        async with connect(server.url) as client:
            assert "zone.home" in await client.states()


async def test_demo_that_is_ended_while_it_starts_leaves_nothing_running():
    async with script_demo() as process:
        await read_until(process, "Starting Home Assistant")
        parent = psutil.Process(process.pid)
        await eventually(lambda: len(parent.children()) == 2)
        children = parent.children()
        process.terminate()
        assert await process.stdout.read() == b""
        await process.wait()
        assert not any(child.is_running() for child in children)


async def test_busy_port_that_was_asked_for_is_a_clear_error():
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        async with script_demo("--port", str(port)) as process:
            output, _ = await process.communicate()
    assert process.returncode == 1
    assert f"cannot use port {port}: Address already in use" in output.decode()


async def test_demo_opens_on_the_house_and_has_three_animating_strings(client, visitor):
    await start_effects(client)
    page = await visitor.page(width=1500, service_workers="allow")
    await expect(Card(page).root.locator("header")).to_contain_text("· December")
    await expect(Card(page).root.locator(".photo img")).to_be_visible()
    await expect(Card(page).notice).to_be_hidden()
    await page.get_by_role("tab", name="Strings").click()
    await expect(page.locator("tm-leds-card")).to_have_count(len(STRINGS))
    await expect(Card(page).button("Porch")).to_be_visible()
    pictures = [set() for _ in STRINGS]

    async def all_move():
        for index, seen in enumerate(pictures):
            seen.add((await Card(page, index).dots())[:, 3:].tobytes())
        return all(len(seen) > 3 for seen in pictures)

    await eventually(all_move, seconds=60)


async def test_doorbell_and_slider_run_their_blueprints(client, visitor, wires):
    await client.call("light.turn_on", "light.house_facade", rgb_color=[0, 0, 255], transition=0)
    await wires["facade"].shows((0, 0, 255))
    page = await visitor.page(f"{DASHBOARD}/strings", width=1500)
    rang_ns = time.monotonic_ns()
    await page.get_by_role("button", name="Ring").click()
    await wires["facade"].passes(lambda state: state.levels[:, 0].any(), rang_ns)
    await wires["facade"].shows((0, 0, 255))

    await page.locator("hui-tile-card").get_by_role("slider").click()
    state = await wires["stairs"].until(lambda state: 45 < len(state.lit) < 55)
    assert state.pixels[0] == (0, 255, 0)
    await client.call("input_number.set_value", "input_number.laundry", value=0)
    await wires["stairs"].shows((0, 0, 0))


async def test_dark_demo_lets_the_processor_sleep(demo):
    # A loop that spins gives the processor up only when it is made to.
    firmware = psutil.Process(demo.device.pid)
    before = firmware.num_ctx_switches().voluntary
    await eventually(lambda: firmware.num_ctx_switches().voluntary > before + 100)


async def test_energy_dashboard_has_the_three_strings(client, visitor):
    problems = (await client.send("energy/validate"))["device_consumption"]
    assert len(problems) == len(STRINGS)
    # The recorder makes its first statistics after up to five minutes.
    assert {problem["type"] for each in problems for problem in each} <= {"statistics_not_defined"}
    page = await visitor.page("energy/electricity")
    for name in ("Eaves", "Stairs", "Facade"):
        await expect(page.locator("ha-panel-energy").get_by_text(name).first).to_be_visible()
