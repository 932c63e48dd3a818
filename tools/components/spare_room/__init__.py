"""Gives every test build room for the same number of lights and components.

ESPHome writes those numbers into a header that each source includes. Builds that differ in
nothing else can then share ccache's objects.
"""

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.core import CORE, CoroPriority, coroutine_with_priority

CONFIG_SCHEMA = cv.Schema({})
_ROOM = {"ESPHOME_COMPONENT_COUNT": 256, "ESPHOME_ENTITY_LIGHT_COUNT": 128}


async def _widen() -> None:
    for define in [each for each in CORE.defines if each.name in _ROOM]:
        CORE.defines.remove(define)
        cg.add_define(define.name, max(int(str(define.value)), _ROOM[define.name]))


async def to_code(_config: object) -> None:
    CORE.add_job(coroutine_with_priority(CoroPriority.FINAL - 1)(_widen))
