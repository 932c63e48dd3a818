"""Reads scenes. It is the only user of interfaces of Home Assistant's that are not public.

Core passes a light only its brightness, colour and effect, and makes no call at all if those are
right already. So the function that reproduces lights' states is wrapped, which also lets a scene
wait for our devices and raise their errors. If core changes, a scene is only its calls: `mixed`
and `(custom)` then return to the light's last such look.
"""

import inspect
from collections.abc import Awaitable, Callable, Iterable, Iterator
from functools import partial, wraps
from importlib import import_module
from typing import Any

from homeassistant.core import Context, HomeAssistant, State, callback
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN, LOGGER

# Core's own way, for some states of a scene.
type Reproduce = Callable[[list[State]], Awaitable[None]]
type Handler = Callable[[list[State], Context, dict[str, Any], Reproduce], Awaitable[None]]

_HANDLER: HassKey[Handler] = HassKey(f"{DOMAIN}_scene_handler")
_HAS_WARNED: HassKey[bool] = HassKey(f"{DOMAIN}_scene_warning")
_MODULE = "homeassistant.components.light.reproduce_state"
_FUNCTION = "async_reproduce_states"
_PARAMETERS = ["hass", "states", "context", "reproduce_options"]
_SCENE_PLATFORM = "homeassistant_scene"
EVENT_SCENE_RELOADED = "scene_reloaded"


async def async_install(hass: HomeAssistant, handler: Handler) -> None:
    """Have `handler` take the lights of every scene from now on."""
    try:
        module = await hass.async_add_import_executor_job(import_module, _MODULE)
        function = getattr(module, _FUNCTION)
        if list(inspect.signature(function).parameters) != _PARAMETERS:
            raise TypeError(f"{_FUNCTION} takes other arguments")
    except (ImportError, AttributeError, TypeError) as err:
        _warn(hass, err)
        return
    hass.data[_HANDLER] = handler
    if not hasattr(function, DOMAIN):
        setattr(module, _FUNCTION, _wrapped(function))


def _wrapped(original: Callable[..., Awaitable[None]]) -> Callable[..., Awaitable[None]]:
    @wraps(original)
    async def reproduce(
        hass: HomeAssistant,
        states: Iterable[State],
        *,
        context: Context | None = None,
        reproduce_options: dict[str, Any] | None = None,
    ) -> None:
        context = context or Context()
        cores = partial(original, hass, context=context, reproduce_options=reproduce_options)
        if handler := hass.data.get(_HANDLER):
            await handler(list(states), context, reproduce_options or {}, cores)
        else:
            await cores(states)

    setattr(reproduce, DOMAIN, True)
    return reproduce


@callback
def async_scenes(hass: HomeAssistant) -> Iterator[tuple[bool, Iterable[State]]]:
    """Yield for each of Home Assistant's scenes whether it is stored, and its states."""
    if (platform := hass.data.get(_SCENE_PLATFORM)) is None:
        return
    try:
        for scene in platform.entities.values():
            yield not scene.from_service, scene.scene_config.states.values()
    except AttributeError as err:
        _warn(hass, err)


def _warn(hass: HomeAssistant, error: Exception) -> None:
    if not hass.data.get(_HAS_WARNED):
        hass.data[_HAS_WARNED] = True
        LOGGER.warning(
            "This Home Assistant's scenes cannot be read (%s), so one with a picture or a mix of "
            "zones may bring back the light's last such look. Update TM LEDs",
            error,
        )
