"""`light: - platform: tm_leds`: generates one string and its zones."""

import esphome.codegen as cg
from esphome.components import light
from esphome.const import (
    CONF_ID,
    CONF_MAX_REFRESH_RATE,
    CONF_OUTPUT_ID,
    CONF_RESTORE_MODE,
)
from esphome.core import CORE, coroutine_with_priority

from ..codegen import currents, runs, streams, supplies
from ..codegen.classes import Supply, ns
from ..codegen.const import (
    CONF_CHANNEL_COLORS,
    CONF_DIM_WITH_CURRENT,
    CONF_MAX_ZONES,
    CONF_SUPPLY_ID,
    CONF_TIED_OUTPUTS,
    DOMAIN,
)
from ..codegen.drivers import part_id, struct
from ..codegen.strings import Config, string_with_id
from . import callers, looks
from .link_options import refuse_lto
from .schema import validate_string

AUTO_LOAD = [DOMAIN]
CONFIG_SCHEMA = validate_string
FINAL_VALIDATE_SCHEMA = refuse_lto


def _restores_state(config: Config) -> bool:
    if CONF_RESTORE_MODE in config:
        return config[CONF_RESTORE_MODE] in ("RESTORE_DEFAULT_OFF", "RESTORE_DEFAULT_ON")
    return isinstance(config.get("restore_state"), dict)


# Just ahead of `script:`, whose actions get their marks here.
@coroutine_with_priority(1.0)  # type: ignore[untyped-decorator]
async def to_code(config: Config) -> None:
    callers.mark_sequences(config, CORE.config)
    string = string_with_id(CORE.config, config[CONF_ID])
    chip = string.chip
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
    options = cg.StructInitializer(
        ns.class_("FrameWriter").struct("Options"),
        ("wiring", struct("Wiring", colors=colors, tied=config[CONF_TIED_OUTPUTS])),
        ("first_byte_max", chip.first_byte_max),
        ("dim_with_current", config.get(CONF_DIM_WITH_CURRENT, False)),
        ("dither", config[looks.CONF_DITHER]),
    )
    layout = runs.new_layout(string, driver)
    pipeline = cg.new_Pvariable(
        part_id(string, "pipeline", ns.class_("Pipeline")),
        *(facts, options, layout, config[CONF_MAX_ZONES], driver, supply),
    )
    pixels = cg.new_Pvariable(config[CONF_OUTPUT_ID], pipeline)
    await light.register_light(pixels, config)
    await cg.register_component(pixels, config)
    led_string = await cg.get_variable(config[CONF_ID])

    set_ua, max_ua = (
        [round(ma * 1000) for ma in each]
        for each in (currents.set_ma(config), currents.max_ma(config))
    )
    cg.add(pipeline.set_currents(set_ua, max_ua))
    cg.add(led_string.store().set_restores_state(_restores_state(config)))
    if not chip.timings:
        cg.add(pipeline.set_dmx(driver))
    if CONF_MAX_REFRESH_RATE in config:
        cg.add(pipeline.set_min_frame_interval_us(config[CONF_MAX_REFRESH_RATE]))
    await streams.add_stream(string, led_string, pipeline)
    await looks.add_effects(string, led_string, pipeline)
