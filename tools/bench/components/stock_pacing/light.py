"""`light: - platform: stock_pacing`."""

from typing import Any

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import light
from esphome.const import CONF_NUM_LEDS, CONF_OUTPUT_ID

StockPacing = cg.esphome_ns.namespace("stock_pacing").class_("StockPacing", light.AddressableLight)

CONFIG_SCHEMA = light.ADDRESSABLE_LIGHT_SCHEMA.extend(
    {
        cv.GenerateID(CONF_OUTPUT_ID): cv.declare_id(StockPacing),
        cv.Required(CONF_NUM_LEDS): cv.positive_int,
        cv.Required("frame_us"): cv.positive_int,
    }
)


async def to_code(config: dict[str, Any]) -> None:
    output = await light.new_light(config, config[CONF_NUM_LEDS], config["frame_us"])
    await cg.register_component(output, config)
