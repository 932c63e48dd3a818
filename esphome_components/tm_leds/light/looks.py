"""The keys that decide how a string looks, and what the firmware must know of its effects."""

from typing import Any

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import light
from esphome.components.light import effects
from esphome.components.light.types import LightEffect
from esphome.const import CONF_EFFECTS, CONF_NAME

from ..codegen import tables
from ..codegen.classes import ns
from ..codegen.strings import Config, String
from . import zone_effects

CONF_DITHER = "dither"
CONF_BUILTIN_EFFECTS = "builtin_effects"

# These draw only on the light that runs them. Others name their light, or take it from the network.
_ZONE_EFFECTS = {
    "addressable_color_wipe",
    "addressable_fireworks",
    "addressable_flicker",
    "addressable_lambda",
    "addressable_rainbow",
    "addressable_random_twinkle",
    "addressable_scan",
    "addressable_twinkle",
    "flicker",
    "pulse",
    "random",
    "strobe",
}


async def _built_in_to_code(config: Config, effect_id: Any) -> Any:
    return cg.new_Pvariable(effect_id, config[CONF_NAME])


effects.EFFECTS_REGISTRY.register(
    tables.EFFECT_KEY,
    ns.class_("ListedEffect", LightEffect),
    cv.Schema({cv.Required(CONF_NAME): cv.one_of(*tables.EFFECTS)}),
)(_built_in_to_code)


def keys() -> Config:
    allowed = [*effects.ADDRESSABLE_EFFECTS, tables.EFFECT_KEY]
    return {
        cv.Optional(CONF_EFFECTS): effects.validate_effects(allowed),
        cv.Optional(CONF_BUILTIN_EFFECTS): cv.boolean,
        cv.Optional(CONF_DITHER, default=False): cv.boolean,
    }


def with_built_in_effects(config: Config) -> Config:
    """They follow the YAML's own, but for those whose name is taken. `effects: []` gives none."""
    own = config.get(CONF_EFFECTS, [])
    wanted = config.get(CONF_BUILTIN_EFFECTS, config.get(CONF_EFFECTS) != [])
    added = [
        {tables.EFFECT_KEY: {CONF_NAME: name}}
        for name in tables.EFFECTS
        if wanted and not light.find_effect_index(own, name)
    ]
    return {**config, CONF_EFFECTS: own + effects.validate_effects([tables.EFFECT_KEY])(added)}


async def add_effects(string: String, led_string: Any, pipeline: Any) -> None:
    for_zones = []
    for effect in string.config[CONF_EFFECTS]:
        kind = next(key for key in effect if key in effects.EFFECTS_REGISTRY)
        if kind == tables.EFFECT_KEY:
            cg.add(led_string.add_built_in_effect(effect[kind][CONF_NAME]))
            continue
        paints, fits_zones = kind not in effects.RGB_EFFECTS, kind in _ZONE_EFFECTS
        cg.add(led_string.add_yaml_effect(paints, fits_zones))
        if fits_zones:
            for_zones.append(effect)
    await zone_effects.add_zone_lights(string, led_string, pipeline, for_zones)
