"""Titan Micro TM1829, TM1934 and TM512BCE strings: what all the strings of a device share."""

from pathlib import Path
from typing import Any

import esphome.codegen as cg
import esphome.config_validation as cv
import esphome.final_validate as fv
from esphome.const import CONF_ID, CONF_PORT
from esphome.core import CORE, Lambda

from .codegen import actions, dmx, drivers, next_look, partitions, play, rmt, streams, supplies
from .codegen.classes import Hub, Supply, ns
from .codegen.const import CONF_SUPPLIES
from .codegen.strings import Config, strings_in
from .codegen.version import IS_SUPPORTED, require_esphome


def AUTO_LOAD() -> list[str]:
    return ["light", "preferences", *(["socket", "network"] if streams.is_wanted() else [])]


if IS_SUPPORTED:
    actions.register()
    next_look.register()
    play.register()


def _schema(config: Any) -> Any:
    keys = {
        cv.GenerateID(): cv.declare_id(Hub),
        cv.Optional(CONF_SUPPLIES, default=[]): cv.ensure_list(
            {cv.Required(CONF_ID): cv.declare_id(Supply), **supplies.SUPPLY_KEYS}
        ),
    }
    return cv.Schema(keys | streams.listener_keys())(config)


CONFIG_SCHEMA = cv.All(require_esphome, _schema)


def _advertise(full_config: Config) -> None:
    """Add the mDNS service by which Home Assistant tells this device from other ESPHome ones."""
    if "api" not in full_config or "mdns" not in full_config or not strings_in(full_config):
        return
    services = full_config["mdns"]["services"]
    if all(service["service"] != "_tm-leds" for service in services):
        mac = "char mac[MAC_ADDRESS_BUFFER_SIZE]; get_mac_address_into_buffer(mac); return mac;"
        port = full_config["api"][CONF_PORT]
        services.append(
            {"service": "_tm-leds", "protocol": "_tcp", "port": port, "txt": {"mac": Lambda(mac)}}
        )


def _final_validate(_config: Config) -> None:
    full_config = fv.full_config.get()
    supplies.check_budgets(full_config)
    dmx.check_buses(full_config)
    actions.check_actions(full_config)
    play.check_actions(full_config)
    streams.check(full_config)
    partitions.check_ranges(full_config)
    partitions.warn_of_double_gamma(full_config)
    if CORE.is_esp32:
        rmt.check(full_config)
    _advertise(full_config)


FINAL_VALIDATE_SCHEMA = _final_validate


def _save_plan() -> Any:
    key = "flash_write_interval"
    interval = CORE.config["preferences"][key]
    return ns.SavePlan(interval, key in ((CORE.raw_config or {}).get("preferences") or {}))


async def to_code(config: Config) -> None:
    # The calls of our lights become commands to the engine; see edge_effect_light.h.
    cg.add_build_flag("-Wl,--wrap=_ZN7esphome5light9LightCall7performEv")
    hub = cg.new_Pvariable(config[CONF_ID], _save_plan())
    await cg.register_component(hub, config)
    cg.add(hub.set_flash_timer(await cg.get_variable(CORE.config["preferences"][CONF_ID])))
    if "api" in CORE.config:
        cg.add_define("USE_API_USER_DEFINED_ACTIONS")
        cg.add_define("USE_API_USER_DEFINED_ACTION_RESPONSES")
        cg.add_define("USE_API_CUSTOM_SERVICES")
    for supply in config[CONF_SUPPLIES]:
        supplies.new_supply(supply[CONF_ID], supply)
    await drivers.new_drivers(hub)
    await streams.new_listener(config, hub)


def FILTER_SOURCE_FILES() -> list[str]:
    """Leave out the files whose platform or driver this firmware lacks."""
    defines = {define.name for define in CORE.defines}
    api = {path.stem for path in Path(__file__).parent.glob("edge_api_*")}
    stream = {path.stem for path in Path(__file__).parent.glob("*_stream*")}
    needed = {
        tuple(api): "api" in CORE.config,
        tuple(stream): "USE_TM_LEDS_STREAM" in defines,
        ("edge_host_flash", "wire_line_host", "wire_trace"): CORE.is_host,
        ("wire_line_rmt",): "USE_TM_LEDS_RMT" in defines,
        ("wire_line_uart",): "USE_TM_LEDS_UART" in defines,
    }
    unused = [name for names, used in needed.items() if not used for name in names]
    return [name + suffix for name in unused for suffix in (".h", ".cpp")]
