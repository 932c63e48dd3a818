"""Refuses link-time optimisation, under which the linker's `--wrap` catches no light call.

edge_wrap.h stops the build if it comes from somewhere that the YAML does not show.
"""

import re
from collections.abc import Iterator
from typing import Any

import esphome.config_validation as cv
import esphome.final_validate as fv
from esphome.const import CONF_ESPHOME, CONF_FRAMEWORK, CONF_PLATFORMIO_OPTIONS

from ..codegen.strings import Config

_FLAG = re.compile(r"(?<![\w-])-flto(?:=\w+)?(?![\w-])")
_SDKCONFIG_OPTION = re.compile(r"CONFIG_COMPILER_LTO(_\w+)?")


def _text(setting: Any) -> str:
    return " ".join(setting) if isinstance(setting, list) else str(setting)


def _requests(full_config: Config) -> Iterator[tuple[str, list[str]]]:
    """What asks for it, and the path to that."""
    core = full_config[CONF_ESPHOME]
    settings = {("build_flags",): core["build_flags"]} | {
        (section, key): value
        for section in (CONF_PLATFORMIO_OPTIONS, "environment_variables")
        for key, value in core[section].items()
    }
    removed = _FLAG.findall(_text(core[CONF_PLATFORMIO_OPTIONS].get("build_unflags", "")))
    for path, setting in settings.items():
        if "-fno-lto" in _text(setting) or "unflags" in path[-1].lower():
            continue
        for flag in _FLAG.findall(_text(setting)):
            if flag not in removed:
                yield flag, [CONF_ESPHOME, *path]

    path_to_options = ["esp32", CONF_FRAMEWORK, "sdkconfig_options"]
    options = full_config.get("esp32", {}).get(CONF_FRAMEWORK, {}).get("sdkconfig_options", {})
    for name, value in options.items():
        if _SDKCONFIG_OPTION.fullmatch(name) and value.strip() == "y":
            yield name, path_to_options


def refuse_lto(_config: Config) -> None:
    for request, path in _requests(fv.full_config.get()):
        raise cv.Invalid(
            "With link-time optimisation, a tm_leds string would ignore its light's commands. "
            f"Remove '{request}' from '{': '.join(path)}:'."
        )
