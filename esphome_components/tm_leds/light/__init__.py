"""`light: - platform: tm_leds`: generates one string and its zones."""

from typing import Any

import esphome.codegen as cg
from esphome.components import light
from esphome.const import (
    CONF_EFFECTS,
    CONF_ID,
    CONF_MAX_REFRESH_RATE,
    CONF_NUM_LEDS,
    CONF_OUTPUT_ID,
    CONF_RESTORE_MODE,
    CONF_TYPE_ID,
)
from esphome.core import CORE

from ..codegen import currents, supplies
from ..codegen.classes import Supply, ns
from ..codegen.const import (
    CONF_CHANNEL_COLORS,
    CONF_DIM_WITH_CURRENT,
    CONF_HUB_ID,
    CONF_MAX_ZONES,
    CONF_SUPPLY_ID,
    CONF_TIED_OUTPUTS,
    DOMAIN,
)
from ..codegen.drivers import part_id, struct
from ..codegen.strings import Config, String, string_with_id
from .schema import validate_string

AUTO_LOAD = [DOMAIN]
CONFIG_SCHEMA = validate_string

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


async def _new_zone(string: String, output: Any, number: int) -> None:
    """An effect holds its own state, so each zone gets a copy of each."""
    name = f"zone_{number}"
    zone = cg.new_Pvariable(part_id(string, name, ns.class_("Zone")), output)
    copies = [
        {**effect, CONF_TYPE_ID: part_id(string, f"{name}_{index}", effect[CONF_TYPE_ID].type)}
        for index, effect in enumerate(string.config[CONF_EFFECTS])
        if _ZONE_EFFECTS & effect.keys()
    ]
    if copies:
        cg.add(zone.add_effects(await cg.build_registry_list(light.EFFECTS_REGISTRY, copies)))


def _restores_state(config: Config) -> bool:
    if CONF_RESTORE_MODE in config:
        return config[CONF_RESTORE_MODE] in ("RESTORE_DEFAULT_OFF", "RESTORE_DEFAULT_ON")
    return isinstance(config.get("restore_state"), dict)


async def to_code(config: Config) -> None:
    string = string_with_id(CORE.config, config[CONF_ID])
    chip = string.chip
    hub = await cg.get_variable(config[CONF_HUB_ID])
    driver = await cg.get_variable(part_id(string, "driver", None))
    if CONF_SUPPLY_ID in config:
        supply = await cg.get_variable(config[CONF_SUPPLY_ID])
    else:
        supply = supplies.new_supply(part_id(string, "supply", Supply), config)

    facts = struct(
        "Chip",
        name=chip.name,
        idle_ua=supplies.idle_ua(CORE.config, string),
        full_scale=chip.full_scale,
        gamma=chip.gamma,
        first_byte_max=chip.first_byte_max,
        min_ma=chip.min_ma if chip.current_from_data else 0,
    )
    colors = ["RGB".index(color) for color in config[CONF_CHANNEL_COLORS]]
    wiring = struct("Wiring", colors=colors, tied=config[CONF_TIED_OUTPUTS])
    output = cg.new_Pvariable(
        config[CONF_OUTPUT_ID], hub, facts, wiring, config[CONF_NUM_LEDS], driver, supply
    )
    await light.register_light(output, config)
    await cg.register_component(output, config)

    set_ua, max_ua = (
        [round(ma * 1000) for ma in each]
        for each in (currents.set_ma(config), currents.max_ma(config))
    )
    cg.add(output.set_currents(set_ua, max_ua))
    cg.add(output.set_dim_with_current(config.get(CONF_DIM_WITH_CURRENT, False)))
    cg.add(output.set_restore_zones(_restores_state(config)))
    if not chip.timings:
        cg.add(output.set_dmx(driver))
    if CONF_MAX_REFRESH_RATE in config:
        cg.add(output.set_min_frame_interval_us(config[CONF_MAX_REFRESH_RATE]))
    for number in range(config[CONF_MAX_ZONES]):
        await _new_zone(string, output, number)
