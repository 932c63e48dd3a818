"""A light for each string, each zone and each combined light."""

from typing import Any, override

from homeassistant.components.light import LightEntityDescription
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.dispatcher import async_dispatcher_connect, async_dispatcher_send
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client import Look
from .combined_light import CombinedLight
from .compat.stored import ATTR_PARTS, write_parts
from .const import CONF_TAKE_OVER, DOMAIN, LIGHT_KEY
from .control import effects, scenes
from .control.calls import CALLS
from .control.combined.combined import Combined
from .control.combined.follower import light_signal
from .control.commands import Command
from .control.snapshots import ATTR_SNAPSHOT, Snapshot, looks_of
from .device.hub import Hub
from .device.target import Target
from .device.zones import Zone
from .entity import StringEntity, TmLedsEntity
from .light_base import LookLight
from .looks.library import SIGNAL_CHANGED

# The client queues commands itself.
PARALLEL_UPDATES = 0

DESCRIPTION = LightEntityDescription(key=LIGHT_KEY)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: ConfigEntry[Hub | Combined],
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add a combined light, or the strings' lights and each zone's as it is made."""
    if isinstance(entry.runtime_data, Combined):
        async_add_entities([CombinedLight(entry.runtime_data)])
        return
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


class TmLedsLight(TmLedsEntity, LookLight):
    """The light of a string or a zone."""

    _attr_name = None
    _shown: object = None

    @property
    @override
    def _is_tied(self) -> bool:
        return self.target.string.facts.tied

    @property
    @override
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
    def effect_list(self) -> list[str]:
        return effects.effect_list(self.target)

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
            **effects.playing(target, self._light),
            ATTR_SNAPSHOT: snapshot.as_dict(),
        }

    @override
    async def _async_carry_out(self, command: Command) -> None:
        if not scenes.async_hand_in(self.target, command, self._context):
            await self.hass.data[CALLS].async_command(self.target, command, self._context)

    @callback
    @override
    def _async_update(self) -> None:
        # Home Assistant gives a call's context only to the lights that it names, and leaves it
        # on them for some seconds, whatever changes them next.
        cause = None
        if self._showing != self._shown:
            self._shown = self._showing
            self.async_set_context(cause := self.target.hub.cause or Context())
        super()._async_update()
        async_dispatcher_send(self.hass, light_signal(self.target.unique_id), cause)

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
