"""The `tm_leds.next_look` action."""

from typing import Any

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome import automation
from esphome.const import CONF_ID

from .classes import LedString, ns
from .strings import Config

_BACK = "back"
NextLookAction = ns.class_("NextLookAction", automation.Action)

_SCHEMA = automation.maybe_simple_id(
    {cv.Required(CONF_ID): cv.use_id(LedString), cv.Optional(_BACK): cv.templatable(cv.boolean)}
)


async def _to_code(config: Config, action_id: Any, template_args: Any, args: Any) -> Any:
    action = cg.new_Pvariable(action_id, template_args, await cg.get_variable(config[CONF_ID]))
    if _BACK in config:
        cg.add(action.set_back(await cg.templatable(config[_BACK], args, cg.bool_)))
    return action


def register() -> None:
    name = "tm_leds.next_look"
    automation.register_action(name, NextLookAction, _SCHEMA, synchronous=True)(_to_code)
