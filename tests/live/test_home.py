"""The newest Home Assistant, in a home that had the device in the ESPHome integration first."""

import asyncio
import re

from playwright.async_api import expect

from tests.integration.support import BLACK, BLUE, GREEN, RED, STAIRS, TOP, WHITE
from tools.demo_client import connect, until
from tools.demo_server import Server

from .browser import visit

FLOWS = "/api/config/config_entries/flow"
CONFIG = """
recorder:
logbook:
scene:
"""


async def add_to_esphome(client, port):
    """Add the device, give Stairs a name and an area, and return the device's id."""
    flow = await client.rest("POST", FLOWS, handler="esphome")
    await client.rest("POST", f"{FLOWS}/{flow['flow_id']}", host="127.0.0.1", port=port)
    await client.wait_for_state(STAIRS, "off")
    await client.send("config/area_registry/create", name="Hall")
    changed = await client.send(
        "config/entity_registry/update", entity_id=STAIRS, name="Steps", area_id="hall"
    )
    return changed["entity_entry"]["device_id"]


async def take_over(client, url):
    async with visit(client, url) as visitor:
        page = await visitor.page("config/integrations/dashboard/add?domain=tm_leds")
        await page.get_by_role("button", name="OK", exact=True).click()
        dialog = page.locator("dialog-data-entry-flow")
        await expect(dialog.get_by_role("switch", name="Take over")).to_be_checked()
        await dialog.get_by_role("radio", name="tm-leds").click()
        await dialog.get_by_role("button", name="Submit").click()
        await dialog.get_by_role("button", name=re.compile("finish", re.IGNORECASE)).click()
        await expect(dialog.get_by_role("button")).to_have_count(0)


async def test_taking_over_scenes_and_pictures_outlast_a_restart(run_firmware, tmp_path):
    rig = run_firmware()
    wire, server = rig["stairs"], Server(tmp_path, CONFIG)

    async def run(client, action, **data):
        domain, service = action.split(".")
        await client.send("call_service", domain=domain, service=service, service_data=data)

    try:
        await asyncio.to_thread(server.start)
        async with connect(server.url) as client:
            device_id = await add_to_esphome(client, rig.device.port)
            await take_over(client, server.url)
            attributes = (await client.wait_for_state(STAIRS, "off"))["attributes"]
            assert (attributes["chipset"], attributes["friendly_name"]) == ("TM1934", "Steps")
            await run(client, "light.turn_on", device_id=device_id, rgb_color=WHITE)
            await wire.shows(WHITE)

            await client.send("tm_leds/zone/save", entity_id=STAIRS, name="Top", start=15, count=5)
            await client.wait_for_state(TOP, "on")
            await client.call("tm_leds.set_pixels", TOP, colors=[RED, BLUE])
            split = [WHITE] * 15 + [RED, BLUE] + [WHITE] * 3
            await run(client, "scene.create", scene_id="saved", snapshot_entities=[TOP, STAIRS])
            await client.call("light.turn_on", STAIRS, rgb_color=GREEN)
            await client.call("light.turn_off", TOP)
            await run(client, "light.toggle", area_id="hall")
            await wire.shows(BLACK)
            await client.call("scene.turn_on", "scene.saved")
            await wire.shows(split)

            async def cause():
                events = await client.send(
                    "logbook/get_events", start_time="2000-01-01T00:00:00Z", entity_ids=[TOP]
                )
                return next((e for e in events if e.get("context_service") == "turn_on"), None)

            await until(cause, "the logbook to name what switched the zone")

        await asyncio.to_thread(server.stop)
        log = server.log()
        rig.device.restart()
        await wire.until(lambda state: RED not in state.pixels)
        await asyncio.to_thread(server.start)
        await wire.shows(split)

        async with connect(server.url) as client:
            (entry,) = await client.send("config_entries/get", domain="tm_leds")
            await client.rest("DELETE", f"/api/config/config_entries/entry/{entry['entry_id']}")
            entity = await client.send("config/entity_registry/get", entity_id=STAIRS)
            assert (entity["platform"], entity["hidden_by"]) == ("esphome", None)
            await client.wait_for_state(STAIRS, "on")
            await run(client, "light.turn_off", area_id="hall")
            await wire.shows(BLACK)
    finally:
        await asyncio.to_thread(server.stop)
    records = re.split(r"\n(?=\d{4}-\d\d-\d\d )", log + server.log())
    assert not [r for r in records if "tm_leds" in r and "We found a custom integration" not in r]
