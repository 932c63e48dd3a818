"""The stream behind the picture: who gets it, and what it asks of the device."""

import asyncio
import base64
import time
from contextlib import AsyncExitStack

import pytest
from playwright.async_api import expect

from tests.harness import eventually
from tools.demo_client import RefusedError, connect

from .browser import SPACER, Card

DOT = "light.shed_dot"


def reads(shed):
    """The `start` of every `wire` request so far."""
    return [int(request.split("start=")[1].split()[0]) for request in shed.link.sent("wire")]


async def reads_stop(shed):
    async def quiet_for_a_second():
        before = reads(shed)
        await asyncio.sleep(1)
        return reads(shed) == before

    await eventually(quiet_for_a_second)


class Viewer:
    @classmethod
    async def subscribe(cls, client, entity_id):
        self = cls()
        self.client = client
        self.number, self.events = await client.subscribe(
            "tm_leds/preview/subscribe", entity_id=entity_id
        )
        return self

    async def next(self, kind):
        async with asyncio.timeout(60):
            while kind not in (event := await self.events.get()):
                pass
        return event[kind]

    async def acknowledge(self):
        await self.client.send("tm_leds/preview/ack", subscription=self.number)

    async def frame(self, *, acknowledge=True):
        colours = base64.b64decode((await self.next("frame"))["colors"])
        if acknowledge:
            await self.acknowledge()
        return colours

    async def frames(self, count):
        return [await self.frame() for _ in range(count)]


async def test_many_viewers_share_one_stream_which_ends_with_the_last(demo, client, shed):
    await client.call("light.turn_on", DOT, effect="Rainbow")
    await reads_stop(shed)
    assert reads(shed) == []

    began = time.monotonic()
    async with AsyncExitStack() as stack:
        clients = [await stack.enter_async_context(connect(demo.server.url)) for _ in range(6)]
        viewers = [await Viewer.subscribe(each, DOT) for each in clients]
        seen = await asyncio.gather(*(viewer.frames(25) for viewer in viewers))
        assert len(reads(shed)) <= 10 * (time.monotonic() - began) + 1
        assert set.intersection(*map(set, seen))
    await reads_stop(shed)


async def test_slow_viewer_drops_frames_and_holds_nobody_up(client, shed):
    await client.call("light.turn_on", DOT, effect="Rainbow")
    slow, quick = [await Viewer.subscribe(client, DOT) for _ in range(2)]
    await quick.frames(15)
    await slow.frame(acknowledge=False)
    await slow.frame(acknowledge=False)

    await client.call("light.turn_on", DOT, effect="off", rgb_color=[0, 0, 255])
    while await quick.frame() != bytes([0, 0, 255]):
        pass
    # With only the slow viewer left, nobody has room for a frame, so none is read.
    await client.send("unsubscribe_events", subscription=quick.number)
    await reads_stop(shed)
    assert not any("frame" in slow.events.get_nowait() for _ in range(slow.events.qsize()))

    await slow.acknowledge()
    assert await slow.frame() == bytes([0, 0, 255])


async def test_long_string_is_read_page_by_page_and_sent_only_when_it_changes(client, shed):
    viewer = await Viewer.subscribe(client, "light.shed_strip")
    assert await viewer.frame() == bytes(3 * 2048)
    await eventually(lambda: len(reads(shed)) > 12)
    assert reads(shed)[:12] == [0, 768, 1536] * 4
    assert viewer.events.empty()


async def test_viewer_is_carried_across_a_reload(client, shed):
    viewer = await Viewer.subscribe(client, DOT)
    await viewer.frame()
    await client.rest("POST", f"/api/config/config_entries/entry/{shed.entry_id}/reload")
    await client.call("light.turn_on", DOT, rgb_color=[255, 0, 0])
    while (frame := await viewer.frame()) == bytes(3):
        pass
    assert frame == bytes([255, 0, 0])


async def test_preview_needs_a_light_of_ours_and_permission_to_read_it(demo, client):
    with pytest.raises(RefusedError, match=r"input_button\.doorbell"):
        await Viewer.subscribe(client, "input_button.doorbell")

    nobody = {"username": "nobody", "password": "a password for tests"}
    user = (await client.send("config/auth/create", name="Nobody", group_ids=[]))["user"]
    await client.send("config/auth_provider/homeassistant/create", user_id=user["id"], **nobody)
    async with connect(demo.server.url, nobody) as other:
        with pytest.raises(RefusedError) as refused:
            await Viewer.subscribe(other, "light.house_stairs")
    assert refused.value.code == "unauthorized"


async def test_device_is_read_only_while_the_card_can_be_seen(visitor, shed):
    async def is_read():
        before = len(reads(shed))
        await eventually(lambda: len(reads(shed)) > before + 3)

    page = await visitor.dashboard({"entity": DOT}, SPACER)
    card = Card(page)
    await expect(card.picture).to_be_visible()
    await is_read()

    await page.get_by_text("The end").scroll_into_view_if_needed()
    await reads_stop(shed)
    await card.root.scroll_into_view_if_needed()
    await is_read()

    # Playwright keeps every page visible, so this stands in for a tab in the background.
    hide = """hidden => {
      Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
    }"""
    await page.evaluate(hide, True)
    await reads_stop(shed)
    await page.evaluate(hide, False)
    await is_read()

    await page.get_by_role("listitem").filter(has_text="History").click()
    await reads_stop(shed)


async def test_card_below_the_screen_has_its_height_but_no_stream(visitor, shed):
    page = await visitor.dashboard(SPACER, {"entity": DOT})
    await expect(Card(page).picture).to_be_visible()
    await expect(Card(page).root).not_to_be_in_viewport()
    await reads_stop(shed)
