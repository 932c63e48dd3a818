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
@pytest.mark.parametrize("baud_rate", [200_000, 250_000, 333_333, 1_000_000])
@pytest.mark.parametrize(
    ("pixels", "start", "step"), [(1, 1, 3), (85, 1, 3), (170, 10, 4), (1365, 2, 3), (1, 4094, 3)]
)
def test_each_packet_has_its_slots_its_break_and_its_mark(
    run, tmp_path, pixels, start, step, baud_rate, late_us
):
    vcd = run(baud_rate, *TIMING, BUFFER_BYTES, late_us, pixels, start, step)
    states = decode(vcd, TM512BCE(pixels, start=start, step=step), tmp_path)

    frames = [frame_number(number, pixels) for number in (1, 2, 3)]
    assert [pixels_of(state) for state in states] == [[(0, 0, 0)] * pixels, *frames]


@pytest.mark.parametrize(
    ("buffer_bytes", "complaint"), [(0, "did not start"), (4200, "would wait for room")]
)
def test_a_missing_or_small_buffer_is_noticed(run, buffer_bytes, complaint):
    with pytest.raises(AssertionError, match=complaint):
        run(250_000, *TIMING, buffer_bytes, 0, 1365, 1, 3)
