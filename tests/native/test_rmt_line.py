"""The ESP32's RMT line, run against a stand-in for ESP-IDF's driver."""

import re
from dataclasses import astuple

import pytest

from tests.models import TM1829, TM1934
from tests.native.build import (
    CHIPS,
    FLAGS,
    SOURCE,
    compiled,
    decode,
    frame_number,
    output_of,
    pixels_of,
)

# Every size that the driver takes, up to an ESP32's whole memory; then the DMA buffers.
MEMORY_SIZES = [*range(48, 514, 2), 1024, 2032]
CLOCKS_HZ = [80_000_000, 32_000_000]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return compiled(
        tmp_path_factory.mktemp("rmt"),
        ["rmt_main.cpp", "rmt_stand_in.cpp"],
        ["wire_line_rmt.cpp", "wire_driver_pulse.cpp"],
    )


def rig(chip, speed, pixels, symbols=48, *, clock_hz=CLOCKS_HZ[0], dma=False, stops_itself=True):
    timing = astuple(CHIPS[chip].timings[speed])
    return (chip, clock_hz, *timing, pixels, symbols, int(dma), int(stops_itself))


def models(chip, speed, pixels):
    """A TM1934 string is there twice: the second hears only the backup line."""
    if chip == "TM1829":
        return [TM1829(pixels, speed=speed, cut_short=True)]
    both = [TM1934(pixels, backup="backup", cut_short=True) for _ in range(2)]
    both[1].cut = True
    return both


def test_every_length_arrives_whole_with_its_reset_in_every_memory_size(run):
    frames, damaged = map(int, run("sweep", *MEMORY_SIZES).split())
    assert (frames, damaged) == (2 * 300 * len(MEMORY_SIZES), 0)


def test_the_stand_in_drops_symbols_of_an_encoder_that_says_done_with_its_last(run):
    frames, damaged = map(int, run("hasty", 50).split())
    assert 0 < damaged < frames


@pytest.mark.parametrize("clock_hz", CLOCKS_HZ)
@pytest.mark.parametrize("speed", ["low", "high"])
def test_a_tm1829_takes_pixels_and_currents_at_both_clocks(run, tmp_path, speed, clock_hz):
    vcd = run("trace", *rig("TM1829", speed, 20, clock_hz=clock_hz))
    states = decode(vcd, TM1829(20, speed=speed), tmp_path)

    dark, first, second = [(0, 0, 0)] * 20, frame_number(1, 20), frame_number(2, 20)
    shown = [state.current_ma.max() if state.sets_current else pixels_of(state) for state in states]
    assert shown == [dark, 20, first, second, 41, second]


@pytest.mark.parametrize("clock_hz", CLOCKS_HZ)
def test_a_tm1934_is_inside_its_windows_on_both_lines_at_both_clocks(run, tmp_path, clock_hz):
    vcd = run("trace", *rig("TM1934", "low", 20, clock_hz=clock_hz))
    states = decode(vcd, TM1934(20, backup="backup"), tmp_path)

    assert [pixels_of(state) for state in states[1:]] == [frame_number(n, 20) for n in (1, 2)]


def delayed_runs(run, length_us, step_us, ma, arguments):
    """Gives the frames counted as late, where the mask began, when it ended, and the trace."""
    for text in run("delay", length_us, step_us, ma, *arguments).split("run ")[1:]:
        head, vcd = text.split("\n", 1)
        late, place, end_ns = head.split()
        yield int(late), place, int(end_ns), vcd


def right_frames(pixels, ma):
    """All that may be sent, on a data line or a backup line."""
    frames = [bytes(3 * pixels), *(bytes(sum(frame_number(n, pixels), ())) for n in (1, 2))]
    currents = [(0xFF0000 | (each - 10) * 0x842).to_bytes(3) * pixels for each in (20, ma)]
    return [*frames, *(bytes(3) + frame for frame in frames), *currents]


