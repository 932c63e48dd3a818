"""Effects on several devices keep in step."""

import asyncio
import random
import time

import numpy as np
import pytest

from custom_components.tm_leds.client import clock
from tests.harness import config, eventually

from .support import OTHER_MAC, RED, becomes, call, set_up, start_flow

LIGHTS = ["light.tm_leds_medium", "light.tm_leds_medium_2"]
JITTER_MS = 30
# Scan at this speed, with the two lights' 120 pixels each.
SPEED, STEP_MS = 100, 12.5


def test_clocks_50_ppm_apart_agree_for_a_day_over_a_jittery_link(record_property):
    dice, apart = random.Random(1), []

    def error_ms(ppm, start_ms):
        """Return how far a device is off just after it is set, and just before the next time."""

        def reading(now_ms):
            return (now_ms * (1 + ppm / 1e6) + 2**32 - 3_600_000.3) % 2**32

        estimate, now_ms = clock.Estimate(), start_ms
        while not estimate.is_done:
            there, back = (2 + dice.uniform(0, JITTER_MS) for _ in range(2))
            estimate.add(now_ms, int(reading(now_ms + there)), now_ms + there + back)
            now_ms += there + back
        moments = np.array([now_ms, now_ms + 1000 * clock.SYNC_INTERVAL_S])
        return estimate.time_ms + (reading(moments) - estimate.at_ms) % 2**32 - moments

    for start_ms in np.arange(0, 86_400, clock.SYNC_INTERVAL_S) * 1000:
        apart.append(abs(error_ms(25, start_ms) - error_ms(-25, start_ms)).max())
    record_property("most apart, ms", float(max(apart)))
    assert max(apart) < 20


@pytest.fixture
async def house(hass, run_firmware, make_link):
    rigs = [run_firmware(config("linear")) for _ in range(2)]
    links = [await make_link(rigs[0]), await make_link(rigs[1], mac=OTHER_MAC)]
    for link in links:
        link.jitter_s = JITTER_MS / 1000
    await set_up(hass, links[0].port)
    await start_flow(hass, "import", {"host": "127.0.0.1", "port": links[1].port})
    for light in LIGHTS:
        await becomes(hass, light, "off")
    return rigs


async def phases_ms(rigs):
    """Return when each device's Scan left pixel 0, within its round trip. Frames are only late."""
    trip_ms = 2 * 119 * STEP_MS
    phases = []
    for states in await asyncio.gather(*(rig["medium"].record(2) for rig in rigs)):
        starts = np.array([state.frame.start_ns / 1e6 for state in states])
        places = np.array([state.lit[0] for state in states])
        moves = np.sign(np.diff(places, prepend=places[0]))
        steps = np.where(moves > 0, places, 2 * 119 - places)
        inside = (moves != 0) & (places > 10) & (places < 109)
        zeros = (starts - steps * STEP_MS)[inside]
        phases.append(zeros[0] + ((zeros - zeros[0] + trip_ms / 2) % trip_ms - trip_ms / 2).min())
    return abs((phases[0] - phases[1] + trip_ms / 2) % trip_ms - trip_ms / 2)


async def test_two_devices_agree_and_do_so_again_after_one_reboots(hass, house, record_property):
    await call(hass, "play", LIGHTS, effect="Scan", colors=[RED], speed=SPEED)
    for rig in house:
        await rig["medium"].until(lambda state: state.lit)
    record_property("apart, ms", apart := float(await phases_ms(house)))
    assert apart < 20

    await asyncio.to_thread(house[1].device.stop)
    await becomes(hass, LIGHTS[1], "unavailable")
    house[1].start()
    await becomes(hass, LIGHTS[1], "on", effect="Scan (custom)")
    record_property("apart after a reboot, ms", apart := float(await phases_ms(house)))
    assert apart < 20


async def test_a_comet_leaves_one_string_and_enters_the_next(hass, house):
    began = time.monotonic_ns()
    await call(hass, "play", LIGHTS[::-1], effect="Comet", spacing=400, speed=70, join=True)
    second, first = (rig["medium"] for rig in house)
    entered = await second.passes(lambda state: 0 in state.lit, began)
    await first.until(lambda state: state.time_ns > entered.time_ns)
    assert max(entered.lit) < 60
    assert not any(
        119 in state.lit for state in second.since(began) if state.time_ns < entered.time_ns
    )
    started = await first.passes(lambda state: state.lit, began)
    reached = await first.passes(lambda state: 119 in state.lit, began)
    assert started.time_ns < reached.time_ns
    # Much nearer in time than the way across the first string, however busy the machine.
    assert abs(entered.time_ns - reached.time_ns) < (reached.time_ns - started.time_ns) / 4


async def test_the_clock_is_set_again_and_again(hass, link, monkeypatch):
    monkeypatch.setattr(clock, "SYNC_INTERVAL_S", 0.05)
    await set_up(hass, link.port)
    await eventually(lambda: sum("time=" in request for request in link.sent("clock")) > 3)
