"""The ESP32's RMT line, run against a stand-in for ESP-IDF's driver."""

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


def test_every_length_arrives_whole_with_its_reset_in_every_memory_size(run):
    frames, damaged = map(int, run("sweep", *MEMORY_SIZES).split())
    assert (frames, damaged) == (2 * 300 * len(MEMORY_SIZES), 0)


def test_the_stand_in_drops_symbols_of_an_encoder_that_says_done_with_its_last(run):
    frames, damaged = map(int, run("hasty", 50).split())
    assert 0 < damaged < frames


@pytest.mark.parametrize("clock_hz", CLOCKS_HZ)
@pytest.mark.parametrize("speed", ["low", "high"])
def test_a_tm1829_takes_pixels_and_currents_at_both_clocks(run, tmp_path, speed, clock_hz):
    vcd = run("trace", "TM1829", clock_hz, *astuple(CHIPS["TM1829"].timings[speed]))
    states = decode(vcd, TM1829(20, speed=speed), tmp_path)

    dark, first, second = [(0, 0, 0)] * 20, frame_number(1, 20), frame_number(2, 20)
    shown = [state.current_ma.max() if state.sets_current else pixels_of(state) for state in states]
    assert shown == [dark, 20, first, second, 41, second]


@pytest.mark.parametrize("clock_hz", CLOCKS_HZ)
def test_a_tm1934_is_inside_its_windows_on_both_lines_at_both_clocks(run, tmp_path, clock_hz):
    vcd = run("trace", "TM1934", clock_hz, *astuple(CHIPS["TM1934"].timings["low"]))
    states = decode(vcd, TM1934(20, backup="backup"), tmp_path)

    assert [pixels_of(state) for state in states[1:]] == [frame_number(n, 20) for n in (1, 2)]


@pytest.mark.parametrize("call", range(1, 6))
def test_a_failure_while_starting_is_reported_and_nothing_is_sent(run, call):
    assert run("fail", call).split() == ["start", "start"]


def test_a_failed_transmission_is_reported_and_tried_again(run):
    assert run("fail", 6).split() == ["send", "none"]


@pytest.mark.parametrize("level", ["-Os", "-O2", "-Og"])
def test_the_interrupt_path_refers_to_nothing_outside_iram(tmp_path, level):
    code = tmp_path / "line.o"
    flags = [*FLAGS, level, "-fno-stack-protector"]
    output_of("g++", *flags, "-c", SOURCE / "wire_line_rmt.cpp", "-o", code)
    listing = output_of("objdump", "--disassemble", "--reloc", "--demangle", "-j", "iram", code)

    assert "RmtInterrupt::encode" in listing
    assert "RmtInterrupt::done" in listing
    assert [line for line in listing.splitlines() if "\t" in line and " R_" in line] == []
