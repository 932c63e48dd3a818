"""How packets become frames, on a clock of the test's and under the sanitizers."""

import random
from functools import partial
from itertools import count
from math import ceil
from string import ascii_letters

import pytest

from tests.native.build import SOURCE, compiled
from tests.native.stream_cases import CASES
from tests.native.stream_script import PUSH, art_sync, artnet, ddp, e131, e131_sync, play
from tools import packets

# A show of ten seconds, at 40 frames a second.
FRAMES, FRAME_MS = range(400), 25
# A beacon's interval, at DTIM 1 and 3.
BEACONS_MS = (102.4, 307.2)


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    sources = [path.name for path in SOURCE.glob("engine_stream*.cpp")]
    folder = tmp_path_factory.mktemp("streams")
    return compiled(
        folder, ["stream_main.cpp"], [*sources, "engine_parts.cpp", "engine_settings.cpp"]
    )


@pytest.mark.parametrize("case", CASES)
def test_packets_become_whole_frames(program, case):
    sent, shown = CASES[case]
    assert ", ".join(play(program, sent.items())) == shown


def piece(protocol, pixel, frame, number=0, **fields):
    """One pixel's packet, with the frame's letter. `number` counts from 0 in every protocol."""
    letter = ascii_letters[frame % 52]
    alone = (" " * pixel + letter).ljust(3)
    if protocol == "ddp":
        return ddp(letter, pixel, sequence=number % 15 + 1, **fields)
    return e131(alone, number, **fields) if protocol == "e131" else artnet(alone, number % 255 + 1)


