"""What the models' dark pixels draw."""

import pytest

from tests.models import TM512BCE, TM1829, TM1934


@pytest.mark.parametrize(
    ("chips", "idle_ma"),
    [(TM1829, [3, 4.7, 4.9]), (TM1934, [1.2, 4.3, 7.7]), (TM512BCE, [4, 9.1, 9.4])],
)
def test_a_dark_pixel_draws_what_its_supply_resistor_passes(chips, idle_ma):
    assert [chips.idle_ma_at(volts) for volts in (5, 12, 24)] == idle_ma
