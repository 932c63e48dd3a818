"""`binary_sensor: - platform: tm_leds`: whether the budget is dimming a string."""

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import binary_sensor
from esphome.const import CONF_LIGHT_ID

from ..codegen.classes import LedString, ns
from ..codegen.strings import Config

CONFIG_SCHEMA = binary_sensor.binary_sensor_schema().extend(
    {cv.GenerateID(CONF_LIGHT_ID): cv.use_id(LedString)}
)


async def to_code(config: Config) -> None:
    light = await cg.get_variable(config[CONF_LIGHT_ID])
    cg.add(ns.publish_limiting(light, await binary_sensor.new_binary_sensor(config)))
