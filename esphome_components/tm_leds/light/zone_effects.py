"""A YAML effect holds its own state, so each zone slot gets a copy of each."""

from typing import Any

import esphome.codegen as cg
from esphome.components.light import effects
from esphome.components.light.types import AddressableLightRef, Color
from esphome.const import CONF_LAMBDA, CONF_NAME, CONF_TYPE_ID, CONF_UPDATE_INTERVAL

from ..codegen.classes import ns
from ..codegen.const import CONF_MAX_ZONES
from ..codegen.drivers import part_id
from ..codegen.strings import Config, String

_LAMBDA = "addressable_lambda"


def _lambda_copies(slots: int) -> int:
    """A resized zone needs a fresh copy. Spare ones cost no more than the default's eight slots."""
    return max(slots, min(3 * slots, 8))


async def _new_function(options: Config) -> Any:
    """Each is compiled by itself, and so has its own statics."""
    args = [(AddressableLightRef, "it"), (Color, "current_color"), (bool, "initial_run")]
    return await cg.process_lambda(options[CONF_LAMBDA], args, return_type=cg.void)


async def _new_lambdas(string: String, name: str, options: Config, pipeline: Any) -> list[Any]:
    slots = string.config[CONF_MAX_ZONES]
    copies = cg.new_Pvariable(
        part_id(string, name, ns.class_("LambdaCopies")), pipeline, await _new_function(options)
    )
    for _ in range(_lambda_copies(slots)):
        cg.add(copies.add(await _new_function(options)))
    ids = [part_id(string, f"{name}_{slot}", ns.class_("ZoneLambda")) for slot in range(slots)]
    args = options[CONF_NAME], copies, options[CONF_UPDATE_INTERVAL]
    return [cg.new_Pvariable(each, *args) for each in ids]


async def _new_effects(string: String, name: str, effect: Config, pipeline: Any) -> list[Any]:
    """One for each slot."""
    if _LAMBDA in effect:
        return await _new_lambdas(string, name, effect[_LAMBDA], pipeline)
    copies = [
        {**effect, CONF_TYPE_ID: part_id(string, f"{name}_{slot}", effect[CONF_TYPE_ID].type)}
        for slot in range(string.config[CONF_MAX_ZONES])
    ]
    return list(await cg.build_registry_list(effects.EFFECTS_REGISTRY, copies))


async def add_zone_lights(
    string: String, led_string: Any, pipeline: Any, for_zones: list[Config]
) -> None:
    if not string.config[CONF_MAX_ZONES]:
        return
    by_effect = [
        await _new_effects(string, f"effect_{index}", effect, pipeline)
        for index, effect in enumerate(for_zones)
    ]
    for slot, own in enumerate(zip(*by_effect, strict=True)):
        zone_id = part_id(string, f"zone_{slot}", ns.class_("ZoneLight"))
        zone = cg.new_Pvariable(zone_id, pipeline, slot)
        cg.add(zone.add_effects(list(own)))
        cg.add(led_string.add_zone_light(zone))
