"""What every light has in common: from a look to its state, and from a call to a command."""

from abc import abstractmethod
from typing import Any, override

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_EFFECT,
    ATTR_FLASH,
    ATTR_RGB_COLOR,
    ATTR_TRANSITION,
    FLASH_LONG,
    FLASH_SHORT,
    ColorMode,
    LightEntity,
    LightEntityFeature,
)
from homeassistant.util.color import color_temperature_to_rgb

from .client import Color, Look, requests
from .compat.stored import ATTR_JOIN, ATTR_PARTS
from .const import LIGHT_KEY
from .control.commands import Command, transition_ms
from .control.snapshots import ATTR_SNAPSHOT

FLASH_MS = {FLASH_SHORT: 2000, FLASH_LONG: 10_000}


def _color(kwargs: dict[str, Any]) -> tuple[Color | None, int | None]:
    """Return the colour of a command, and the temperature that it came from."""
    if (kelvin := kwargs.get(ATTR_COLOR_TEMP_KELVIN)) is not None:
        kelvin = min(max(round(kelvin), requests.MIN_KELVIN), requests.MAX_KELVIN)
        red, green, blue = map(round, color_temperature_to_rgb(kelvin))
    elif ATTR_RGB_COLOR in kwargs:
        red, green, blue = kwargs[ATTR_RGB_COLOR]
    else:
        return None, None
    return (red, green, blue), kelvin


class LookLight(LightEntity):
    """A string, a zone or a combined light."""

    _attr_translation_key = LIGHT_KEY
    _attr_min_color_temp_kelvin = 2000
    _attr_max_color_temp_kelvin = 6500
    _attr_supported_features = (
        LightEntityFeature.EFFECT | LightEntityFeature.FLASH | LightEntityFeature.TRANSITION
    )
    _unrecorded_attributes = frozenset(
        {"estimated_current_ma", "dmx_channel", ATTR_JOIN, ATTR_PARTS, ATTR_SNAPSHOT}
    )

    @property
    @abstractmethod
    def _light(self) -> Look:
        """What it reports."""

    @property
    @abstractmethod
    def _is_tied(self) -> bool:
        """Whether it has no colours."""

    @abstractmethod
    async def _async_carry_out(self, command: Command) -> None:
        """Return when the devices have answered."""

    @property
    @override
    def supported_color_modes(self) -> set[ColorMode]:
        if self._is_tied:
            return {ColorMode.BRIGHTNESS}
        return {ColorMode.RGB, ColorMode.COLOR_TEMP}

    @property
    @override
    def is_on(self) -> bool:
        return self._light.on

    @property
    @override
    def brightness(self) -> int:
        return self._light.brightness

    @property
    @override
    def color_mode(self) -> ColorMode:
        if self._is_tied:
            return ColorMode.BRIGHTNESS
        return ColorMode.COLOR_TEMP if self._light.kelvin else ColorMode.RGB

    @property
    @override
    def rgb_color(self) -> Color:
        return self._light.color

    @property
    @override
    def color_temp_kelvin(self) -> int | None:
        return self._light.kelvin or None

    def _command(self, on: bool, kwargs: dict[str, Any]) -> Command:
        color, kelvin = _color(kwargs)
        if ATTR_FLASH in kwargs:
            return Command(on, color=color, flash_ms=FLASH_MS[kwargs[ATTR_FLASH]])
        brightness, effect = kwargs.get(ATTR_BRIGHTNESS), kwargs.get(ATTR_EFFECT)
        length_ms = transition_ms(kwargs.get(ATTR_TRANSITION))
        return Command(on, brightness, color, kelvin, effect, length_ms)

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        await self._async_carry_out(self._command(True, kwargs))

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        await self._async_carry_out(self._command(False, kwargs))
