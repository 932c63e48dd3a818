"""`output: - platform: tm_leds`: one slot of a DMX bus, for other gear and ESPHome's own lights."""

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import output
from esphome.const import CONF_CHANNEL, CONF_ID

from ..codegen import dmx, units
from ..codegen.chips import DMX_MAX_CHANNEL
from ..codegen.classes import ns
from ..codegen.const import DOMAIN
from ..codegen.drivers import bus_id
from ..codegen.strings import Config
from ..codegen.version import require_board

AUTO_LOAD = [DOMAIN]


def _validate(config: Config) -> Config:
    require_board(config)
    dmx.require_uart("A DMX output")
    keys = {
        cv.Required(CONF_ID): cv.declare_id(ns.class_("SlotOutput", output.FloatOutput)),
        cv.Required(CONF_CHANNEL): units.whole_number(CONF_CHANNEL, 1, DMX_MAX_CHANNEL),
        **dmx.bus_keys(),
    }
    checked: Config = output.FLOAT_OUTPUT_SCHEMA.extend(keys)(config)
    return checked


CONFIG_SCHEMA = _validate


async def to_code(config: Config) -> None:
    bus = await cg.get_variable(bus_id(config))
    await output.register_output(
        cg.new_Pvariable(config[CONF_ID], bus, config[CONF_CHANNEL]), config
    )
