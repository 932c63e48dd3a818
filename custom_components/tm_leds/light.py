"""A light for each string and for each zone."""

from typing import Any, override

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_EFFECT,
    ATTR_FLASH,
    ATTR_RGB_COLOR,
    ATTR_TRANSITION,
    EFFECT_OFF,
    FLASH_LONG,
    FLASH_SHORT,
    ColorMode,
    LightEntity,
    LightEntityDescription,
    LightEntityFeature,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util.color import color_temperature_to_rgb

from .client import Color, Light, requests
from .const import DOMAIN
from .entity import StringEntity, TmLedsEntity
from .errors import refusal
from .hub import Hub, TmLedsConfigEntry
from .target import LIGHT_KEY, Target
from .zones import Zone

# The client queues commands itself.
PARALLEL_UPDATES = 0

# Shown as the effect while a light is not one colour. Without it, a scene of the light's last
# colour would look as if it were already applied, and Home Assistant would skip it.
EFFECT_MIXED = "mixed"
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
    _unrecorded_attributes = frozenset({"estimated_current_ma", "dmx_channel"})

    @property
    def _light(self) -> Light:
        light = self.target.light
        assert light is not None
        return light

    @property
    def _effects(self) -> dict[str, int]:
        string = self.target.string
        barred = string.facts.string_effects if self.target.zone else ()
        numbered = enumerate(string.effects, 1)
        return {EFFECT_OFF: 0} | {name: number for number, name in numbered if number not in barred}

    @property
    @override
    def supported_color_modes(self) -> set[ColorMode]:
        if self.target.string.facts.tied:
            return {ColorMode.BRIGHTNESS}
        return {ColorMode.RGB, ColorMode.COLOR_TEMP}

    @property
    @override
    def effect_list(self) -> list[str]:
        return list(self._effects)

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
        if number := self._light.effect:
            return self.target.string.effects[number - 1]
        return EFFECT_MIXED if self._light.picture else EFFECT_OFF

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        return {"chipset": self.target.string.facts.chipset, "pixel_count": self.target.pixel_count}

    def _effect_number(self, name: str) -> int:
        effects = self._effects
        # ESPHome's own light calls it "None", and ignores case.
        folded = {"none": 0} | {known.casefold(): number for known, number in effects.items()}
        if (number := effects.get(name, folded.get(name.strip().casefold()))) is None:
            raise refusal(
                "unknown_effect", name=self.target.name, effect=name, effects=", ".join(effects)
            )
        return number

    async def _async_flash(self, length: str, color: Color | None) -> None:
        await self.target.async_send(requests.overlay("flash", FLASH_MS[length], color=color))

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        color, kelvin = _color(kwargs)
        if ATTR_FLASH in kwargs:
            await self._async_flash(kwargs[ATTR_FLASH], color)
            return
        name = kwargs.get(ATTR_EFFECT)
        if name == EFFECT_MIXED and name not in self._effects:
            # A scene taken of a picture. It cannot bring one back, but it must not wipe it.
            name = EFFECT_OFF
            if self.available and self._light.picture:
                name = color = kelvin = None
        await self.target.async_send(
            requests.light(
                True,
                brightness=kwargs.get(ATTR_BRIGHTNESS),
                color=color,
                kelvin=kelvin,
                effect=None if name is None else self._effect_number(name),
                transition_ms=_transition_ms(kwargs),
            )
        )

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        if ATTR_FLASH in kwargs:
            await self._async_flash(kwargs[ATTR_FLASH], None)
        else:
            await self.target.async_send(
                requests.light(False, transition_ms=_transition_ms(kwargs))
            )


class StringLight(StringEntity, TmLedsLight):
    """A whole string."""

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        status = self.status
        currents_ma = status.currents_ma
        attributes = super().extra_state_attributes | {
            "current_red_ma": currents_ma["red"],
            "current_green_ma": currents_ma["green"],
            "current_blue_ma": currents_ma["blue"],
            "estimated_current_ma": status.draw_ma,
        }
        if status.probe:
            attributes["dmx_channel"] = status.probe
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
