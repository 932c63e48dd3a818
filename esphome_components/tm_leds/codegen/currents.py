"""A string's output currents: their checks, and their values for the firmware."""

from typing import Any

import esphome.config_validation as cv
from esphome.const import CONF_CHIPSET, CONF_CURRENT, CONF_MAX_CURRENT

from . import units
from .chips import CHIPS, OUTPUTS, REXT_INTERNAL_OHMS, REXT_VOLTS, Chip
from .const import COLORS, CONF_REXT, CONF_TIED_OUTPUTS
from .strings import Config


def current_by_color(value: Any) -> Any:
    """One current for all outputs, or one for each colour."""
    if isinstance(value, dict):
        return cv.Schema({cv.Required(color): units.current for color in COLORS})(value)
    return units.current(value)


def _check(chip: Chip, tied: bool, value: str, path: list[str]) -> None:
    ma = units.milliamps(value)
    outputs = OUTPUTS if tied else 1
    low, high = chip.min_ma * outputs, chip.max_ma * outputs
    subject = f"A {chip.name}'s {'tied outputs' if tied else 'outputs'}"
    if low == high != ma:
        raise cv.Invalid(f"{subject} are fixed at {low}mA. Remove '{path[0]}'.", path)
    if not low <= ma <= high:
        raise cv.Invalid(
            f"{subject} take {low}mA to {high}mA, not {value}. Choose a current in that range.",
            path,
        )
    if chip.current_from_data and ma != int(ma):
        raise cv.Invalid(
            f"{subject} are set in steps of 1mA. Write {int(ma)}mA or {int(ma) + 1}mA.", path
        )


def _rext_ma(config: Config) -> float:
    return 1000 * REXT_VOLTS / (REXT_INTERNAL_OHMS + units.ohms(config[CONF_REXT]))


def _outputs_ma(config: Config, key: str) -> list[float]:
    value = config[key]
    if isinstance(value, dict):
        return [units.milliamps(value[color]) for color in COLORS]
    ma = units.milliamps(value)
    if not config[CONF_TIED_OUTPUTS]:
        return [ma] * OUTPUTS
    if CHIPS[config[CONF_CHIPSET]].current_from_data:
        return [(ma + extra) // OUTPUTS for extra in (2, 1, 0)]
    return [ma / OUTPUTS] * OUTPUTS


def set_ma(config: Config) -> list[float]:
    """The red, green and blue currents at start."""
    if CONF_REXT in config:
        return [_rext_ma(config)] * OUTPUTS
    if CONF_CURRENT in config:
        return _outputs_ma(config, CONF_CURRENT)
    default_ma = CHIPS[config[CONF_CHIPSET]].default_ma
    if CONF_MAX_CURRENT in config:
        return [min(default_ma, ma) for ma in _outputs_ma(config, CONF_MAX_CURRENT)]
    return [default_ma] * OUTPUTS


def max_ma(config: Config) -> list[float]:
    """The highest red, green and blue currents that can be set at run time."""
    return _outputs_ma(config, CONF_MAX_CURRENT) if CONF_MAX_CURRENT in config else set_ma(config)


def validate_currents(config: Config) -> Config:
    """Check `current`, `max_current` and `rext` against the chip and each other."""
    chip = CHIPS[config[CONF_CHIPSET]]
    tied = config[CONF_TIED_OUTPUTS]
    for key in (CONF_CURRENT, CONF_MAX_CURRENT):
        value = config.get(key)
        if isinstance(value, dict):
            if tied or not chip.current_from_data:
                subject = "Tied outputs have" if tied else f"A {chip.name} has"
                raise cv.Invalid(f"{subject} one current for all colours. Write one value.", [key])
            for color in COLORS:
                _check(chip, tied, value[color], [key, color])
        elif value is not None:
            _check(chip, tied, value, [key])

    if CONF_REXT in config:
        if CONF_CURRENT in config:
            raise cv.Invalid("'rext' sets the current. Keep 'rext' or 'current', not both.")
        if not chip.min_ma <= round(_rext_ma(config), 3) <= chip.max_ma:
            low, high = (
                1000 * REXT_VOLTS / ma - REXT_INTERNAL_OHMS for ma in (chip.max_ma, chip.min_ma)
            )
            raise cv.Invalid(
                f"{config[CONF_REXT]} would give {_rext_ma(config):.1f}mA, and a {chip.name} takes "
                f"{chip.min_ma}mA to {chip.max_ma}mA. Use {low:.0f}Ohm to {high:.0f}Ohm.",
                [CONF_REXT],
            )
    if any(start > top for start, top in zip(set_ma(config), max_ma(config), strict=True)):
        raise cv.Invalid(
            "'current' is above 'max_current'. Raise 'max_current' or lower 'current'.",
            [CONF_MAX_CURRENT],
        )
    return config
