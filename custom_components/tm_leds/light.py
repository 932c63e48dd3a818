"""A light for each string and for each zone."""

from dataclasses import replace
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
    LightEntityDescription,
    LightEntityFeature,
)
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util.color import color_temperature_to_rgb

from . import effect_names
from .calls import CALLS
from .client import Color, Light, requests
from .commands import Command
from .const import CONF_TAKE_OVER, DOMAIN, LIGHT_KEY
from .entity import StringEntity, TmLedsEntity
from .hub import Hub, TmLedsConfigEntry
from .library import SIGNAL_CHANGED
from .looks import ATTR_JOIN, ATTR_PARTS, EFFECT_MIXED, Look, write_parts
from .target import Target
from .zones import Zone

# The client queues commands itself.
PARALLEL_UPDATES = 0

FLASH_MS = {FLASH_SHORT: 2000, FLASH_LONG: 10_000}
DESCRIPTION = LightEntityDescription(key=LIGHT_KEY)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: TmLedsConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the strings' lights, and each zone's as it is made."""
    hub = entry.runtime_data
    async_add_entities(StringLight(hub, string, DESCRIPTION) for string in hub.strings.values())
    added: set[int] = set()

    @callback
    def add_zones() -> None:
        added.intersection_update(hub.zones.by_id)
        for zone in hub.zones.by_id.values():
            if zone.id not in added and zone.string_id in hub.strings:
                added.add(zone.id)
                async_add_entities([ZoneLight(hub, zone)], config_subentry_id=zone.subentry_id)

    entry.async_on_unload(hub.zones.async_listen(add_zones))
    add_zones()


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


def _transition_ms(kwargs: dict[str, Any]) -> int | None:
    return round(kwargs[ATTR_TRANSITION] * 1000) if ATTR_TRANSITION in kwargs else None


class TmLedsLight(TmLedsEntity, LightEntity):
    """The light of a string or a zone."""

    _attr_name = None
    _attr_translation_key = LIGHT_KEY
    _attr_min_color_temp_kelvin = 2000
    _attr_max_color_temp_kelvin = 6500
    _attr_supported_features = (
        LightEntityFeature.EFFECT | LightEntityFeature.FLASH | LightEntityFeature.TRANSITION
    )
    _unrecorded_attributes = frozenset(
        {"estimated_current_ma", "dmx_channel", ATTR_JOIN, ATTR_PARTS}
    )
    _shown: object = None

    @property
    def _light(self) -> Light:
        light = self.target.light
        assert light is not None
        return light

    @property
    def _showing(self) -> object:
        """What commands change: its own state and, for a string, its zones' too."""
        return self.target.light, None if self.target.zone else self.target.sender.recall.parts

    @property
    @override
    def available(self) -> bool:
        return super().available and not self.target.sender.is_recovering

    @property
    @override
    def supported_color_modes(self) -> set[ColorMode]:
        if self.target.string.facts.tied:
            return {ColorMode.BRIGHTNESS}
        return {ColorMode.RGB, ColorMode.COLOR_TEMP}

    @property
    @override
    def effect_list(self) -> list[str]:
        return effect_names.effect_list(self.target)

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
        if self.target.string.facts.tied:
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

    @property
    @override
    def effect(self) -> str:
        return effect_names.name_shown(self.target)

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        facts = {
            "chipset": self.target.string.facts.chipset,
            "pixel_count": self.target.pixel_count,
        }
        return facts | effect_names.settings(self.target)

    def _look(self, kwargs: dict[str, Any]) -> Look:
        color, kelvin = _color(kwargs)
        look = Look(True, kwargs.get(ATTR_BRIGHTNESS), color, kelvin)
        if kwargs.get(ATTR_EFFECT) is None or ATTR_FLASH in kwargs:
            return look
        scene = self.hass.data[CALLS].seen_by_scene(self._context, self.entity_id)
        return effect_names.with_effect(self.target, look, kwargs[ATTR_EFFECT], scene)

    async def _async_command(self, look: Look, kwargs: dict[str, Any]) -> None:
        command = Command(self.target.part, look, _transition_ms(kwargs))
        if ATTR_FLASH in kwargs:
            flash = requests.overlay("flash", FLASH_MS[kwargs[ATTR_FLASH]], color=look.color)
            command = Command(self.target.part, Look(look.on), flash=flash)
        await self.target.async_command(command, self._context)

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        await self._async_command(self._look(kwargs), kwargs)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        await self._async_command(Look(False), kwargs)

    @callback
    @override
    def _async_update(self) -> None:
        # Home Assistant gives a call's context only to the lights that it names, and leaves it
        # on them for some seconds, whatever changes them next.
        if self._showing != self._shown:
            self._shown = self._showing
            self.async_set_context(self.target.sender.cause or Context())
        effect_names.note_custom(self.target)
        super()._async_update()

    @override
    async def async_added_to_hass(self) -> None:
        effect_names.note_custom(self.target)
        self.async_on_remove(
            async_dispatcher_connect(self.hass, SIGNAL_CHANGED, self._async_update)
        )
        self._shown = self._showing
        await super().async_added_to_hass()


class StringLight(StringEntity, TmLedsLight):
    """A whole string."""

    # The brightness that a dark colour was last sent as, and the one that it was worked out from.
    _shaded: tuple[int, int] | None = None

    @override
    def _look(self, kwargs: dict[str, Any]) -> Look:
        """In the place of ESPHome's light, let a dark colour dim the string as it did there."""
        look = super()._look(kwargs)
        taken_over = self.target.hub.entry.options.get(CONF_TAKE_OVER, ())
        if self.target.string.id not in taken_over or ATTR_FLASH in kwargs or look.picture:
            return look
        if look.color is None or self.target.light is None:
            return look
        present = self._light.brightness
        shaded, self._shaded = self._shaded, None
        full = look.brightness or (shaded[1] if shaded and shaded[0] == present else present)
        if 0 < max(look.color) < 255:
            self._shaded = max(round(full * max(look.color) / 255), 1), full
            return replace(look, brightness=self._shaded[0])
        return replace(look, brightness=full) if shaded else look

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        status = self.status
        currents_ma = status.currents_ma
        attributes = super().extra_state_attributes | {
            "current_red_ma": currents_ma["red"],
            "current_green_ma": currents_ma["green"],
            "current_blue_ma": currents_ma["blue"],
            "estimated_current_ma": self.quiet.draw_ma,
        }
        if status.probe:
            attributes["dmx_channel"] = status.probe
        if status.zones and self.is_on and self.effect == EFFECT_MIXED:
            attributes[ATTR_PARTS] = write_parts(self.target.sender.recall.parts)
        return attributes


class ZoneLight(TmLedsLight):
    """A zone. It is unavailable while the device does not have it."""

    def __init__(self, hub: Hub, zone: Zone) -> None:
        super().__init__(Target(hub, hub.strings[zone.string_id], zone), zone.id)
        self._zone_id = zone.id
        self._attr_unique_id = hub.zones.unique_id(zone.id)
        self._attr_device_info = DeviceInfo(identifiers={(DOMAIN, self._attr_unique_id)})

    @callback
    @override
    def _async_update(self) -> None:
        hub = self.target.hub
        if zone := hub.zones.by_id.get(self._zone_id):
            self.target = Target(hub, hub.strings[zone.string_id], zone)
            super()._async_update()

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        span = self.status.spans[self._zone_id]
        return super().extra_state_attributes | {
            "first_pixel": span.start,
            "reversed": span.reversed,
        }
