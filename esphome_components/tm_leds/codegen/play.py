"""The `tm_leds.play` action."""

from typing import Any

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome import automation
from esphome.components.light import automation as light_automation
from esphome.components.light import find_effect_index
from esphome.config import path_context
from esphome.const import (
    CONF_BRIGHTNESS,
    CONF_COLORS,
    CONF_EFFECT,
    CONF_EFFECTS,
    CONF_ID,
    CONF_NAME,
)
from esphome.core import CORE

from . import tables, units
from .classes import LedString, ns
from .strings import Config, invalid_at, string_with_id

_NAME = "tm_leds.play"
_PALETTE = "palette"
_MAX_COLORS = 16
_COLORS_HINT = f"Give 1 to {_MAX_COLORS} colours. Quote one with a #, or YAML reads a comment."
# Each may be a lambda, and so may a setting.
_VALUES = {
    CONF_BRIGHTNESS: (cv.percentage, cg.float_),
    "transition": (cv.positive_time_period_milliseconds, cg.uint32),
}
PlayAction = ns.class_("PlayAction", automation.Action)


def _check_of(setting: tables.Setting) -> Any:
    if setting.kind == "FLAG":
        return cv.boolean
    if setting.kind == "CHOICE":
        return cv.All(cv.one_of(*setting.choices, lower=True), setting.choices.index)
    return units.whole_number(setting.name, setting.low, setting.high)


def _color(value: Any) -> int:
    if isinstance(value, list):
        return int.from_bytes(bytes(cv.All([cv.uint8_t], cv.Length(min=3, max=3))(value)))
    if isinstance(value, str) and value.startswith("#"):
        digits = value[1:]
        value = "0x" + ("".join(2 * digit for digit in digits) if len(digits) == 3 else digits)
    color = light_automation.validate_color(value)
    return int(color if isinstance(color, int) else light_automation.CSS_COLORS[color])


def _palette(value: Any) -> str:
    names = {name.casefold(): name for name in tables.PALETTES}
    name: str = cv.one_of(*tables.PALETTES)(names.get(cv.string(value).strip().casefold(), value))
    return name


def _note_for_final_check(config: Config) -> Config:
    CORE.data.setdefault(_NAME, []).append((path_context.get(), config))
    return config


_SCHEMA = cv.All(
    cv.Schema(
        {
            cv.Required(CONF_ID): cv.use_id(LedString),
            cv.Optional(CONF_EFFECT): cv.string,
            cv.Exclusive(CONF_COLORS, CONF_COLORS): cv.All(
                cv.ensure_list(_color), cv.Length(min=1, max=_MAX_COLORS, msg=_COLORS_HINT)
            ),
            cv.Exclusive(_PALETTE, CONF_COLORS): _palette,
            **{cv.Optional(each.name): cv.templatable(_check_of(each)) for each in tables.SETTINGS},
            **{cv.Optional(key): cv.templatable(check) for key, (check, _) in _VALUES.items()},
        }
    ),
    _note_for_final_check,
)


def check_actions(full_config: Config) -> None:
    """Refuse an effect that is not one of its string's built-in ones."""
    for path, action in CORE.data.pop(_NAME, []):
        string = string_with_id(full_config, action[CONF_ID])
        listed = string.config[CONF_EFFECTS]
        names = [each[tables.EFFECT_KEY][CONF_NAME] for each in listed if tables.EFFECT_KEY in each]
        if CONF_EFFECT not in action or action[CONF_EFFECT].lower() in map(str.lower, names):
            continue
        if find_effect_index(listed, action[CONF_EFFECT]):
            fix = "That one is the YAML's own: start it with light.turn_on."
        else:
            fix = f"It has {', '.join(names) or 'none: see builtin_effects'}."
        mistake = f"{string.label} has no built-in effect '{action[CONF_EFFECT]}'"
        raise invalid_at(path, f"{_NAME}: {mistake}. {fix}")


async def _to_code(config: Config, action_id: Any, template_args: Any, args: Any) -> Any:
    action = cg.new_Pvariable(action_id, template_args, await cg.get_variable(config[CONF_ID]))
    if CONF_EFFECT in config:
        listed = string_with_id(CORE.config, config[CONF_ID]).config[CONF_EFFECTS]
        cg.add(action.set_effect(find_effect_index(listed, config[CONF_EFFECT])))
    for color in config.get(CONF_COLORS, []):
        cg.add(action.add_color(color))
    if _PALETTE in config:
        cg.add(action.set_palette(tables.PALETTES.index(config[_PALETTE])))
    for row, setting in enumerate(tables.SETTINGS):
        if setting.name in config:
            value = await cg.templatable(config[setting.name], args, cg.int_)
            cg.add(action.set_setting(row, value))
    for key, (_, kind) in _VALUES.items():
        if key in config:
            cg.add(getattr(action, f"set_{key}")(await cg.templatable(config[key], args, kind)))
    return action


def register() -> None:
    automation.register_action(_NAME, PlayAction, _SCHEMA, synchronous=True)(_to_code)
