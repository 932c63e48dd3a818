"""A tiny integration that tells the benchmark how much Python memory Home Assistant holds."""

import gc
import tracemalloc

from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, SupportsResponse
from homeassistant.helpers.typing import ConfigType


async def async_setup(hass: HomeAssistant, _config: ConfigType) -> bool:
    async def measure(call: ServiceCall) -> ServiceResponse:
        gc.collect()
        held = tracemalloc.get_traced_memory()[0]
        if call.data["trace"]:
            tracemalloc.start()
        else:
            tracemalloc.stop()
        return {"bytes": held}

    hass.services.async_register(
        "memory_probe", "measure", measure, supports_response=SupportsResponse.ONLY
    )
    return True
