"""The C++ classes that YAML can name."""

import esphome.codegen as cg
from esphome.components import light

from .const import DOMAIN

ns = cg.esphome_ns.namespace(DOMAIN)
Hub = ns.class_("Hub", cg.Component)
Supply = ns.class_("Supply")
StringPixels = ns.class_("StringPixels", light.AddressableLight)
# In C++ it derives from LightState, which is all that users of an addressable light need:
# AddressableLightState adds nothing, and is final.
LedString = ns.class_("LedString", light.AddressableLightState)
