"""The TM512BCE model accepts its datasheet's limits and nothing past them."""

import pytest

from tests.models import TM512BCE, WireError
from tests.models.waveforms import dmx, slot

SLOTS = bytes(range(1, 101))


@pytest.mark.parametrize(
    ("part", "limit", "past", "complaint"),
    [
        ("bit", 1000, 999, "bit time"),
        ("bit", 5000, 5001, "bit time"),
        ("space", 88_000, 87_999, "break"),
        ("mark", 8000, 7999, "mark after break"),
    ],
)
def test_one_nanosecond_past_a_window_is_rejected(play, part, limit, past, complaint):
    (state,) = play(TM512BCE(1), dmx(SLOTS, **{part: limit}))
    assert state.frame.data == SLOTS
    with pytest.raises(WireError, match=f": {complaint} is {past} ns"):
        play(TM512BCE(1), dmx(SLOTS, **{part: past}))


@pytest.mark.parametrize(
    ("waveform", "complaint"),
    [
        (dmx(SLOTS[:22]), "packet is 1012000 ns"),
        (dmx(SLOTS, bit=1000, after=2_872_999), "break to break is 4095999 ns"),
        (dmx(SLOTS, after=1_000_000_000), "break to break"),
        (dmx(SLOTS, code=0x80), "start code|stop bit"),
        (dmx(SLOTS, code=0xCC), "start code|stop bit"),
        (dmx(SLOTS, tail=slot(0x55, stop_bits=1) + slot(0x55)), "less than two stop bits"),
        (dmx(SLOTS, tail=[(0, 40_000), (1, 8000)]), "stop bit is low"),
        (dmx(SLOTS, tail=slot(0x55, bit=4200)), "differs from the start code's"),
        (dmx(SLOTS, tail=slot(0x55, stop_bits=1), after=0), "less than two stop bits"),
        (dmx(bytes(4097), bit=1000), "4097 slots"),
        ([(1, 9000), (0, 90_000), (1, 5_000_000), (0, 90_000), (1, 9000)], "no start code"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_packet_is_rejected(play, waveform, complaint):
    with pytest.raises(WireError, match=complaint):
        play(TM512BCE(1), waveform)


def test_pauses_between_slots_are_allowed(play):
    (state,) = play(TM512BCE(1), dmx(bytes(range(256)), gap=12_345))
    assert state.frame.data == bytes(range(256))


def test_each_chip_reads_three_slots_from_its_address(play):
    (state,) = play(TM512BCE(2, "GRB", start=10, step=4), dmx(SLOTS))
    assert state.pixels == [(11, 10, 12), (15, 14, 16)]


def test_a_chip_that_no_packet_reaches_stays_blue(play):
    (state,) = play(TM512BCE(2, start=98), dmx(SLOTS))
    assert state.pixels == [(98, 99, 100), (0, 0, 255)]


def test_the_chip_applies_its_own_gamma(play):
    (state,) = play(TM512BCE(1, current_ma=20), dmx([255, 128, *bytes(30)]))
    assert state.output_ma[0] == pytest.approx([20, 4.39, 0], abs=0.01)
    assert state.draw_ma == pytest.approx(28.39, abs=0.01)
