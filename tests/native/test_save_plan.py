"""How often a day of commands writes to flash."""

import numpy as np
import pytest

from tests.native.build import compiled

STATE, SETTINGS = 1, 2
MINUTE_MS, NEVER = 60_000, 2**32 - 1


@pytest.fixture(scope="module")
def writes(tmp_path_factory):
    run = compiled(tmp_path_factory.mktemp("save_plan"), ["save_plan_main.cpp"], [])

    def day(kind, every_s, interval_ms=None):
        plan = interval_ms or MINUTE_MS, int(interval_ms is not None)
        return [int(second) for second in run(*plan, kind, every_s).split()]

    return day


@pytest.mark.parametrize("kind", [STATE, SETTINGS])
@pytest.mark.parametrize("every_s", [1, 5, 40, 61])
def test_any_rate_of_commands_writes_about_once_a_minute(writes, kind, every_s, record_property):
    seconds = writes(kind, every_s)
    record_property("writes", len(seconds))
    assert 1400 <= len(seconds) <= 1445
    assert np.diff(seconds).max() <= 2 * 61


def test_a_command_now_and_then_is_saved_after_3_s(writes):
    assert writes(STATE, 600) == list(range(3, 86_400, 600))


def test_light_states_wait_for_the_users_interval(writes):
    assert writes(STATE, 5, 10 * MINUTE_MS) == list(range(600, 86_400, 600))
    assert writes(STATE, 5, NEVER) == []


@pytest.mark.parametrize(("interval_ms", "gap_s"), [(10 * MINUTE_MS, 600), (NEVER, 3600)])
def test_a_current_or_a_zone_is_saved_soon_but_only_once_an_interval(writes, interval_ms, gap_s):
    seconds = writes(SETTINGS, 5, interval_ms)
    assert seconds[0] == 3
    assert set(np.diff(seconds)) == {gap_s}
