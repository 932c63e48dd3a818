"""What a day of an effect costs each sensor, and how true their means are."""

import numpy as np
import pytest

from tests.native.build import compiled


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    run = compiled(tmp_path_factory.mktemp("quiet"), ["quiet_main.cpp"], [])
    return lambda *numbers: np.loadtxt(run(*numbers).splitlines(), ndmin=2).T


@pytest.mark.parametrize("is_settled", [0, 1], ids=["its own effect", "a partition's"])
@pytest.mark.parametrize("period_ms", [100, 1100, 7000, 45_000, 61_000, 130_000, 200_000])
def test_no_reading_changes_more_than_once_a_minute(day, period_ms, is_settled, record_property):
    ms, draw_ua, fps, limiting = day(1000, period_ms // 4, period_ms, is_settled)
    rows = [np.count_nonzero(np.diff(reading)) for reading in (draw_ua, fps, limiting)]
    record_property("rows", int(max(rows)))
    assert max(rows) <= 1440
    assert (np.diff(ms[1:][np.diff(draw_ua) != 0]) >= 60_000).all()


@pytest.mark.parametrize("high_ma", [10, 4_000_000])
def test_the_mean_has_each_flash_of_a_strobe(day, high_ma):
    ms, draw_ua, fps_tenths, limiting = day(high_ma, 50, 1100, 0)
    means = ms > 60_000
    assert means.any()
    assert draw_ua[means] == pytest.approx(high_ma * 1000 * 50 / 1100, rel=0.02)
    assert set(fps_tenths[means]) == {400}
    assert limiting.all()
