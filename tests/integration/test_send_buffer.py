"""The longest answers, through a board's send buffer on a slow link."""

import asyncio
import json

import pytest

from custom_components.tm_leds.card.preview import Viewer
from custom_components.tm_leds.card.websocket import PREVIEWS
from custom_components.tm_leds.client import Address, requests, visit
from tests.harness import config, eventually

from .board import board_link
from .support import BLUE, RED, add_zone, call, has, pixels, set_up, turn_on

LONGEST = "light.tm_leds_longest"
OTHERS = [f"light.tm_leds_{name}" for name in ("near", "far", "stepped", "rate_250", "rate_500")]
DROPPED = "Action response dropped"


@pytest.fixture
def rig(run_firmware, tmp_path_factory):
    """Nine strings. The longest has 1365 pixels and room for 20 zones."""
    env = board_link(tmp_path_factory, bytes_per_s=100_000, delay_us=20_000)
    return run_firmware(config("dmx"), trace=False, env=env)


def open_card(hass, entity_id, frames):
    """Return the function that closes it. `frames` counts what each card has drawn."""

    def draw(event):
        if "frame" in event:
            frames[entity_id] += 1
            viewer.acknowledge()

    frames[entity_id] = 0
    viewer = Viewer(entity_id, draw)
    return hass.data[PREVIEWS].async_add(viewer)


async def test_the_firmware_drops_answers_when_more_than_two_long_ones_are_due(rig):
    await rig.connect()
    request = f"wire string={rig['longest'].index} start=0"
    calls = [asyncio.create_task(rig.client.send(request)) for _ in range(12)]
    await eventually(lambda: DROPPED in rig.device.log())
    await asyncio.gather(*calls[:2])
    for task in calls:
        task.cancel()
    await rig.disconnect()


async def test_commands_cards_reads_and_reports_together_lose_no_answer(hass, rig, link):
    longest_bytes = {}

    def measure(request, answer):
        verb, size = request.split()[0], len(json.dumps(answer, separators=",:"))
        longest_bytes[verb] = max(size, longest_bytes.get(verb, 0))
        return answer

    link.rewrite = measure
    entry = await set_up(hass, link.port)
    for number in range(20):
        await add_zone(hass, entry, f"Zone {number}", 60 * number, 60, string="0/longest")
    await call(hass, "play", [LONGEST, *OTHERS], effect="Chase", colors=[RED, BLUE] * 8)
    # Its commands make reports for us, and it subscribes to ESPHome's states as core does.
    await rig.connect()
    frames = {}
    cards = [open_card(hass, entity_id, frames) for entity_id in (LONGEST, "light.zone_3", *OTHERS)]

    for step in range(1, 9):
        await asyncio.gather(
            turn_on(hass, LONGEST, brightness=255 - step),
            turn_on(hass, "light.zone_19", (255, step, 0)),
            pixels(hass, LONGEST),
            *(rig[name].light(brightness=255 - step) for name in ("near", "far", "rate_250")),
        )
    await eventually(lambda: min(frames.values()) >= 2)
    for close in cards:
        close()
    await rig.disconnect()

    assert DROPPED not in rig.device.log()
    assert link.connections == 1
    assert link.most_answers_due == 2
    assert has(hass, "light.zone_19", "on", rgb_color=(255, 8, 0))
    # Any two of these overfill the buffer.
    assert min(longest_bytes[verb] for verb in ("light", "watch", "wire", "pixels")) > 5760 / 2


async def test_a_command_waits_only_for_the_answer_that_is_under_way(link):
    async with visit(Address("127.0.0.1", link.port, None)) as session:
        link.requests.clear()
        await asyncio.gather(
            session.frame("0/longest"),
            session.pixels("0/near", None, 2),
            session.send("0/near", [requests.light(True, color=RED)]),
            session.send("0/near", [requests.light(False)]),
        )
        assert not session.statuses["0/near"].light.on
    verbs = [request.split()[0] for request in link.requests if not request.startswith("watch")]
    assert verbs == ["wire", "light", "light", "pixels", "wire"]
