"""For any layout and any look, overlay or stream, the wire is a plain string's, rearranged."""

import base64
import random
import socket

import numpy as np
import pytest

from tests.firmware.common import colours
from tests.harness import eventually
from tools.packets import PORTS, ddp

from .device import CHIPS_OF, GAP, PIXELS, TWIN_OF

NAMES = sorted({*CHIPS_OF, *TWIN_OF.values()})


def colour(dice):
    return tuple(dice.choice([0, 255, dice.randrange(256)]) for _ in range(3))


def any_requests(dice, effects):
    """Yield requests that leave the pixels still."""
    first, second = sorted(dice.sample(range(1, PIXELS - 1), 2))
    yield "zones", {"table": f"1:{first}:{second - first}:1,2:{second}:{PIXELS - second}:0"}
    for zone, count in [(None, PIXELS), (1, second - first), (2, PIXELS - second)]:
        match dice.randrange(4):
            case 0:
                yield "light", {"zone": zone, "on": 1, "color": colour(dice), "effect": 0}
            case 1:
                yield (
                    "paint",
                    {"zone": zone, "start": 0, "colors": [colour(dice) for _ in range(count)]},
                )
            case 2:
                yield "gradient", {"zone": zone, "colors": [colour(dice), (255, 255, 255)]}
            case _:
                effect = dice.randint(1, effects)
                yield (
                    "play",
                    {"zone": zone, "effect": effect, "speed": 0, "size": 3, "color": (255, 90, 0)},
                )
    yield "light", {"on": 1, "brightness": dice.choice([255, 255, 130, 20])}
    pattern = dice.choice([None, None, "count", "mark", "flash"])
    if pattern:
        zone = dice.choice([None, 1])
        yield "overlay", {"zone": zone, "pattern": pattern, "duration": 30_000, "period": 60_000}


def differences(rig):
    """Name the strings that do not show their twin's pixels on their chips, and nothing else."""
    twins = {name: rig[name].states[-1] for name in set(TWIN_OF.values())}
    for name, chips in CHIPS_OF.items():
        string, twin = rig[name], twins[TWIN_OF[name]]
        wanted = np.zeros((string.chips.pixels, 3), int)
        wanted[chips[chips != GAP]] = twin.levels[chips != GAP]
        state = string.states[-1]
        wrong = state.levels != string.clamped(wanted)
        # The twin's red stops at 254 where this chip's need not.
        if TWIN_OF[name] == "tm1829":
            wrong[:, 0] &= ~((wanted[:, 0] == 254) & (state.levels[:, 0] == 255))
        if wrong.any() or (state.current_ma != twin.current_ma[0]).any():
            yield name


async def all_agree(rig, what):
    await rig.settle()
    await eventually(
        lambda: not any(differences(rig)), describe=lambda: f"{what}: {[*differences(rig)]}"
    )
    for name in NAMES:
        rig[name].forget()


@pytest.fixture
async def rig(rig):
    for name in NAMES:
        await rig[name].shows((0, 0, 0))
    return rig


async def test_looks_and_overlays(rig):
    dice, seen = random.Random(1), set()
    for _ in range(20):
        requests = list(any_requests(dice, len(rig["tm1934"].effects)))
        for name in NAMES:
            await rig[name].request("overlay", pattern="count", duration=0)
            for verb, fields in requests:
                await rig[name].request(verb, **fields)
        await all_agree(rig, requests)
        seen.add(rig["tm1934"].states[-1].levels.tobytes())
    assert len(seen) > 12

    for name, chips in CHIPS_OF.items():
        string, twin = rig[name], rig[TWIN_OF[name]]
        assert await string.request("pixels", start=0) == await twin.request("pixels", start=0)
        sent = np.where((chips == GAP)[:, None], 0, string.states[-1].levels[chips])
        assert colours(await string.request("wire", start=0)) == list(map(tuple, sent.tolist()))


async def test_streams(rig):
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        for seed in range(3):
            data = random.Random(seed).randbytes(3 * PIXELS - 3) + b"\xff\xff\xff"

            async def is_shown(data=data):
                # Sent again, or the stream could time out on a busy machine.
                sender.sendto(ddp(data, push=True), ("127.0.0.1", PORTS["ddp"]))
                sent = base64.b64decode((await rig["tm1934"].request("wire", start=0))["colors"])
                is_there = rig["tm1934"].states[-1].levels.tobytes() == sent == data
                return is_there and not any(differences(rig))

            await eventually(is_shown, describe=lambda: str([*differences(rig)]))


async def test_the_device_says_where_its_gaps_are(rig):
    for name, chips in CHIPS_OF.items():
        facts = await rig[name].request("describe")
        assert (facts["pixels"], facts["layout"]["chips"]) == (PIXELS, rig[name].chips.pixels)
        answer = await rig[name].request("gaps", start=0)
        ranges = zip(answer["gaps"][::2], answer["gaps"][1::2], strict=True)
        gaps = [pixel for start, count in ranges for pixel in range(start, start + count)]
        assert (gaps, answer["next"]) == (np.flatnonzero(chips == GAP).tolist(), 0)
    assert "layout" not in await rig["tm1934"].request("describe")
