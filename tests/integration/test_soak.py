"""10,000 mixed commands and 200 reconnects leave both halves the size they were."""

import asyncio
import gc
import logging
import random
from collections import Counter
from contextlib import suppress
from pathlib import Path

from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.storage import Store

from custom_components.tm_leds.client import Span
from tests.harness import eventually

from .board import board_link
from .support import EAVES, FACADE, STAIRS, add_zone, call, has, set_up, turn_on

ROUNDS = 200
COMMANDS_A_ROUND = 50
WARM_UP_ROUNDS = 20


def any_command(choose):
    light = choose.choice([EAVES, STAIRS, FACADE, "light.top"])
    color = [choose.randrange(256) for _ in range(3)]
    return choose.choice(
        [
            ("light.turn_on", light, {"rgb_color": color, "transition": choose.random()}),
            ("light.turn_on", light, {"brightness": choose.randrange(1, 256)}),
            ("light.turn_on", light, {"effect": choose.choice(["Rainbow", "Twinkle", "off"])}),
            ("light.turn_off", light, {}),
            ("set_current", EAVES, {"red": choose.randrange(10, 33)}),
            ("set_pixels", light, {"start": choose.randrange(4), "colors": [color] * 2}),
            ("get_pixels", light, {}),
            ("gradient", light, {"colors": [color, "black"]}),
            ("progress", light, {"percent": choose.randrange(101)}),
            ("notify", light, {"duration": 0.2}),
            ("identify", FACADE, {"channel": choose.randrange(1, 100), "duration": 0.1}),
        ]
    )


def process_size(pid):
    status = dict(
        line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines()
    )
    files = [path.readlink() for path in Path(f"/proc/{pid}/fd").glob("*") if path.exists()]
    return {
        "sockets": sum(str(target).startswith("socket:") for target in files),
        "threads": int(status["Threads"]),
        "data_kb": int(status["VmData"].split()[0]),
    }


def object_counts():
    # The mock of the disk keeps all that it was given.
    Store._async_write_data.reset_mock()
    gc.collect()
    return Counter(type(item).__qualname__ for item in gc.get_objects())


async def test_memory_tasks_and_sockets_stay_flat(
    hass, run_firmware, make_link, request, tmp_path_factory
):
    # Both keep every record or traceback that they see.
    logging.disable(logging.CRITICAL)
    request.addfinalizer(lambda: logging.disable(logging.NOTSET))
    hass.loop.set_debug(False)

    # Any slower, and 10,000 round trips would take minutes.
    env = board_link(tmp_path_factory, bytes_per_s=1_000_000, delay_us=200)
    rig = run_firmware(trace=False, env=env)
    link = await make_link(rig)
    entry = await set_up(hass, link.port)
    await add_zone(hass, entry, "Top", 15, 5)
    hub, choose = entry.runtime_data, random.Random(1)

    async def send(action, entity_id, data):
        with suppress(ServiceValidationError):
            await call(hass, action, entity_id, **data)

    async def run(rounds):
        for _ in range(rounds):
            await asyncio.gather(*(send(*any_command(choose)) for _ in range(COMMANDS_A_ROUND)))
            (zone,) = hub.zones.by_id.values()
            span = Span(choose.randrange(10), 5)
            await hub.zones.async_change(zone.id, zone.name, zone.string_id, span)
            session = hub.session
            await link.cut()
            await eventually(lambda session=session: hub.session not in (None, session))
        await turn_on(hass, FACADE, (255, 0, 0), effect="off")
        await hass.async_block_till_done()
        sent = len(link.requests) - len(link.sent("watch"))
        assert sent > 0.9 * rounds * COMMANDS_A_ROUND
        link.requests.clear()
        sizes = len(asyncio.all_tasks()), process_size("self")["sockets"]
        return sizes, process_size(rig.device.pid), object_counts()

    sizes, firmware, before = await run(WARM_UP_ROUNDS)
    _, _, halfway = await run(ROUNDS // 2)
    sizes_after, firmware_after, after = await run(ROUNDS // 2)

    assert link.connections == 1 + WARM_UP_ROUNDS + ROUNDS
    assert link.most_commands_in_flight == 1
    assert has(hass, FACADE, "on", rgb_color=(255, 0, 0))
    assert (sizes_after, firmware_after) == (sizes, firmware)
    # A cache fills once. A leak of one object for each reconnect adds 100 in both halves.
    leaked = (halfway - before) & (after - halfway)
    assert max(leaked.values(), default=0) < 90, leaked.most_common(10)
