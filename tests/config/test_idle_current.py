"""What a dark pixel is counted with."""

import re

import pytest

from tests.models import TM512BCE, TM1829, TM1934

WARNING = "their supply resistors are left out"


def idle_ua(result):
    assert result.ok, result.output
    code = result.generated("src/main.cpp")
    return [int(number) for number in re.findall(r"\.idle_ua = (\d+)", code)]


def on_host(device, lights, **sections):
    lights = [
        light | ({} if light.get("chipset") == "TM512BCE" else {"pin": pin})
        for pin, light in enumerate(lights)
    ]
    return device(*lights, variant="host", **sections)


def test_the_default_follows_the_chip_and_the_voltage(esphome, device):
    cases = [
        (chips, volts)
        for chips in (TM1829, TM1934, TM512BCE)
        for volts in (None, 3.3, 5, 5.2, 6, 9, 12, 13.8, 18, 24, 48)
    ]
    lights = [{"chipset": chips.__name__, "supply_voltage": volts} for chips, volts in cases]
    result = esphome(on_host(device, lights), generate=True)

    wanted_ua = [1000 * chips.idle_ma_at(volts or 5) for chips, volts in cases]
    assert sorted(idle_ua(result)) == pytest.approx(sorted(wanted_ua), abs=1)
    assert WARNING not in result.output


def test_a_shared_supply_gives_the_voltage_and_idle_current_overrides_it(esphome, device):
    shared = {"chipset": "TM1934", "supply_id": "psu"}
    lights = [shared, shared | {"idle_current": "2.5mA"}, shared | {"idle_current": "0mA"}]
    text = device(*lights, tm_leds={"supplies": {"id": "psu", "supply_voltage": "24V"}})
    assert sorted(idle_ua(esphome(text, generate=True))) == [0, 2500, 7700]


@pytest.mark.parametrize(("budget", "counted_ua"), [("1A", 1200), ("2310mA", 1200), ("3A", 7700)])
def test_a_budget_too_small_only_for_the_resistors_warns_and_leaves_them_out(
    esphome, device, budget, counted_ua
):
    light = {"chipset": "TM1934", "num_leds": 300, "supply_voltage": "24V"}
    result = esphome(device(light | {"current_budget": budget}), generate=True)

    assert idle_ua(result) == [counted_ua]
    for text in (WARNING, "Raise it above 2310mA", "only 360mA is counted"):
        assert (text in result.output) == (counted_ua == 1200)


def test_that_holds_for_a_shared_supply_and_for_no_other(esphome, device):
    supply = {"id": "psu", "supply_voltage": "12V", "current_budget": "100mA"}
    lights = [
        {"supply_id": "psu"},
        {"supply_id": "psu", "chipset": "TM1934"},
        {"supply_id": "psu", "idle_current": "2mA"},
        {"supply_voltage": "12V"},
    ]
    result = esphome(device(*lights, tm_leds={"supplies": supply}), generate=True)

    assert sorted(idle_ua(result)) == [1200, 2000, 3000, 4700]
    assert result.output.count(WARNING) == 1
