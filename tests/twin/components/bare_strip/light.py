import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import light
from esphome.const import CONF_NUM_LEDS, CONF_OUTPUT_ID

BareStrip = cg.esphome_ns.namespace("bare_strip").class_("BareStrip", light.AddressableLight)

CONFIG_SCHEMA = light.ADDRESSABLE_LIGHT_SCHEMA.extend(
    {
        cv.GenerateID(CONF_OUTPUT_ID): cv.declare_id(BareStrip),
        cv.Required(CONF_NUM_LEDS): cv.positive_int,
    }
)


async def to_code(config):
    await cg.register_component(await light.new_light(config, config[CONF_NUM_LEDS]), config)
