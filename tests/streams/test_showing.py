"""What a stream does to a string, on the trace and in Home Assistant."""

import asyncio
import random
import time
from functools import partial

import pytest

from tests.harness import Refused, eventually
from tools import packets
from tools.packets import ddp, e131

from .common import BLUE, DARK, GREEN, PORCH_OFFSET, RED, colors, noise, plain, stays

PROTOCOLS = pytest.mark.parametrize("protocol", packets.PORTS)


def to_porch(color):
    return ddp(plain(color, 10), PORCH_OFFSET, push=True)


@PROTOCOLS
async def test_a_stream_covers_any_look_at_full_brightness_and_changes_no_state(
    rig, send, protocol
):
    roof = rig["roof"]
    await roof.request("zones", table="1:0:100:0")
    await roof.light(brightness=40, effect="Rainbow")
    before = await roof.light(zone=1, on=0)
    data = b"\xff\xff\xff" * 3 + noise(497)
    send(protocol, *packets.frame(protocol, data, 1))
    state = await roof.displays(colors(data))
    await roof.passes(
        lambda s: (s.current_ma == 20).all() and s.lit == state.lit, state.frame.start_ns
    )
    during = await roof.status()
    assert during["stream"] == [protocol, 0x7F000001]
    assert (during["light"], during["zones"]) == (before["light"], before["zones"])
    await roof.until(lambda state: state.lit and state.lit[0] >= 100)
    assert (await roof.status())["stream"] == ["idle", 0]


@PROTOCOLS
async def test_half_a_frame_is_not_shown_even_for_a_command(rig, send, protocol):
    roof = rig["roof"]
    send(protocol, *packets.frame(protocol, plain(RED), 1))
    await roof.shows(RED)
    first, *rest = packets.frame(protocol, plain(GREEN), 2)
    send(protocol, first)
    await roof.request("current", red=19)
    await asyncio.sleep(0.03)
    send(protocol, *rest)
    await roof.shows(GREEN)
    assert all((state.levels == state.levels[0]).all() for state in roof.states)


@PROTOCOLS
async def test_the_newest_of_many_frames_wins(rig, send, protocol):
    roof = rig["roof"]
    frame_packets = 2 if protocol == "ddp" else 3

    async def has_taken(frames):
        counts = await roof.request("stream")
        return counts["shown"] + counts["dropped"] >= frames * frame_packets

    for number in range(1, 201):
        send(protocol, *packets.frame(protocol, plain((number, 0, 0)), number))
        # A busy machine would otherwise let the socket's queue overflow.
        if number % 10 == 0:
            await eventually(partial(has_taken, number - 20))
    await roof.shows((200, 0, 0))
    reds = [int(state.levels[0, 0]) for state in roof.states]
    assert reds == sorted(reds)
    assert len(set(reds)) < 150
    assert all((state.levels == state.levels[0]).all() for state in roof.states)
    counts = await roof.request("stream")
    assert counts["shown"] + counts["dropped"] == 200 * frame_packets


async def test_strings_share_a_port_and_may_mirror_each_other(rig, send):
    data = noise(500) + b"\0" + noise(10, 2)
    send("ddp", *packets.frame("ddp", data, 1))
    await rig["roof"].displays(colors(data[:1500]))
    await rig["porch"].shows(colors(data[1501:]))
    await rig["mirror"].shows(colors(data[1501:]))
    await stays(rig["tamed"], DARK)


async def test_gamma_correction_and_the_budget_apply(rig, send):
    send("ddp", ddp(bytes([128, 255, 255]) + bytes(27), 3000, push=True))
    await rig["tamed"].shows([(64, 255, 128)] + [DARK] * 9, within=1)
    # The rig fails any frame that passes the budget.
    send("ddp", ddp(b"\xff" * 30, 3000, push=True))
    await rig["tamed"].until(lambda state: len(state.lit) == 10 and state.draw_ma > 190)


async def test_the_power_supply_follows(rig, send):
    send("ddp", to_porch(RED))
    await eventually(lambda: getattr(rig.client.states.get("relay"), "state", False))
    await rig["porch"].request("stream", allow=0)
    await eventually(lambda: not rig.client.states["relay"].state)


@pytest.mark.parametrize("by_esphome", [False, True])
async def test_switching_off_ends_a_stream_until_the_light_is_switched_on(rig, send, by_esphome):
    porch = rig["porch"]
    send("ddp", to_porch(RED))
    await porch.shows(RED)
    await (porch.native(state=False) if by_esphome else porch.light(on=0))
    await porch.shows(DARK)
    send("ddp", to_porch(GREEN))
    await rig["mirror"].shows(GREEN)
    await stays(porch, DARK)
    assert (await porch.status())["stream"] == ["idle", 0]
    await porch.light()
    send("ddp", to_porch(BLUE))
    await porch.shows(BLUE)


