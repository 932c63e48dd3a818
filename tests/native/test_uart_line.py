"""The ESP32's UART line, run against a stand-in for ESP-IDF's driver."""

import pytest

from tests.models import TM512BCE
from tests.native.build import CHIPS, compiled, decode, frame_number, pixels_of

TIMING = [
    CHIPS[f"DMX_{name}_US"]
    for name in ("BREAK", "MARK_AFTER_BREAK", "MIN_PACKET", "MIN_BREAK_TO_BREAK")
]
# tests/config checks that a bus is given this.
BUFFER_BYTES = 8260


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("uart")
    return compiled(folder, ["uart_main.cpp"], ["wire_line_uart.cpp", "wire_driver_dmx.cpp"])


@pytest.mark.parametrize("late_us", [0, 3000], ids=["prompt", "late refills"])
@pytest.mark.parametrize("baud_rate", [200_000, 250_000, 333_333, 500_000, 1_000_000])
@pytest.mark.parametrize(
    ("pixels", "start", "step"),
    # The packets of the last three are one slot longer than some whole pieces.
    [(1, 1, 3), (85, 1, 3), (170, 10, 4), (1365, 2, 3), (1, 4094, 3), (85, 2, 3)],
)
def test_each_packet_has_its_slots_its_break_and_its_mark(
    run, tmp_path, pixels, start, step, baud_rate, late_us
):
    vcd = run(baud_rate, *TIMING, BUFFER_BYTES, late_us, pixels, start, step, 0, 0)
    states = decode(vcd, TM512BCE(pixels, start=start, step=step), tmp_path)

    frames = [frame_number(number, pixels) for number in (1, 2, 3)]
    assert [pixels_of(state) for state in states] == [[(0, 0, 0)] * pixels, *frames]


@pytest.mark.parametrize("baud_rate", [200_000, 250_000, 333_333, 1_000_000])
def test_the_hardware_holds_the_mark_when_a_packet_is_queued_during_the_break(
    run, tmp_path, baud_rate
):
    # Late refills put the break after the time by which the driver expects it to be over.
    vcd = run(baud_rate, *TIMING, BUFFER_BYTES, 3000, 170, 1, 3, 1, 0)
    chips = TM512BCE(170)
    assert len(decode(vcd, chips, tmp_path)) == 4
    shortest_ns, _ = chips.lines[0].ranges["mark after break"]
    assert 12_000 - 1 <= shortest_ns <= 12_000 + 1e9 / baud_rate


@pytest.mark.parametrize("lost_break", [1, 2, 3])
@pytest.mark.parametrize(("baud_rate", "pixels"), [(200_000, 1350), (1_000_000, 30)])
def test_a_bus_that_has_lost_a_break_is_restarted(run, tmp_path, baud_rate, pixels, lost_break):
    vcd = run(baud_rate, *TIMING, BUFFER_BYTES, 0, pixels, 1, 3, 0, lost_break)
    chips = TM512BCE(pixels)
    shown = [pixels_of(state) for state in decode(vcd, chips, tmp_path)]

    assert shown[-2:] == [frame_number(number, pixels) for number in (2, 3)]
    assert chips.lines[0].ranges["mark after break"][0] >= 12_000 - 1


@pytest.mark.parametrize(
    ("buffer_bytes", "complaint"), [(0, "did not start"), (4200, "would wait for room")]
)
def test_a_missing_or_small_buffer_is_noticed(run, buffer_bytes, complaint):
    with pytest.raises(AssertionError, match=complaint):
        run(250_000, *TIMING, buffer_bytes, 0, 1365, 1, 3, 0, 0)
