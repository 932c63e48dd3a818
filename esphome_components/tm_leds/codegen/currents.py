"""A string's output currents: their checks, and their values for the firmware."""

from typing import Any

import esphome.config_validation as cv
from esphome.const import CONF_CHIPSET, CONF_CURRENT, CONF_MAX_CURRENT

from . import units
from .chips import CHIPS, OUTPUTS, REXT_INTERNAL_OHMS, REXT_VOLTS, Chip
from .const import COLORS, CONF_REXT, CONF_TIED_OUTPUTS
from .strings import Config


def current_by_color(value: Any) -> Any:
    """One current for all outputs, or one for each colour. `validate_currents` reads them."""
    if isinstance(value, dict):
        return cv.Schema({cv.Required(color): cv.valid for color in COLORS})(value)
    return value


def _checked(chip: Chip, tied: bool, value: Any, path: list[str]) -> str:
    outputs = OUTPUTS if tied else 1
    low, high = chip.min_ma * outputs, chip.max_ma * outputs

    def fits(ma: float) -> bool:
        return low <= ma <= high and (ma == int(ma) or not chip.current_from_data)

    with cv.prepend_path(path):
        ma = units.milliamps(value, f"{chip.default_ma * outputs}mA", fits)
    subject = f"A {chip.name}'s {'tied outputs' if tied else 'outputs'}"
    if low == high != ma:
        raise cv.Invalid(f"{subject} are fixed at {low}mA. Remove '{path[0]}'.", path)
    if not low <= ma <= high:
        raise cv.Invalid(
            f"{subject} take {low}mA to {high}mA, not {ma:g}mA. Choose a current in that range.",
            path,
        )
    if chip.current_from_data and ma != int(ma):
        raise cv.Invalid(
            f"{subject} are set in steps of 1mA. Write {int(ma)}mA or {int(ma) + 1}mA.", path
        )
    return units.with_unit(ma, "mA")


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
            config[key] = {
                color: _checked(chip, tied, value[color], [key, color]) for color in COLORS
            }
        elif key in config:
            config[key] = _checked(chip, tied, value, [key])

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
