"""Senders that we did not write, judged on the trace."""

import json
import time
from contextlib import closing, suppress

import pytest
import sacn
from ledfx_senders import ArtNetSender, DDPSender, E131Sender
from ledfx_senders.e131 import ChannelLayout
from stupidArtnet import StupidArtnet

from tools import packets

from .common import DARK, PORCH_OFFSET, colors, noise, plain, stays

HERE = "127.0.0.1"
LEDFX = {
    "ddp": lambda: DDPSender(1500, destination=HERE),
    "e131": lambda: E131Sender(ChannelLayout(1500), destination=HERE, source_name="test"),
    "multicast": lambda: E131Sender(
        ChannelLayout(1500), destination="multicast", source_name="test"
    ),
    "artnet": lambda: ArtNetSender(
        destination=HERE,
        port=6454,
        universe=0,
        packet_size=510,
        even_packet_size=True,
        dmx_start_address=1,
        pixel_count=500,
        pixels_per_device=0,
        pre_amble=b"",
        post_amble=b"",
        rgb_order="RGB",
        white_mode="None",
        broadcast=False,
    ),
}


@pytest.mark.parametrize("protocol", LEDFX)
async def test_ledfx_frames_are_shown_whole(rig, protocol):
    roof, frames = rig["roof"], [noise(500, seed) for seed in range(20)]
    with closing(LEDFX[protocol]()) as ledfx:
        for frame in frames:
            ledfx.send(frame)
            await roof.displays(colors(frame))
    await roof.shows(DARK)
    whole = {roof.clamped(colors(frame)).astype("u1").tobytes() for frame in [*frames, bytes(1500)]}
    assert {state.levels.astype("u1").tobytes() for state in roof.states} == whole


@pytest.mark.parametrize("multicast", [False, True])
async def test_sacn_reaches_pixels_across_universes_and_ends_its_stream(rig, multicast):
    data, desk = noise(10), sacn.sACNsender(HERE, 0, universeDiscovery=False)
    desk.start()
    try:
        for universe, levels in ((300, bytes(500) + data[:12]), (301, data[12:])):
            desk.activate_output(universe)
            desk[universe].multicast = multicast
            desk[universe].dmx_data = tuple(levels)
        await rig["porch"].shows(colors(data))
        for universe in (300, 301):
            desk.deactivate_output(universe)
        # Well inside its timeout.
        await rig["porch"].shows(DARK, seconds=10)
    finally:
        desk.stop()


async def test_stupidartnet_sends_each_universe_from_a_socket_of_its_own(rig):
    data = noise(10)
    nodes = [StupidArtnet(HERE, universe) for universe in (300, 301)]
    for shown in (data, data[::-1]):
        for node, levels in zip(nodes, (bytes(500) + shown[:12], shown[12:]), strict=True):
            node.set(bytearray(levels.ljust(512, b"\0")))
            node.show()
        await rig["porch"].shows(colors(shown))
    for node in nodes:
        node.close()


async def test_more_groups_are_joined_than_one_socket_holds(rig, send):
    data = noise(30)
    for n in range(30):
        send("e131", packets.e131(data[3 * n : 3 * n + 3], 400 + n, 1), to=f"239.255.1.{144 + n}")
    await rig["wide"].shows(colors(data))


async def test_xlights_finds_the_device_by_ddp(rig, open_socket):
    asker = open_socket()
    asker.sendto(packets.DDP_STATUS_QUERY, (HERE, 4048))
    reply = asker.recv(1500)
    assert (reply[0], reply[3], int.from_bytes(reply[8:10])) == (0x45, 251, len(reply) - 10)
    status = json.loads(reply[10:])["status"]
    assert (status["man"], status["mod"], status["ver"][:3]) == ("tm_leds", "tm-leds", "202")


async def test_an_art_poll_gets_a_reply_for_each_universe(rig, open_socket):
    desk = open_socket("127.0.0.2", 6454)
    open_socket("127.0.0.2").sendto(packets.ART_POLL, (HERE, 6454))
    replies = [desk.recv(1500) for _ in range(5)]
    assert [r[18] << 8 | r[19] << 4 | r[190] for r in replies] == [0, 1, 2, 300, 301]
    assert [reply[211] for reply in replies] == [1, 2, 3, 4, 5]
    for reply in replies:
        assert (len(reply), reply[:10], reply[173:175]) == (239, b"Art-Net\0\x00\x21", b"\x01\x80")
        assert (reply[10], reply[14:16], reply[26:34]) == (127, b"\x36\x19", b"tm-leds\0")


async def test_a_flood_of_queries_gets_few_replies(rig, open_socket):
    asker, began = open_socket(), time.monotonic()
    for _ in range(2000):
        asker.sendto(packets.DDP_STATUS_QUERY, (HERE, 4048))
    await rig.settle()
    asker.setblocking(False)
    replies = 0
    with suppress(BlockingIOError):
        while asker.recv(1500):
            replies += 1
    assert 0 < replies <= 1 + (time.monotonic() - began) / 0.004


@pytest.mark.parametrize("protocol", packets.PORTS)
async def test_frames_do_not_wait_for_a_sync_that_wifi_holds_back(rig, send, protocol):
    sync = {"ddp": packets.ddp(b"", push=True), "e131": packets.e131_sync(9)}

    def frame(number):
        data = plain((number, 0, 0), 10)
        if protocol == "ddp":
            send("ddp", packets.ddp(data, PORCH_OFFSET))
        else:
            make = getattr(packets, protocol)
            send(protocol, make(bytes(500) + data[:12], 300, number), make(data[12:], 301, number))

    # Four frames, and then their four syncs: that is how a beacon lets them go.
    for number in range(1, 11):
        frame(number)
        await stays(rig["porch"], (number, 0, 0))
        if number % 4 == 0:
            send(protocol, *[sync.get(protocol, packets.ART_SYNC)] * 4)


async def test_sacnview_has_a_source_for_each_universe_and_may_never_count(rig, send):
    for seed in range(3):
        data = noise(500, seed)
        for n in range(3):
            send("e131", packets.e131(data[510 * n : 510 * (n + 1)], n + 1, 0, source=n + 1))
        await rig["roof"].displays(colors(data))
