"""A tiny integration that tells the benchmarks what Home Assistant's process holds and spends."""

import gc
import time
import tracemalloc

from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, SupportsResponse
from homeassistant.helpers.typing import ConfigType

TICK_S = 0.002


async def async_setup(hass: HomeAssistant, _config: ConfigType) -> bool:
    longest_s = 0.0

    def tick(due_s: float) -> None:
        nonlocal longest_s
        longest_s = max(longest_s, hass.loop.time() - due_s)
        hass.loop.call_later(TICK_S, tick, hass.loop.time() + TICK_S)

    async def memory(call: ServiceCall) -> ServiceResponse:
        gc.collect()
        held = tracemalloc.get_traced_memory()[0]
        if call.data["trace"]:
            tracemalloc.start()
        else:
            tracemalloc.stop()
        return {"value": held}

    async def processor(_call: ServiceCall) -> ServiceResponse:
        return {"value": time.process_time()}

    async def longest_block(call: ServiceCall) -> ServiceResponse:
        """How late the event loop has been, at most, since the last call."""
        nonlocal longest_s
        if call.data.get("start"):
            tick(hass.loop.time())
        found_s, longest_s = longest_s, 0
        return {"value": found_s}

    for action in (memory, processor, longest_block):
        hass.services.async_register(
            "probe", action.__name__, action, supports_response=SupportsResponse.ONLY
        )
    return True
