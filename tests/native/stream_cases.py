"""Short exchanges with a sender, one for each rule. stream_script.py has the notation."""

from tests.native.stream_script import (
    FORCE_SYNC,
    PREVIEW,
    PUSH,
    TERMINATED,
    art_sync,
    artnet,
    ddp,
    e131,
    e131_sync,
)
from tools import packets


def own_sources(letters, number, **fields):
    """As sACNView sends."""
    each = (e131(letters, number, [n], source=11 + n, **fields) for n in range(3))
    return [packet for packets in each for packet in packets]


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
        "5 .aa, 25 bbb, 50 ccc",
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
    "each universe may have a source of its own, and a rival still waits": (
        {
            0: own_sources("aaa", 1),
            25: e131("xxx", 1) + own_sources("bbb", 2),
            50: own_sources("xxx", 1, address=2),
            75: e131("ccc", 2, priority=101),
            100: own_sources("xxx", 3),
            125: e131("xxx", 3, options=TERMINATED) * 3,
            150: own_sources("ddd", 4),
            1500: own_sources("xxx", 5, options=TERMINATED),
        },
        "0 aaa, 25 bbb, 75 ccc, 150 ddd, 1500 end",
    ),
    "a higher priority takes only the universes that it sends": (
        {0: e131("aaa", 1), 20: e131(" b ", 1, source=2, priority=101), 40: e131("ccc", 2), 50: []},
        "0 aaa, 25 aba, 45 cbc",
    ),
    "two installations with one source id are two rivals": (
        {0: e131("aaa", 1), 10: e131("xxx", 2, address=2), 25: e131("bbb", 2)},
        "0 aaa, 25 bbb",
    ),
    "of two equals that start together, the first gets every universe": (
        {
            0: e131("  a", 1) + e131("bbb", 1, source=2),
            25: e131("ccc", 2) + e131("xxx", 2, source=2),
            50: e131("xxx", 3, source=2) + e131("ddd", 3),
        },
        "0 bba, 25 ccc, 50 ddd",
    ),
    "a universe that its source leaves out is not given to a rival": (
        {
            0: e131("aaa", 1),
            2000: e131("  b", 2),
            4000: e131("xxx", 1, source=2) + e131("  c", 3),
            4100: [],
        },
        "0 aaa, 2005 aab, 4005 aac",
    ),
    "a universe goes dark when its source ends or is silent, and the others go on": (
        {
            0: own_sources("aaa", 1),
            10: own_sources("x  ", 2, options=TERMINATED),
            2000: own_sources("  b", 2),
            9000: [],
        },
        "0 aaa, 101 .aa, 2005 .ab, 2501 ..b, 4500 end",
    ),
    "a rival that takes over does not keep the last sender's other pixels": (
        {
            0: e131("aaa", 1),
            10: e131("  x", 1, source=2),
            20: e131("xxx", 2, options=TERMINATED),
            30: e131("  b", 2, source=2),
            40: [],
        },
        "0 aaa, 35 ..b",
    ),
    "a higher priority takes the string from ddp, and hands it back": (
        {
            0: ddp("aaa"),
            10: e131("xxx", 1) + e131("bbb", 1, source=2, priority=101),
            20: ddp("xxx") + e131("xxx", 2, source=2, options=TERMINATED),
            30: ddp("ccc"),
        },
        "0 aaa, 10 bbb, 30 ccc",
    ),
    "a second art-net sender gets none of the string": (
        {0: artnet("  a"), 10: artnet("xx ", address=2), 500: []},
        "5 ..a",
    ),
    "an e131 sender may start again": (
        {0: e131("aaa", 9), 25: e131("bbb", 10), 300: e131("ccc", 0)},
        "0 aaa, 25 bbb, 300 ccc",
    ),
    "a run of late packets is dropped whole": (
        {
            0: e131("aaa", 99),
            25: e131("bbb", 100) + [late for n in range(81, 101) for late in e131("xxx", n)],
        },
        "0 aaa, 25 bbb",
    ),
    "a late packet is dropped though the counter is shared": (
        {
            25 * n: [each for u in range(3) for each in e131(letter * 3, 3 * number + u, [u])]
            for n, (letter, number) in enumerate(zip("abxc", (1, 3, 2, 4), strict=True))
        },
        "0 aaa, 25 bbb, 75 ccc",
    ),
    "ddp packets that swap places within a frame are all shown": (
        {0: ddp("a", 1, sequence=2) + ddp("a", 0, sequence=1) + ddp("a", 2, sequence=3, push=True)},
        "0 aaa",
    ),
    "a doubled packet does not split its frame": (
        {at: [each for each in artnet(it) for _ in "12"] for at, it in ((0, "aaa"), (25, "bbb"))},
        "0 aaa, 25 bbb",
    ),
    "a frame with a hole is not waited for": (
        {0: artnet("aaa"), 25: artnet(" b "), 50: artnet("c c"), 75: artnet("d  "), 99: []},
        "0 aaa, 30 aba, 55 cbc, 80 dbc",
    ),
    "a sender that has left a still picture short is not waited for again": (
        {0: artnet("aaa"), 500: artnet("b  "), 1000: artnet("ccc"), 1500: artnet("d  "), 1999: []},
        "0 aaa, 750 baa, 1000 ccc, 1505 dcc",
    ),
    "one lost packet does not end the wait over a stall": (
        {0: artnet("aaa"), 25: artnet("b b"), 50: artnet("ccc"), 75: artnet("d  ")}
        | {175: artnet(" dd")},
        "0 aaa, 30 bab, 50 ccc, 175 ddd",
    ),
    "a sender that goes backwards falls in step after a loss": (
        {0: e131("aaa", 0, (2, 1, 0)), 25: e131("bb ", 0, (1, 0)), 50: e131("ccc", 0, (2, 1, 0))},
        "0 aaa, 50 bba, 50 ccc",
    ),
    "a sync that was lost costs no frame": (
        {0: artnet("aaa") + art_sync(), 25: artnet("bbb"), 50: artnet("ccc") + art_sync()},
        "0 aaa, 50 bbb, 50 ccc",
    ),
    "e131 stands still at once if a sync that was prompt stops": (
        {25 * n: e131("aaa", n, sync=9) + e131_sync() for n in range(2)}
        | {25 * n: e131("xxx", n, sync=9) for n in range(2, 9)}
        | {225: e131("bbb", 9, sync=9), 230: e131_sync()},
        "0 aaa, 25 aaa, 230 bbb",
    ),
    "ddp may write a pixel twice before its push": (
        {0: ddp("aaa") + PUSH, 25: ddp("xxx") + ddp("bbb"), 35: PUSH},
        "0 aaa, 35 bbb",
    ),
}
