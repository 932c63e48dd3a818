"""How packets become frames, on a clock of the test's and under the sanitizers.

The string has three pixels, each in a universe of its own. A letter stands for a pixel's colour.
"""

import pytest

from tests.native.build import compiled
from tools import packets

SOURCES = ["engine_stream.cpp", "engine_stream_packet.cpp", "engine_stream_router.cpp"]
PREVIEW, TERMINATED, FORCE_SYNC = 0x80, 0x40, 0x20


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    folder = tmp_path_factory.mktemp("streams")
    return compiled(folder, ["stream_main.cpp"], [*SOURCES, "engine_parts.cpp", "engine_style.cpp"])


def data(letters):
    return b"".join(letter.encode() * 3 for letter in letters)


def ddp(letters, pixel=0, **fields):
    return [(0, 1, packets.ddp(data(letters), 3 * pixel, **fields))]


def e131(letters, number, order=(0, 1, 2), **fields):
    chosen = (n for n in order if letters[n] != " ")
    return [(1, 1, packets.e131(data(letters[n]), n + 1, number, **fields)) for n in chosen]


def artnet(letters, number=0, address=1):
    chosen = (n for n in range(3) if letters[n] != " ")
    return [(2, address, packets.artnet(data(letters[n]), n, number)) for n in chosen]


def e131_sync(universe=9, source=1):
    return [(1, 1, packets.e131_sync(universe, source))]


def art_sync(address=1):
    return [(2, address, packets.ART_SYNC)]


