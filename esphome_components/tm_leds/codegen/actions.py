"""The `tm_leds.set_current` action."""

from collections.abc import Callable
from typing import Any

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome import automation
from esphome.config import path_context
from esphome.const import CONF_ID
from esphome.core import CORE

from . import currents, units
from .chips import OUTPUTS, TM1829
from .classes import LedString, ns
from .const import COLORS, CONF_TIED_OUTPUTS, CONF_TOTAL, DOMAIN
from .strings import Config, String, invalid_at, string_with_id

_FIELDS = (*COLORS, CONF_TOTAL)
SetCurrentAction = ns.class_("SetCurrentAction", automation.Action)


def _note_for_final_check(config: Config) -> Config:
    CORE.data.setdefault(DOMAIN, []).append((path_context.get(), config))
    return config


def _current(field: str) -> Callable[[Any], str]:
    outputs = OUTPUTS if field == CONF_TOTAL else 1

    def fits(ma: float) -> bool:
        return TM1829.min_ma <= ma / outputs <= TM1829.max_ma

    example = f"{TM1829.default_ma * outputs}mA"
    return lambda value: units.with_unit(units.milliamps(value, example, fits), "mA")


_SCHEMA = cv.All(
    cv.Schema(
        {
            cv.Required(CONF_ID): cv.use_id(LedString),
            **{cv.Optional(field): cv.templatable(_current(field)) for field in _FIELDS},
        }
    ),
    cv.has_at_least_one_key(*_FIELDS),
    _note_for_final_check,
)


def _mistake(string: String, action: Config) -> str | None:
    chip = string.chip
    if not chip.current_from_data:
        return f"a {chip.name}'s current cannot be set by data. Remove the action."
    highest = currents.max_ma(string.config)
    if string.config[CONF_TIED_OUTPUTS]:
        limits = {CONF_TOTAL: (chip.min_ma * len(highest), sum(highest))}
    else:
        limits = {color: (chip.min_ma, top) for color, top in zip(COLORS, highest, strict=True)}
    for field in _FIELDS:
        if field not in action:
            continue
        if field not in limits:
            return f"it takes {', '.join(repr(key) for key in limits)}, not '{field}'."
        if cg.is_template(action[field]):
            continue
        low, high = limits[field]
        ma = units.milliamps(action[field])
        if not low <= ma <= high or ma != int(ma):
            return (
                f"'{field}' takes whole mA from {low}mA to {high:g}mA, not {action[field]}. "
                "The light's 'max_current' sets the upper limit."
            )
    return None


def check_actions(full_config: Config) -> None:
    """Refuse an action that its string would refuse at run time."""
    for path, action in CORE.data.pop(DOMAIN, []):
        string = string_with_id(full_config, action[CONF_ID])
        if mistake := _mistake(string, action):
            raise invalid_at(path, f"tm_leds.set_current on {string.label}: {mistake}")


async def _to_code(config: Config, action_id: Any, template_args: Any, args: Any) -> Any:
    action = cg.new_Pvariable(action_id, template_args, await cg.get_variable(config[CONF_ID]))
    for field in _FIELDS:
        if (value := config.get(field)) is not None:
            value = value if cg.is_template(value) else units.milliamps(value)
            cg.add(getattr(action, f"set_{field}")(await cg.templatable(value, args, cg.float_)))
    return action


def register() -> None:
    name = "tm_leds.set_current"
    automation.register_action(name, SetCurrentAction, _SCHEMA, synchronous=True)(_to_code)
