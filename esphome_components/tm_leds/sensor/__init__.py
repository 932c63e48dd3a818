"""`sensor: - platform: tm_leds`: a string's estimated current and power."""

import esphome.codegen as cg
import esphome.config_validation as cv
import esphome.final_validate as fv
from esphome.components import sensor
from esphome.const import (
    CONF_CURRENT,
    CONF_LIGHT_ID,
    CONF_POWER,
    DEVICE_CLASS_CURRENT,
    DEVICE_CLASS_POWER,
    STATE_CLASS_MEASUREMENT,
    UNIT_AMPERE,
    UNIT_WATT,
)

from ..codegen.classes import LedString, ns
from ..codegen.const import CONF_SUPPLY_VOLTAGE
from ..codegen.strings import Config, string_with_id
from ..codegen.supplies import supply_of

CONFIG_SCHEMA = cv.All(
    cv.Schema(
        {
            cv.GenerateID(CONF_LIGHT_ID): cv.use_id(LedString),
            cv.Optional(CONF_CURRENT): sensor.sensor_schema(
                unit_of_measurement=UNIT_AMPERE,
                accuracy_decimals=3,
                device_class=DEVICE_CLASS_CURRENT,
                state_class=STATE_CLASS_MEASUREMENT,
            ),
            cv.Optional(CONF_POWER): sensor.sensor_schema(
                unit_of_measurement=UNIT_WATT,
                accuracy_decimals=1,
                device_class=DEVICE_CLASS_POWER,
                state_class=STATE_CLASS_MEASUREMENT,
            ),
        }
    ),
    cv.has_at_least_one_key(CONF_CURRENT, CONF_POWER),
)


def _final_validate(config: Config) -> None:
    full_config = fv.full_config.get()
    string = string_with_id(full_config, config[CONF_LIGHT_ID])
    if CONF_POWER in config and CONF_SUPPLY_VOLTAGE not in supply_of(full_config, string)[1]:
        raise cv.Invalid(
            f"Power needs a voltage. Give {string.label}, or its supply, a 'supply_voltage'.",
            [CONF_POWER],
        )


FINAL_VALIDATE_SCHEMA = _final_validate


async def to_code(config: Config) -> None:
    light = await cg.get_variable(config[CONF_LIGHT_ID])
    for key in (CONF_CURRENT, CONF_POWER):
        if key in config:
            cg.add(ns.publish_draw(light, await sensor.new_sensor(config[key]), key == CONF_POWER))
