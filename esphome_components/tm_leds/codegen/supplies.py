"""Supplies and their budgets: a string's own, or one that strings share."""

from typing import Any

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.const import CONF_ID, CONF_NUM_LEDS

from . import units
from .const import CONF_CURRENT_BUDGET, CONF_SUPPLIES, CONF_SUPPLY_ID, CONF_SUPPLY_VOLTAGE, DOMAIN
from .strings import Config, String, invalid_at, strings_in

MAX_BUDGET_MA = 2_000_000
MAX_VOLTS = 60


def _budget(value: Any) -> str:
    if units.milliamps(value) > MAX_BUDGET_MA:
        raise cv.Invalid(f"A budget is at most {MAX_BUDGET_MA // 1000}A. Check the unit.")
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


def check_budgets(full_config: Config) -> None:
    """Refuse a budget that the chips would exceed with every LED off."""
    strings = strings_in(full_config)
    supplies = [supply_of(full_config, string) for string in strings]
    for path, supply in supplies:
        if CONF_CURRENT_BUDGET not in supply:
            continue
        fed = [each for each, (other, _) in zip(strings, supplies, strict=True) if other == path]
        idle_ma = sum(each.chip.idle_ua * each.config[CONF_NUM_LEDS] for each in fed) / 1000
        if units.milliamps(supply[CONF_CURRENT_BUDGET]) < idle_ma:
            raise invalid_at(
                [*path, CONF_CURRENT_BUDGET],
                f"The chips of {', '.join(each.label for each in fed)} draw {idle_ma:g}mA with "
                f"every LED off, which is over the budget of {supply[CONF_CURRENT_BUDGET]}. "
                f"Raise it above {idle_ma:g}mA, or use fewer pixels on this supply.",
            )


def new_supply(supply_id: Any, config: Config) -> Any:
    budget_ua = round(units.milliamps(config.get(CONF_CURRENT_BUDGET, "0A")) * 1000)
    voltage_mv = round(units.volts(config.get(CONF_SUPPLY_VOLTAGE, 0)) * 1000)
    return cg.new_Pvariable(supply_id, budget_ua, voltage_mv)
