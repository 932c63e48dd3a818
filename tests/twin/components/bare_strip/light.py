import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import light
from esphome.components.light import effects, types
from esphome.const import CONF_NAME, CONF_NUM_LEDS, CONF_OUTPUT_ID

ns = cg.esphome_ns.namespace("bare_strip")
BareStrip = ns.class_("BareStrip", light.AddressableLight)
NetworkEffect = ns.class_("NetworkEffect", types.AddressableLightEffect)

CONFIG_SCHEMA = light.ADDRESSABLE_LIGHT_SCHEMA.extend(
    {
        cv.GenerateID(CONF_OUTPUT_ID): cv.declare_id(BareStrip),
        cv.Required(CONF_NUM_LEDS): cv.positive_int,
    }
)


@effects.register_addressable_effect("network", NetworkEffect, "Network", {})
async def network_to_code(config, effect_id):
    return cg.new_Pvariable(effect_id, config[CONF_NAME])


async def to_code(config):
    await cg.register_component(await light.new_light(config, config[CONF_NUM_LEDS]), config)