# A C3's two smallest memories and its whole; an ESP32's, whose halves end inside a pixel; then the
# two kinds that cannot stop themselves.
@pytest.mark.parametrize(
    ("chip", "speed", "pixels", "symbols", "options", "ma"),
    [
        ("TM1829", "high", 9, 48, {}, 15),
        ("TM1829", "high", 13, 144, {}, 30),
        ("TM1829", "high", 20, 192, {}, 15),
        ("TM1829", "low", 9, 64, {}, 15),
        ("TM1829", "high", 9, 64, {"clock_hz": 32_000_000}, 30),
        ("TM1829", "high", 44, 512, {}, 15),
        ("TM1934", "low", 9, 64, {}, 20),
        ("TM1829", "high", 20, 96, {"stops_itself": False}, 15),
        ("TM1829", "high", 70, 1024, {"stops_itself": False, "dma": True}, 15),
    ],
)
def test_after_any_one_delay_every_chip_is_right_within_three_frames(
    run, tmp_path, chip, speed, pixels, symbols, options, ma
):
    timing = CHIPS[chip].timings[speed]
    frame_ns = 24 * pixels * timing.period_ns + timing.reset_ns
    deadline_us = symbols * timing.period_ns // 2000
    stops_itself = options.get("stops_itself", True)
    arguments = rig(chip, speed, pixels, symbols, **options)
    right = right_frames(pixels, ma)
    spoiled_runs = stale_runs = 0
    for length_us in (deadline_us, deadline_us * 3 // 2, 1000):
        step_us = 1 if stops_itself else 37
        for late, place, end_ns, vcd in delayed_runs(run, length_us, step_us, ma, arguments):
            for chips in models(chip, speed, pixels):
                # Only the start of a frame comes before its first stop symbol.
                may_be_stale = place == "starting" or not stops_itself
                chips.refuses_test_mode = not may_be_stale
                states = decode(vcd, chips, tmp_path)

                within = [state for state in states if state.time_ns <= end_ns + 3 * frame_ns]
                for state in states[len(within) - 1 :] if late else states[-1:]:
                    assert pixels_of(state) == frame_number(2, pixels)
                    assert chip == "TM1934" or (state.current_ma == ma).all()
                sent = [state.frame.data for state in states]
                is_spoiled = any(data not in right for data in sent)
                is_stale = not all(any(each.startswith(data) for each in right) for data in sent)
                assert late or not is_spoiled
                assert may_be_stale or not is_stale
                spoiled_runs += is_spoiled
                stale_runs += is_stale
            # A pause before the start delays a frame, and spoils none.
            assert not (late and place == "before" and chip == "TM1829")
    assert spoiled_runs > 2
    assert stale_runs > 0


@pytest.mark.parametrize(("symbols", "length_us"), [(48, 7), (192, 50)])
def test_a_delay_inside_the_deadline_is_not_counted(run, symbols, length_us):
    runs = delayed_runs(run, length_us, 1, 15, rig("TM1829", "high", 20, symbols))
    assert {late for late, *_ in runs} == {0}


@pytest.mark.parametrize("chip", ["TM1829", "TM1934"])
def test_while_every_frame_is_late_new_ones_still_reach_the_first_chips(run, tmp_path, chip):
    vcd = run("storm", *rig(chip, "low", 60))
    states = decode(vcd, models(chip, "low", 60)[0], tmp_path)

    assert {frame_number(n, 60)[0] for n in (1, 2, 3)} <= {pixels_of(each)[0] for each in states}
    assert frame_number(2, 60) not in [pixels_of(state) for state in states]
    assert pixels_of(states[-1]) == frame_number(3, 60)
    assert (states[-1].current_ma == (20 if chip == "TM1829" else 15)).all()


@pytest.mark.parametrize(("hangs", "most_ms"), [(1, 300), (3, 3000)])
@pytest.mark.parametrize("chip", ["TM1829", "TM1934"])
def test_a_stalled_line_is_restarted_until_it_sends(run, tmp_path, chip, hangs, most_ms):
    head, vcd = run("hang", hangs, *rig(chip, "low", 5)).split("\n", 1)
    problems = [each.split(":") for each in head.split()]

    assert [name for name, _ in problems] == ["stalled", "none"]
    assert int(problems[1][1]) <= most_ms
    for chips in models(chip, "low", 5):
        shown = [each for each in decode(vcd, chips, tmp_path) if each.time_ns < most_ms * 1e6]
        assert pixels_of(shown[-1]) == frame_number(2, 5)


@pytest.mark.parametrize("call", range(1, 6))
def test_a_failure_while_starting_is_reported_and_nothing_is_sent(run, call):
    assert run("fail", call).split() == ["start"] * 3


def test_a_failed_transmission_is_reported_and_tried_again(run):
    # However long the start took, the line first rests for a reset.
    assert run("fail", 6).split() == ["none", "send", "none"]


@pytest.mark.parametrize("level", ["-Os", "-O2", "-Og"])
def test_the_interrupt_path_refers_to_nothing_outside_iram(tmp_path, level):
    code = tmp_path / "line.o"
    flags = [*FLAGS, level, "-fno-stack-protector"]
    output_of("g++", *flags, "-c", SOURCE / "wire_line_rmt.cpp", "-o", code)
    listing = output_of("objdump", "--disassemble", "--reloc", "--demangle", "-j", "iram", code)

    assert "RmtInterrupt::encode" in listing
    assert "RmtInterrupt::done" in listing
    called = re.findall(r" R_\w+\t(.*?)(?:[-+]0x\w+)?$", listing, re.MULTILINE)
    # ESP-IDF keeps its clock in IRAM.
    assert {name for name in called if f"<{name}>:" not in listing} == {"esp_timer_get_time"}
