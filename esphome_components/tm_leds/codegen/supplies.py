"""Supplies and their budgets: a string's own, or one that strings share."""

import logging
from itertools import pairwise
from typing import Any

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.const import CONF_ID

from . import units
from .chips import MAX_UNREGULATED_VOLTS, Chip
from .const import (
    CONF_CURRENT_BUDGET,
    CONF_IDLE_CURRENT,
    CONF_SUPPLIES,
    CONF_SUPPLY_ID,
    CONF_SUPPLY_VOLTAGE,
    DOMAIN,
)
from .strings import Config, String, chip_count, invalid_at, strings_in

_LOGGER = logging.getLogger(__name__)

MAX_BUDGET_MA = 2_000_000
# With this, the longest string's draw in microamperes still fits 32 bits.
MAX_IDLE_MA = 50
MAX_VOLTS = 60


def _budget(value: Any) -> str:
    if units.milliamps(value, "5A", lambda ma: 1 <= ma <= MAX_BUDGET_MA) > MAX_BUDGET_MA:
        raise cv.Invalid(f"A budget is at most {MAX_BUDGET_MA // 1000}A. Check the unit.")
    return units.current(value)


def idle_current(value: Any) -> str:
    if units.milliamps(value, "4.3mA", lambda ma: ma <= MAX_IDLE_MA) > MAX_IDLE_MA:
        raise cv.Invalid(
            f"This is the draw of one dark pixel: {MAX_IDLE_MA}mA at most, not {value}. "
            "Divide the dark string's draw by 'num_leds'."
        )
    return units.current(value)


def _voltage(value: Any) -> str:
    if not 1 <= units.volts(value) <= MAX_VOLTS:
        raise cv.Invalid(f"A supply has 1V to {MAX_VOLTS}V, not {value}. Give its output voltage.")
    return units.with_unit(units.volts(value), "V")


SUPPLY_KEYS = {
    cv.Optional(CONF_CURRENT_BUDGET): _budget,
    cv.Optional(CONF_SUPPLY_VOLTAGE): _voltage,
}


def validate_one_supply(config: Config) -> Config:
    for key in (CONF_CURRENT_BUDGET, CONF_SUPPLY_VOLTAGE):
        if key in config and CONF_SUPPLY_ID in config:
            raise cv.Invalid(
                f"This string is on a shared supply. Move '{key}' to that supply's entry under "
                "'tm_leds: supplies:', or remove 'supply_id'.",
                [key],
            )
    return config


def supply_of(full_config: Config, string: String) -> tuple[list[Any], Config]:
    """Where the string's budget and voltage are configured, and what stands there."""
    for index, supply in enumerate(full_config[DOMAIN][CONF_SUPPLIES]):
        if CONF_SUPPLY_ID in string.config and supply[CONF_ID] == string.config[CONF_SUPPLY_ID]:
            return [DOMAIN, CONF_SUPPLIES, index], supply
    return ["light", string.index], string.config


def _default_idle_ua(chip: Chip, volts: float) -> int:
    """Between the datasheet's voltages it lies on a straight line, and past them it stays."""
    points = [(MAX_UNREGULATED_VOLTS, chip.idle_ua), *chip.idle_ua_by_volts.items()]
    for (low_volts, low_ua), (high_volts, high_ua) in pairwise(points):
        if volts <= high_volts:
            part = max(0, volts - low_volts) / (high_volts - low_volts)
            return round(low_ua + part * (high_ua - low_ua))
    return points[-1][1]


def _pixel_idle_ua(string: String, volts: float) -> int:
    if CONF_IDLE_CURRENT in string.config:
        return round(units.milliamps(string.config[CONF_IDLE_CURRENT]) * 1000)
    return _default_idle_ua(string.chip, volts)


def _total_idle_ma(strings: list[String], volts: float) -> float:
    pixels_ua = (_pixel_idle_ua(each, volts) * chip_count(each.config) for each in strings)
    return sum(pixels_ua) / 1000


def _volts(supply: Config) -> float:
    return units.volts(supply.get(CONF_SUPPLY_VOLTAGE, 0))


def _fed_by(full_config: Config, path: list[Any]) -> list[String]:
    return [each for each in strings_in(full_config) if supply_of(full_config, each)[0] == path]


def _counted_volts(supply: Config, fed: list[String]) -> float:
    """The voltage to take idle currents at: 0, for the bare chips, if the real one leaves no light.

    A budget that covers the chips but not their resistors would keep the strings dark for good.
    """
    if CONF_CURRENT_BUDGET not in supply:
        return _volts(supply)
    has_room = _total_idle_ma(fed, _volts(supply)) < units.milliamps(supply[CONF_CURRENT_BUDGET])
    return _volts(supply) if has_room else 0


def idle_ua(full_config: Config, string: String) -> int:
    """What the firmware counts for one dark pixel."""
    path, supply = supply_of(full_config, string)
    return _pixel_idle_ua(string, _counted_volts(supply, _fed_by(full_config, path)))


def _check_budget(path: list[Any], supply: Config, fed: list[String]) -> None:
    labels = ", ".join(each.label for each in fed)
    real_ma = _total_idle_ma(fed, _volts(supply))
    counted_ma = _total_idle_ma(fed, _counted_volts(supply, fed))
    problem = (
        f"The chips of {labels} draw {real_ma:.10g}mA with every LED off, which leaves nothing of "
        f"the budget of {supply[CONF_CURRENT_BUDGET]}."
    )
    fix = f"Raise it above {real_ma:.10g}mA, or use fewer pixels on this supply."
    if units.milliamps(supply[CONF_CURRENT_BUDGET]) < counted_ma:
        raise invalid_at([*path, CONF_CURRENT_BUDGET], f"{problem} {fix}")
    if counted_ma < real_ma:
        _LOGGER.warning(
            "tm_leds: %s %s If you have measured less, set 'idle_current'. So that the pixels "
            "still light, their supply resistors are left out and only %.10gmA is counted: the "
            "real draw can pass the budget by %.10gmA.",
            problem,
            fix,
            counted_ma,
            round(real_ma - counted_ma, 3),
        )


def check_budgets(full_config: Config) -> None:
    """Refuse a budget that dark chips would exceed, and warn if only their resistors would."""
    for string in strings_in(full_config):
        path, supply = supply_of(full_config, string)
        fed = _fed_by(full_config, path)
        # A shared supply is checked once, with its first string.
        if CONF_CURRENT_BUDGET in supply and fed[0].index == string.index:
            _check_budget(path, supply, fed)


def new_supply(supply_id: Any, config: Config) -> Any:
    budget_ua = round(units.milliamps(config.get(CONF_CURRENT_BUDGET, "0A")) * 1000)
    voltage_mv = round(units.volts(config.get(CONF_SUPPLY_VOLTAGE, 0)) * 1000)
    return cg.new_Pvariable(supply_id, budget_ua, voltage_mv)
