"""Each one in a process of the newest Home Assistant, stored as an import stores them."""

import asyncio
import time
from datetime import UTC, datetime, timedelta

from homeassistant.util.yaml import dump

from tests.integration.support import BLUE, EAVES, FACADE, STAIRS
from tools.demo_client import connect
from tools.demo_server import Server

from .home import FOLDER, automation

HALL, TOP, BELL = "input_boolean.hall", "input_boolean.top", "input_button.bell"
ZONES = ("hall", "bar", "bell", "low", "high")
INPUTS = {
    "motion": {"light": "light.hall", "motion_sensors": [HALL], "hold_seconds": 1},
    "progress": {"light": "light.bar", "source": "input_number.wash"},
    "notification": {"lights": ["light.bell"], "sources": [BELL], "pattern": "flash"},
    "stairs": {
        "zones": ["light.low", "light.high"],
        "bottom_sensor": HALL,
        "top_sensor": TOP,
        "hold_seconds": 1,
    },
    "sunrise": {"light": FACADE, "weekdays": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]},
    "seasonal": {"light": EAVES, "bedtime": "12:00:00", "fade_seconds": 0},
    "holiday": {"lights": ["light.holiday"], "everyday_looks": ["Spotlights"]},
}


async def install(client, folder):
    for number, name in enumerate(ZONES):
        await client.send(
            "tm_leds/zone/save", entity_id=STAIRS, name=name, start=4 * number, count=4
        )
        await client.wait_for_state(f"light.{name}", "off")
    await client.send("tm_leds/zone/save", entity_id=EAVES, name="holiday", start=10, count=2)
    await client.wait_for_state("light.holiday", "off")
    for path in FOLDER.iterdir():
        text = path.read_text()
        await client.send(
            "blueprint/save", domain="automation", path=f"tm_leds/{path.name}", yaml=text
        )
    wake = datetime.now(UTC) + timedelta(minutes=15)
    extra = {"sunrise": {"wake_time": f"{wake:%H:%M:%S}"}, "notification": {"color": list(BLUE)}}
    automations = [automation(name, INPUTS[name] | extra.get(name, {}), name) for name in INPUTS]
    (folder / "automations.yaml").write_text(dump(automations))
    await client.send("call_service", domain="automation", service="reload")
    for name in INPUTS:
        await client.wait_for_state(f"automation.{name}", "on")


async def test_each_blueprint_runs_and_a_lit_hall_goes_dark_after_a_restart(run_firmware, tmp_path):
    rig = run_firmware()
    stairs = rig["stairs"]
    config = {
        "tm_leds": {"host": "127.0.0.1", "port": rig.device.port},
        "sun": {},
        "input_boolean": {"hall": {"initial": False}, "top": {}},
        "input_button": {"bell": {}},
        "input_number": {"wash": {"min": 0, "max": 100}},
    }
    (tmp_path / "automations.yaml").write_text("[]")
    server = Server(tmp_path, dump(config) + "automation: !include automations.yaml\n")
    log = ""
    try:
        await asyncio.to_thread(server.start)
        async with connect(server.url) as client:
            await client.wait_for_state(STAIRS, "off")
            await install(client, tmp_path)
            await rig["facade"].until(lambda state: len(state.lit) == 12)
            await client.call("automation.trigger", "automation.seasonal")
            await rig["eaves"].until(lambda state: state.pixels[0] != state.pixels[-1])
            await client.call("input_number.set_value", "input_number.wash", value=50)
            await stairs.until(lambda state: state.lit == [4, 5])
            began_ns = time.monotonic_ns()
            await client.call("input_button.press", BELL)
            await stairs.passes(lambda state: state.pixels[8] == BLUE, began_ns)
            await client.call("input_boolean.turn_on", HALL)
            await stairs.until(lambda state: {0, 12, 16} <= set(state.lit))
        await asyncio.to_thread(server.stop)
        log = server.log()
        await stairs.until(lambda state: {0, 12, 16} <= set(state.lit))
        await asyncio.to_thread(server.start)
        await stairs.until(lambda state: state.lit == [4, 5], seconds=60)
    finally:
        await asyncio.to_thread(server.stop)
    complaints = [
        line
        for line in (log + server.log()).splitlines()
        if ("WARNING" in line or "ERROR" in line)
        and any(part in line for part in ("automation", "blueprint", "template", "script"))
    ]
    assert not complaints, complaints
