"""A light for each string and for each zone."""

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

from .client import Color, Look, requests
from .compat.stored import ATTR_JOIN, ATTR_PARTS, write_parts
from .const import CONF_TAKE_OVER, DOMAIN, LIGHT_KEY
from .control import effects, scenes
from .control.calls import CALLS
from .control.commands import Command, transition_ms
from .control.snapshots import ATTR_SNAPSHOT, Snapshot, looks_of
from .device.hub import Hub, TmLedsConfigEntry
from .device.target import Target
from .device.zones import Zone
from .entity import StringEntity, TmLedsEntity
from .looks.library import SIGNAL_CHANGED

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
        {"estimated_current_ma", "dmx_channel", ATTR_JOIN, ATTR_PARTS, ATTR_SNAPSHOT}
    )
    _shown: object = None

    @property
    def _light(self) -> Look:
        light = self.target.light
        assert light is not None
        return light

    @property
    def _showing(self) -> object:
        """What commands change: its own state and, for a string, its zones' too."""
        status = self.target.status
        return self.target.light, status.looks if status and not self.target.zone else None

    @property
    def _is_mixed(self) -> bool:
        return self.status.mixed and not self.target.zone

    @property
    @override
    def available(self) -> bool:
        return super().available and self.target.string.id not in self.target.hub.recovering

    @property
    @override
    def supported_color_modes(self) -> set[ColorMode]:
        if self.target.string.facts.tied:
            return {ColorMode.BRIGHTNESS}
        return {ColorMode.RGB, ColorMode.COLOR_TEMP}

    @property
    @override
    def effect_list(self) -> list[str]:
        return effects.effect_list(self.target)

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
        return effects.name_of(self.target, self._light, mixed=self._is_mixed)

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        target = self.target
        snapshot = Snapshot(self.effect if self.is_on else None, looks_of(target))
        return {
            "chipset": target.string.facts.chipset,
            "pixel_count": target.pixel_count,
            **({} if self._is_mixed else effects.settings_of(target, self._light)),
            ATTR_SNAPSHOT: snapshot.as_dict(),
        }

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

    async def _async_carry_out(self, command: Command) -> None:
        if not scenes.async_hand_in(self.target, command, self._context):
            await self.hass.data[CALLS].async_command(self.target, command, self._context)

    @callback
    @override
    def _async_update(self) -> None:
        # Home Assistant gives a call's context only to the lights that it names, and leaves it
        # on them for some seconds, whatever changes them next.
        if self._showing != self._shown:
            self._shown = self._showing
            self.async_set_context(self.target.hub.cause or Context())
        super()._async_update()

    @override
    async def async_added_to_hass(self) -> None:
        self.async_on_remove(
            async_dispatcher_connect(self.hass, SIGNAL_CHANGED, self.async_write_ha_state)
        )
        self._shown = self._showing
        await super().async_added_to_hass()


class StringLight(StringEntity, TmLedsLight):
    """A whole string."""

    # The brightness that a dark colour was last sent as, and the one that it was worked out from.
    _shaded: tuple[int, int] | None = None

    @override
    def _command(self, on: bool, kwargs: dict[str, Any]) -> Command:
        """In the place of ESPHome's light, let a dark colour dim the string as it did there."""
        command = super()._command(on, kwargs)
        if self.target.string.id not in self.target.hub.entry.options.get(CONF_TAKE_OVER, ()):
            return command
        if (color := command.color) is None or (light := self.target.light) is None:
            return command
        if command.flash_ms or command.effect == effects.EFFECT_MIXED:
            return command
        shaded, self._shaded = self._shaded, None
        present = light.brightness
        full = command.brightness or (shaded[1] if shaded and shaded[0] == present else present)
        if 0 < max(color) < 255:
            self._shaded = max(round(full * max(color) / 255), 1), full
            return command._replace(brightness=self._shaded[0])
        return command._replace(brightness=full) if shaded else command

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
        if status.spans and self.is_on and self.effect == effects.EFFECT_MIXED:
            looks = {part: status.looks[part] for part in status.sizes(self.target.string)}
            attributes[ATTR_PARTS] = write_parts(looks, self.target.built_in)
        return attributes


class ZoneLight(TmLedsLight):
    """A zone. It is unavailable while the device does not have it."""

    _written: object = None

    def __init__(self, hub: Hub, zone: Zone) -> None:
        super().__init__(Target(hub, hub.strings[zone.string_id], zone), zone.id)
        self._zone_id = zone.id
        self._attr_unique_id = hub.zone_unique_id(zone.id)
        self._attr_device_info = DeviceInfo(identifiers={(DOMAIN, self._attr_unique_id)})

    @callback
    @override
    def _async_update(self) -> None:
        hub = self.target.hub
        if (zone := hub.zones.by_id.get(self._zone_id)) is None:
            return
        if zone is not self.target.zone:
            self.target = Target(hub, hub.strings[zone.string_id], zone)
        # Most of a string's statuses leave a zone as it is.
        status = self.target.status
        state = self.available, self.target.light, status and status.spans.get(zone.id)
        if state != self._written:
            self._written = state
            super()._async_update()

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        span = self.status.spans[self._zone_id]
        return super().extra_state_attributes | {
            "pixel_count": span.count,
            "first_pixel": span.start,
            "reversed": span.reversed,
        }
