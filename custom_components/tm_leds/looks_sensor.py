"""Lists the saved looks, for forms that can offer an entity's options, as a blueprint's can."""

from typing import override

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.discovery import async_load_platform
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.typing import ConfigType

from .const import DOMAIN
from .looks.library import LIBRARY, SIGNAL_CHANGED


@callback
def async_add_with_first_look(hass: HomeAssistant, config: ConfigType) -> None:
    """Have the sensor platform add it, once there is something to list."""

    @callback
    def add_if_due() -> None:
        if hass.data[LIBRARY].names:
            stop_listening()
            hass.async_create_task(async_load_platform(hass, Platform.SENSOR, DOMAIN, {}, config))

    stop_listening = async_dispatcher_connect(hass, SIGNAL_CHANGED, add_if_due)
    add_if_due()


class LooksSensor(SensorEntity):
    """Its state is the newest look. The blueprints name it, so its entity id is fixed."""

    _attr_name = "TM LEDs newest look"
    _attr_icon = "mdi:creation"
    _attr_device_class = SensorDeviceClass.ENUM
    _attr_should_poll = False
    entity_id = "sensor.tm_leds_newest_look"

    @property
    @override
    def options(self) -> list[str]:
        return self.hass.data[LIBRARY].names

    @property
    @override
    def native_value(self) -> str | None:
        return self.hass.data[LIBRARY].newest_name

    @override
    async def async_added_to_hass(self) -> None:
        self.async_on_remove(
            async_dispatcher_connect(self.hass, SIGNAL_CHANGED, self.async_write_ha_state)
        )