async def test_a_sender_that_was_switched_off_comes_back_after_a_pause(rig, send):
    roof = rig["roof"]
    send("ddp", *packets.frame("ddp", plain(RED), 1))
    await roof.shows(RED)
    await roof.light(on=0)
    for _ in range(15):
        send("ddp", *packets.frame("ddp", plain(GREEN), 1))
        await asyncio.sleep(0.1)
    await stays(roof, DARK)
    await asyncio.sleep(1.2)
    send("ddp", *packets.frame("ddp", plain(BLUE), 1))
    await roof.shows(BLUE)


async def test_a_notification_shows_over_a_stream(rig, send):
    porch = rig["porch"]
    send("ddp", to_porch(RED))
    await porch.shows(RED)
    began = time.monotonic_ns()
    await porch.request("overlay", pattern="mark", color=(0, 0, 255), duration=200)
    await porch.passes(lambda state: state.lit == [0], began)
    await porch.shows(RED)


async def test_a_multicast_sync_is_waited_for_only_with_multicast_data(rig, send):
    def both(color, number, multicast):
        for universe, data in ((300, bytes(500) + plain(color, 4)), (301, plain(color, 6))):
            to = f"239.255.1.{universe - 256}" if multicast else "127.0.0.1"
            send("e131", e131(data, universe, number, sync=7), to=to)

    async def sync():
        await rig.settle()
        send("e131", packets.e131_sync(7), to="239.255.0.7")
        await rig.settle()

    both(RED, 1, multicast=False)
    await sync()
    both(GREEN, 2, multicast=False)
    await stays(rig["porch"], GREEN)
    both(RED, 3, multicast=True)
    await sync()
    both(BLUE, 4, multicast=True)
    await stays(rig["porch"], RED)
    await sync()
    await stays(rig["porch"], BLUE)


async def test_a_notification_ends_on_a_stream_that_has_lost_its_sync(rig, send):
    def frame(color, number):
        first, second = bytes(500) + plain(color, 4), plain(color, 6)
        send("e131", e131(first, 300, number, sync=7), e131(second, 301, number, sync=7))

    porch = rig["porch"]
    frame(RED, 1)
    send("e131", packets.e131_sync(7))
    for number in (2, 3, 4):
        await asyncio.sleep(1)
        frame(GREEN, number)
    await stays(porch, RED)
    assert await porch.request("stream") == {"shown": 2, "dropped": 6, "malformed": 0}
    began = time.monotonic_ns()
    await porch.request("overlay", pattern="mark", color=(0, 0, 255), duration=200)
    await porch.passes(lambda state: state.lit == [0], began)
    await porch.shows(GREEN)


async def test_allow_from_limits_the_senders_of_its_string(rig, sender):
    sender("127.0.0.4")("ddp", to_porch(RED))
    await rig["porch"].shows(RED)
    await stays(rig["mirror"], DARK)
    sender("127.0.0.3")("ddp", to_porch(GREEN))
    await rig["mirror"].shows(GREEN)
    assert await rig["mirror"].request("stream") == {"shown": 1, "dropped": 1, "malformed": 0}


async def test_a_flood_of_bad_packets_is_counted_and_not_logged(rig, send):
    await rig["plain"].light(effect="Rainbow")
    await rig.settle()
    logged, rng = len(rig.device.log()), random.Random(1)
    for _ in range(100):
        for _ in range(10):
            send("ddp", b"\0" + rng.randbytes(40), ddp(plain(RED, 9), 10**6))
            send("e131", e131(plain(RED, 9), 1, 1)[:-1], e131(plain(RED, 9), 9, 1))
            send("artnet", packets.artnet(plain(RED, 9), 0)[:-2], packets.artnet(b"ab", 9))
        await rig.client.request("hello")
    await stays(rig["roof"], DARK)
    assert await rig["roof"].request("stream") == {"shown": 0, "dropped": 3000, "malformed": 3000}
    assert len(rig.device.log()) - logged < 500
    with pytest.raises(Refused, match="unsupported"):
        await rig["plain"].request("stream")


async def test_the_longest_status_still_fits_an_answer(rig, sender):
    roof = rig["roof"]
    ids = range(2**32 - 20, 2**32)
    await roof.request("zones", table=",".join(f"{n}:{100 + n % 20 * 20}:19:0" for n in ids))
    for zone in (None, *ids):
        await roof.play(zone=zone, effect="Chase", size=9, color=(255, 255, 255), kelvin=12000)
    sender("127.255.255.254")("artnet", *packets.frame("artnet", plain(RED), 1))
    await roof.shows(RED)
    status = await roof.status()
    assert (len(status["zones"]), status["stream"][0]) == (20, "artnet")
