"""The TM1829 and TM1934 models accept their datasheets' limits and nothing past them."""

import numpy as np
import pytest

from tests.models import TM1829, TM1934, WireError
from tests.models.waveforms import tm1829, tm1934

HIGH_SPEED = {"zero": 170, "one": 450, "period": 625}
CHIPS = {
    "low": (lambda: TM1829(1), tm1829, {}),
    "high": (lambda: TM1829(1, speed="high"), tm1829, HIGH_SPEED),
    "TM1934": (lambda: TM1934(1), tm1934, {}),
}


@pytest.mark.parametrize(
    ("chip", "part", "limit", "past", "complaint"),
    [
        ("low", "zero", 150, 149, "0 pulse"),
        ("low", "zero", 450, 451, "0 pulse"),
        ("low", "one", 600, 599, "1 pulse"),
        ("low", "one", 1000, 1001, "1 pulse"),
        ("low", "period", 1200, 1199, "bit period"),
        ("high", "zero", 50, 49, "0 pulse"),
        ("high", "zero", 250, 251, "0 pulse"),
        ("high", "one", 300, 299, "1 pulse"),
        ("high", "one", 550, 551, "1 pulse"),
        ("high", "period", 600, 599, "bit period"),
        ("TM1934", "zero", 310, 309, "0 pulse"),
        ("TM1934", "zero", 410, 411, "0 pulse"),
        ("TM1934", "one", 650, 649, "1 pulse"),
        ("TM1934", "one", 1000, 1001, "1 pulse"),
        ("TM1934", "period", 1250, 1249, "bit period"),
        ("TM1934", "period", 2500, 2501, "bit period"),
    ],
)
def test_one_nanosecond_past_a_window_is_rejected(play, chip, part, limit, past, complaint):
    chips, waveform, timing = CHIPS[chip]
    (state,) = play(chips(), waveform("123456", **timing | {part: limit}))
    assert state.pixels == [(0x12, 0x34, 0x56)]
    with pytest.raises(WireError, match=f"{complaint} is {past} ns"):
        play(chips(), waveform("123456", **timing | {part: past}))


@pytest.mark.parametrize(("chip", "reset"), [("low", 140_000), ("TM1934", 200_001)])
def test_nothing_latches_without_a_whole_reset(play, chip, reset):
    chips, waveform, _ = CHIPS[chip]
    assert len(play(chips(), waveform("123456", reset=reset))) == 1
    assert play(chips(), waveform("123456", reset=reset - 1)) == []


@pytest.mark.parametrize("chip", ["low", "TM1934"])
def test_the_wrong_polarity_is_rejected(play, chip):
    chips, waveform, _ = CHIPS[chip]
    with pytest.raises(WireError, match="no reset before the first pulse"):
        play(chips(), [(1 - level, ns) for level, ns in waveform("123456")])


@pytest.mark.parametrize("chip", ["low", "TM1934"])
def test_a_lost_bit_is_rejected(play, chip):
    chips, waveform, _ = CHIPS[chip]
    good = waveform("123456")
    with pytest.raises(WireError, match="23 bits"):
        play(chips(), good[:1] + good[3:])


def test_the_other_speed_is_rejected(play):
    with pytest.raises(WireError):
        play(TM1829(1), tm1829("123456", **HIGH_SPEED))
    with pytest.raises(WireError):
        play(TM1829(1, speed="high"), tm1829("123456"))


def test_tm1934_allows_50_us_between_bytes(play):
    assert len(play(TM1934(2), tm1934("010203", reset=50_000) + tm1934("040506")[1:])) == 1
    with pytest.raises(WireError, match="gap between bytes"):
        play(TM1934(2), tm1934("010203", reset=50_001) + tm1934("040506")[1:])


def test_unclamped_white_is_test_mode(play):
    with pytest.raises(WireError, match="chip 1 enters test mode"):
        play(TM1829(2), tm1829("FEFFFF FFFFFF"))


def test_a_current_packet_leaves_the_pwm_alone(play):
    unset, told = play(TM1829(1), tm1829("640000", "FF5294"))
    assert np.isnan(unset.current_ma).all()
    assert told.pixels == [(100, 0, 0)]
    assert told.current_ma.tolist() == [[20, 20, 20]]
    # The datasheet's own example.
    assert told.output_ma[0, 0] == pytest.approx(7.8, abs=0.02)
    assert told.draw_ma == pytest.approx(10.8, abs=0.02)


def test_currents_follow_the_wiring_of_the_colours(play):
    *_, state = play(TM1829(1, "BRG"), tm1829("FF07C2", "010203"))
    assert state.pixels == [(2, 3, 1)]
    assert state.current_ma.tolist() == [[41, 11, 10]]


def test_chips_past_a_short_frame_keep_what_they_had(play):
    *_, state = play(TM1829(2), tm1829("010101 020202 030303", "090909"))
    assert state.pixels == [(9, 9, 9), (2, 2, 2)]


def test_a_tm1829_forgets_its_current_with_its_power(play):
    chips = TM1829(1)
    play(chips, tm1829("FF5294"))
    chips.lose_power(510_000)
    (state,) = play(chips, tm1829("FF5294", "800000"))
    assert np.isnan(state.current_ma).all()
    assert state.draw_ma == 3 + 41 / 2


def test_tm1934_draws_15_ma_an_output(play):
    (state,) = play(TM1934(2), tm1934("FF0000 FFFFFF"))
    assert state.draw_ma == pytest.approx(4 * 15 + 2 * 1.2)


@pytest.mark.parametrize(
    ("cut", "dead", "reds"),
    [
        (False, set(), [1, 2, 3, 4]),
        (True, set(), [1, 2, 3, 4]),
        (False, {0}, [0, 2, 3, 4]),
        (False, {0, 2}, [0, 2, 0, 4]),
        (True, {1}, [1, 0, 3, 4]),
        (False, {1, 2}, [1, 0, 0, 0]),
        (True, {0}, [0, 0, 0, 0]),
    ],
)
def test_tm1934_bridges_one_fault_but_not_two_in_a_row(play, cut, dead, reds):
    chips = TM1934(4, backup="backup")
    chips.cut, chips.dead = cut, dead
    picture = "010000 020000 030000 040000"
    (state,) = play(chips, tm1934(picture), backup=tm1934("AAAAAA" + picture))
    assert state.levels[:, 0].tolist() == reds


def test_a_backup_line_without_its_dummy_shifts_the_picture(play):
    chips = TM1934(2, backup="backup")
    chips.cut = True
    (state,) = play(chips, tm1934("010000 020000"), backup=tm1934("010000 020000"))
    assert state.levels[:, 0].tolist() == [2, 0]


def test_a_cut_line_with_no_backup_leaves_the_string_dark(play):
    chips = TM1934(1)
    chips.cut = True
    assert play(chips, tm1934("010000")) == []


def test_bad_timing_on_an_unused_backup_line_is_rejected(play):
    with pytest.raises(WireError, match=r"backup at .* 0 pulse"):
        play(TM1934(1, backup="backup"), tm1934("010000"), backup=tm1934("00" * 6, zero=300))
