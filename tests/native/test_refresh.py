"""How often a still picture is sent, under a main loop that sleeps, in simulated time."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pytest

from tests.native.build import compiled

RUN_MS = 20_000
# Start-up is over by then.
SETTLED_MS = 1000


class Still(NamedTuple):
    pixel_gaps_ms: np.ndarray
    current_gaps_ms: np.ndarray
    awake: float
    """The part of the time for which the loop was kept from sleeping."""


@pytest.fixture(scope="module")
def still(tmp_path_factory):
    program = compiled(
        tmp_path_factory.mktemp("refresh"),
        ["refresh_main.cpp"],
        ["wire_driver_dmx.cpp", "wire_driver_pulse.cpp"],
    )

    def run(chip, *, interval_ms=0, pixels=10, sleep_us=16_200, new_every_us=0):
        times_ms = defaultdict(list)
        for line in program(chip, interval_ms * 1000, pixels, sleep_us, new_every_us).splitlines():
            kind, us = line.split()
            times_ms[kind].append(int(us) / 1000)
        pixel_gaps, current_gaps = (
            np.diff([ms for ms in times_ms[kind] if ms > SETTLED_MS])
            for kind in ("pixels", "current")
        )
        return Still(pixel_gaps, current_gaps, times_ms["awake"][0] / RUN_MS)

    return run


@pytest.mark.parametrize("sleep_us", [16_000, 17_000, 18_000])
@pytest.mark.parametrize("pixels", [1, 30, 120, 170, 225])
def test_a_still_bus_sends_25_packets_a_second_while_the_loop_sleeps(still, pixels, sleep_us):
    result = still("TM512BCE", pixels=pixels, sleep_us=sleep_us)
    assert result.pixel_gaps_ms.max() <= 40
    assert result.awake == 0


@pytest.mark.parametrize("pixels", [230, 250, 275, 300])
def test_packets_of_up_to_40_ms_reach_that_rate_with_a_short_wait(still, pixels):
    result = still("TM512BCE", pixels=pixels)
    assert result.pixel_gaps_ms.max() <= 40
    assert result.awake < 0.2


@pytest.mark.parametrize("pixels", [310, 1365])
def test_longer_packets_follow_each_other_within_a_sleep(still, pixels):
    result = still("TM512BCE", pixels=pixels)
    assert result.pixel_gaps_ms.max() <= 0.044 * (1 + 3 * pixels) + 16.4
    assert result.awake == 0


@pytest.mark.parametrize("interval_ms", [5, 16, 20, 25, 33, 40, 100, 800])
@pytest.mark.parametrize("chip", ["TM1934", "TM512BCE"])
def test_an_interval_sets_the_mean_rate(still, chip, interval_ms):
    result = still(chip, interval_ms=interval_ms)
    assert result.pixel_gaps_ms.mean() == pytest.approx(interval_ms, rel=0.01)
    assert result.pixel_gaps_ms.max() <= interval_ms + 16.2
    assert (result.awake > 0) == (interval_ms < 27)


@pytest.mark.parametrize("chip", ["TM1829", "TM1934"])
def test_a_single_wire_is_refreshed_twice_a_second_by_default(still, chip):
    result = still(chip)
    assert result.pixel_gaps_ms == pytest.approx(500, abs=17)
    assert result.awake == 0


@pytest.mark.parametrize("interval_ms", [0, 1, 5, 40, 100, 5000])
def test_a_tm1829_gets_its_current_twice_a_second_at_any_interval(still, interval_ms):
    result = still("TM1829", interval_ms=interval_ms)
    assert result.current_gaps_ms == pytest.approx(500, abs=17)
    # The pixels follow each current frame, so they never wait longer than it does.
    wanted_ms = min(interval_ms or 500, 500)
    assert result.pixel_gaps_ms.mean() == pytest.approx(wanted_ms, rel=0.1)


@pytest.mark.parametrize(("pixels", "per_s"), [(10, 15), (250, 120), (1000, 30)])
def test_a_sender_slower_than_the_wire_gives_one_frame_a_second_to_the_current(
    still, pixels, per_s
):
    result = still("TM1829", pixels=pixels, sleep_us=50, new_every_us=10**6 // per_s)
    assert result.current_gaps_ms == pytest.approx(950, abs=35)
