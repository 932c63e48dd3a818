"""The keys that decide how a string looks."""

import esphome.config_validation as cv
from esphome.components.light.effects import ADDRESSABLE_EFFECTS, validate_effects
from esphome.const import CONF_EFFECTS

from ..codegen.strings import Config

_DEFAULT_EFFECTS = {
    "addressable_rainbow": "Rainbow",
    "addressable_color_wipe": "Color Wipe",
    "addressable_scan": "Scan",
    "addressable_twinkle": "Twinkle",
    "addressable_random_twinkle": "Random Twinkle",
    "addressable_fireworks": "Fireworks",
    "addressable_flicker": "Flicker",
    "pulse": "Pulse",
}


def keys() -> Config:
    default = [{effect: {"name": name}} for effect, name in _DEFAULT_EFFECTS.items()]
    return {cv.Optional(CONF_EFFECTS, default=default): validate_effects(ADDRESSABLE_EFFECTS)}