PUSH = ddp("", push=True)
# What is sent at each millisecond, and what is then shown.
CASES = {
    "ddp without a push shows each whole frame, until the timeout": (
        {0: ddp("aa"), 100: ddp("a", 2), 120: ddp("bbb"), 9000: []},
        "100 aaa, 120 bbb, 2620 end",
    ),
    "once ddp has pushed, frames wait for it": (
        {0: ddp("aaa") + PUSH, 20: ddp("bbb"), 900: PUSH, 920: ddp("c", 1, push=True)},
        "0 aaa, 900 bbb, 920 bcb",
    ),
    "a push with another string's data ends the frame": (
        {0: ddp("aaa", push=True), 20: ddp("bbb"), 30: ddp("x", 7, push=True)},
        "0 aaa, 30 bbb",
    ),
    "ddp may repeat a number and wrap, but not go back": (
        {
            0: ddp("aa", sequence=15) + ddp("a", 2, sequence=15, push=True),
            10: ddp("bbb", sequence=1, push=True) + ddp("xxx", sequence=15, push=True),
            500: ddp("ccc", sequence=14, push=True),
        },
        "0 aaa, 10 bbb, 500 ccc",
    ),
    "any ddp type but rgbw is shown": (
        {
            10 * n: ddp(letter * 3, kind=kind, push=True)
            for n, (letter, kind) in enumerate(zip("abcdx", (1, 11, 0x80, 0x8B, 0x1B), strict=True))
        },
        "0 aaa, 10 bbb, 20 ccc, 30 ddd",
    ),
    "universes may come in any order, and slowly": (
        {0: e131("aaa", 1, (2, 0, 1)), 30: e131("  b", 2), 130: e131("bb ", 2, (1, 0))},
        "0 aaa, 130 bbb",
    ),
    "a stream that is joined in mid-frame falls in step": (
        {0: artnet(" aa"), 25: artnet("bbb"), 50: artnet("ccc")},
        "25 .aa, 25 bbb, 50 ccc",
    ),
    "a sender that covers only a part is soon not waited for": (
        {0: artnet("aa "), 1000: artnet("bb "), 1025: artnet("c  "), 1100: []},
        "250 aa., 1005 bb., 1030 cb.",
    ),
    "late and repeated e131 packets are dropped": (
        {
            0: e131("aaa", 255),
            9: e131("bbb", 0),
            20: e131("xxx", 0) + e131("xxx", 237),
            30: e131("ccc", 236),
        },
        "0 aaa, 9 bbb, 30 ccc",
    ),
    "late art-net is dropped, and a sender may start again": (
        {0: artnet("aaa", 9) + artnet("xxx", 8), 10: artnet("bbb", 9), 900: artnet("ccc", 1)},
        "0 aaa, 10 bbb, 900 ccc",
    ),
    "previews and other start codes are not shown": (
        {0: e131("xxx", 1, options=PREVIEW) + e131("xxx", 2, start_code=0xDD), 999: e131("aaa", 3)},
        "999 aaa",
    ),
    "a termination ends its own stream at once, and no other": (
        {
            0: e131("aaa", 1),
            10: e131("xxx", 1, options=TERMINATED, source=2),
            20: e131("xxx", 2, options=TERMINATED),
            30: e131("bbb", 0),
        },
        "0 aaa, 20 end, 30 bbb",
    ),
    "the highest priority wins, and hands back with no gap": (
        {
            0: e131("aaa", 1),
            10: e131("xxx", 1, source=2) + e131("bbb", 1, source=3, priority=101),
            20: e131("xxx", 2),
            30: e131("xxx", 2, source=3, options=TERMINATED),
            500: e131("ccc", 3),
        },
        "0 aaa, 10 bbb, 500 ccc",
    ),
    "a silent source gives way to one that waits": (
        {0: e131("aaa", 1, priority=200), 2000: ddp("xxx"), 3000: ddp("bbb"), 6000: []},
        "0 aaa, 3000 bbb, 5500 end",
    ),
    "the first art-net sender keeps the string for ten seconds": (
        {0: artnet("aaa"), 8000: artnet("xxx", address=2), 10001: artnet("bbb", address=2)},
        "0 aaa, 10000 end, 10001 bbb",
    ),
    "e131 with force sync waits for a sync only while syncs come": (
        {
            0: e131("aaa", 1, sync=9),
            10: e131_sync(),
            20: e131("bbb", 2, sync=9) + e131_sync(8) + e131_sync(source=2),
            400: e131_sync(),
            500: e131("xxx", 3, sync=9, options=FORCE_SYNC),
            2000: e131("ccc", 4, sync=9, options=FORCE_SYNC),
            3000: e131("ddd", 5, sync=9, options=FORCE_SYNC),
        },
        "0 aaa, 400 bbb, 2900 ccc, 3000 ddd",
    ),
    "without it, e131 stands still until its sync is back or no longer named": (
        {
            0: e131("aaa", 1, sync=9) + e131_sync(),
            2000: e131("xxx", 2, sync=9),
            4000: e131("bbb", 3, sync=9),
            4100: e131_sync(),
            6000: e131("xxx", 4, sync=9),
            8000: e131("ccc", 5, sync=9),
            9000: e131("ddd", 6),
        },
        "0 aaa, 4100 bbb, 9000 ccc, 9000 ddd",
    ),
    "a sender that comes back does not wait for the sync of its last run": (
        {0: e131("aaa", 1, sync=9) + e131_sync(), 3000: e131("bbb", 2, sync=9)},
        "0 aaa, 2500 end, 3000 bbb",
    ),
    "an unnamed sync that stops is not waited for": (
        {0: e131("aaa", 1) + e131_sync(), 2000: e131("bbb", 2), 3000: e131("ccc", 3)},
        "0 aaa, 2500 bbb, 3000 ccc",
    ),
    "e131 that stops naming its sync is shown at once": (
        {0: e131("aaa", 1, sync=9) + e131_sync(), 20: e131("bbb", 2)},
        "0 aaa, 20 bbb",
    ),
    "xlights' unnamed sync is honoured": (
        {0: e131("aaa", 1) + e131_sync(), 20: e131("bbb", 2), 400: e131_sync()},
        "0 aaa, 400 bbb",
    ),
    "art-net buffers for four seconds after its sender's sync": (
        {
            0: art_sync() + artnet("aaa"),
            300: art_sync(address=2),
            400: art_sync(),
            500: artnet("bbb"),
            5000: artnet("ccc"),
        },
        "400 aaa, 4400 bbb, 5000 ccc",
    ),
    "hyperion's odd length is a byte short": (
        {0: [(2, 1, packets.artnet(b"aaa\0", n)[:-1]) for n in range(3)]},
        "0 aaa",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_packets_become_whole_frames(program, case):
    sent, shown = CASES[case]
    steps = []
    for at_ms, each in sent.items():
        steps += [at_ms, *(f"{at_ms} {kind} {address} {raw.hex()}" for kind, address, raw in each)]
    assert ", ".join(program(*steps).splitlines()) == shown


def test_mutated_packets_stay_inside_their_buffers(program):
    samples = [*ddp("aaaaaaa", push=True), *ddp("b", 4, sequence=3), *PUSH, *art_sync()]
    samples += [
        *artnet("abc", 1),
        *e131_sync(),
        *e131("abc", 1, sync=9),
        *e131("a  ", 50, options=64),
    ]
    samples += [(0, 1, packets.DDP_STATUS_QUERY), (2, 1, packets.ART_POLL)]
    samples += [(1, 1, packets.e131(bytes(512), 6, 9)), (2, 1, packets.artnet(bytes(512), 5))]
    rounds, texts = 2_000_000, (f"{kind:02x}{raw.hex()}" for kind, _, raw in samples)
    frames, dropped, malformed = map(int, program("fuzz", 1, rounds, *texts).split())
    assert min(frames, dropped, malformed) > rounds / 200