def delays(program, sent, changed=lambda frame: range(3), frame_ms=FRAME_MS):
    """How long after its time each frame was shown. Anything else that is shown fails the test."""
    pictures, picture = [], list("...")
    for frame in FRAMES:
        for pixel in changed(frame):
            picture[pixel] = ascii_letters[frame % 52]
        pictures.append("".join(picture))
    found = {}
    sent = sorted(sent, key=lambda pair: pair[0])
    for line in play(program, [*sent, (sent[-1][0] + 300, [])]):
        at_ms, shown = int(line.split()[0]), line.split()[1]
        newest = min(at_ms // frame_ms, FRAMES[-1])
        recent = [n for n in range(max(newest - 20, 0), newest + 1) if pictures[n] == shown]
        assert recent, f"torn: {line}"
        found.setdefault(recent[-1], at_ms - recent[-1] * frame_ms)
    return found


SYNCS = {
    "ddp": ("ddp", {}, PUSH),
    "artnet": ("artnet", {}, art_sync()),
    "e131": ("e131", {}, e131_sync()),
    "e131 that names its sync": ("e131", {"sync": 9}, e131_sync()),
}


def synced(kind, sync_ms, frame_ms=FRAME_MS):
    """A frame's packets take 2 ms, so a sync can land among them. `sync_ms` says when it comes."""
    protocol, fields, sync = SYNCS[kind]
    for frame in FRAMES:
        at_ms = frame * frame_ms
        yield from ((at_ms + n, piece(protocol, n, frame, frame, **fields)) for n in range(3))
        yield sync_ms(frame, at_ms + 2), sync


def at_beacon(at_ms, beacon_ms, first_ms=0):
    return ceil(first_ms + ceil((at_ms - first_ms) / beacon_ms) * beacon_ms)


@pytest.mark.parametrize("beacon_ms", BEACONS_MS)
@pytest.mark.parametrize("kind", SYNCS)
def test_a_sync_that_waits_for_the_beacon_costs_no_frame(program, kind, beacon_ms):
    for first_ms in (0, 2, 20, 26, 51, 90):
        sent = synced(kind, lambda _, ms, first=first_ms: at_beacon(ms, beacon_ms, first))
        found = delays(program, sent)
        assert len(found) == 400
        assert {found[frame] for frame in FRAMES[15:]} == {2}


@pytest.mark.parametrize("beacon_ms", BEACONS_MS)
@pytest.mark.parametrize("kind", SYNCS)
def test_a_sync_is_kept_while_it_is_prompt_and_again_when_it_is_back(program, kind, beacon_ms):
    def sync_ms(frame, at_ms):
        return at_beacon(at_ms, beacon_ms) if frame // 80 % 2 else at_ms + 10

    found = delays(program, synced(kind, sync_ms))
    # E1.31 must stand still for a sync that stops, until the first beacon shows that it has not.
    lost = set(FRAMES) - set(found)
    assert lost <= set(range(80, 80 + ceil(beacon_ms / FRAME_MS)) if "names" in kind else ())
    assert {found[frame] for frame in (*FRAMES[1:80], *FRAMES[190:240], *FRAMES[350:])} == {12}
    assert {found[frame] for frame in (*FRAMES[95:160], *FRAMES[242:320])} == {2}


@pytest.mark.parametrize("kind", SYNCS)
def test_frames_that_are_nearly_a_beacon_apart_do_not_go_back_to_waiting(program, kind):
    found = delays(program, synced(kind, lambda _, ms: at_beacon(ms, 102.4), 100), frame_ms=100)
    assert len(found) >= 399
    assert {found[frame] for frame in FRAMES[90:]} == {2}


def test_a_sync_that_is_always_sent_late_is_waited_for_again_after_a_loss(program):
    sent = [each for each in synced("artnet", lambda _, ms: ms + 70, 100) if each[0] != 572]
    found = delays(program, sent, frame_ms=100)
    assert (found[5], found[10]) == (100, 2)
    assert {found[frame] for frame in FRAMES[20:]} == {72}


@pytest.mark.parametrize("kind", SYNCS)
def test_a_sync_that_always_lands_in_a_later_frame_tears_none(program, kind):
    assert len(delays(program, synced(kind, lambda _, ms: ms + 48))) == 400


def shared_counter(others):
    """Numbers the string's packets, and `others()` more in each frame that go elsewhere."""
    numbers = count()
    return lambda frame, pixel: [next(numbers) for _ in range(1 + (pixel == 0) * others())][-1]


NUMBERINGS = {
    "stays 0": lambda: lambda frame, pixel: 0,
    "stays 7": lambda: lambda frame, pixel: 7,
    "a counter for each row": lambda: lambda frame, pixel: frame - 2 * pixel,
    "shared with 10 packets": lambda: shared_counter(lambda: 10),
    "shared with 247 packets": lambda: shared_counter(lambda: 247),
    "shared with 253 packets": lambda: shared_counter(lambda: 253),
    "shared with a changing number": lambda: shared_counter(
        partial(random.Random(1).randrange, 300)
    ),
}
# At first these cannot be told from packets that come late.
SUSPECT_NUMBERINGS = {
    "counts down": lambda: lambda frame, pixel: -frame,
    "counts every other frame": lambda: lambda frame, pixel: frame // 2,
    "is random": lambda: lambda frame, pixel: random.Random(frame).randrange(256),
}


@pytest.mark.parametrize("numbering", NUMBERINGS | SUSPECT_NUMBERINGS)
@pytest.mark.parametrize("protocol", packets.PORTS)
def test_odd_numbering_thins_out_no_show(program, protocol, numbering):
    number = (NUMBERINGS | SUSPECT_NUMBERINGS)[numbering]()
    sent = [
        (frame * FRAME_MS, piece(protocol, pixel, frame, number(frame, pixel)))
        for frame in FRAMES
        for pixel in range(3)
    ]
    found = delays(program, sent)
    assert set(found.values()) == {0}
    assert set(found) >= set(FRAMES[0 if numbering in NUMBERINGS else 6 :])


def test_rows_that_each_have_a_counter_and_a_push_make_one_frame(program):
    sent = [
        (frame * FRAME_MS, piece("ddp", row, frame, frame - 2 * row, push=True))
        for frame in FRAMES
        for row in range(3)
    ]
    # The first push comes before anything says that more rows follow.
    wanted = [f"{frame * FRAME_MS} {ascii_letters[frame % 52] * 3}" for frame in FRAMES]
    assert play(program, sent) == ["0 a..", "5 aaa", *wanted[1:]]


SKIPS = {
    "only the first changes": lambda frame: [0],
    "only the last changes": lambda frame: [2],
    "they change in turn": lambda frame: [frame % 3],
    "two change in turn": lambda frame: [[0], [1, 2]][frame % 2],
    "every other frame is whole": lambda frame: [[0, 1, 2], [0]][frame % 2],
    "any change": lambda frame: sorted(random.Random(frame).sample(range(3), 1 + frame % 7 % 3)),
}


@pytest.mark.parametrize("counts", ["frames", "packets", "each universe", "nothing"])
@pytest.mark.parametrize("skip", SKIPS)
@pytest.mark.parametrize("protocol", packets.PORTS)
def test_a_sender_that_skips_what_has_not_changed_is_not_waited_for(
    program, protocol, skip, counts
):
    def changed(frame):
        return SKIPS[skip](frame) if frame % 60 else range(3)

    counters, sent = [count() for _ in range(4)], []
    for frame in FRAMES:
        for pixel in changed(frame):
            numbers = {"packets": next(counters[3]), "each universe": next(counters[pixel])}
            number = (numbers | {"frames": frame, "nothing": 0})[counts]
            sent.append((frame * FRAME_MS, piece(protocol, pixel, frame, number)))
    found = delays(program, sent, changed)
    assert len(found) >= 398
    assert max(found[frame] for frame in FRAMES[6:]) <= 5


@pytest.mark.parametrize("beacon_ms", [1, *BEACONS_MS])
@pytest.mark.parametrize("kind", SYNCS)
def test_a_sender_may_both_skip_and_sync(program, kind, beacon_ms):
    def changed(frame):
        return SKIPS["any change"](frame) if frame % 60 else range(3)

    (protocol, fields, sync), sent = SYNCS[kind], []
    for frame in FRAMES:
        at_ms = frame * FRAME_MS
        sent += [(at_ms, piece(protocol, n, frame, frame, **fields)) for n in changed(frame)]
        sent.append((at_beacon(at_ms + 1, beacon_ms), sync))
    found = delays(program, sent, changed)
    assert len(found) >= 398
    assert max(found[frame] for frame in FRAMES[15:]) == (1 if beacon_ms == 1 else 5)


@pytest.mark.parametrize("protocol", packets.PORTS)
def test_frames_stay_whole_if_their_packets_are_spaced_out_or_stall(program, protocol):
    def sent(offset_ms):
        for frame in FRAMES:
            for pixel in range(3):
                yield (
                    frame * FRAME_MS + offset_ms(frame, pixel),
                    piece(protocol, pixel, frame, frame),
                )

    assert len(delays(program, sent(lambda _, pixel: 8 * pixel))) == 400
    stall_ms = [random.Random(frame).choice([0, 0, 6, 12, 24]) for frame in FRAMES]
    assert len(delays(program, sent(lambda frame, pixel: stall_ms[frame] * (pixel > 0)))) == 400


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
