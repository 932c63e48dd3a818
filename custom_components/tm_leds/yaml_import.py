"""Devices in configuration.yaml. Each becomes a config entry, so that it can have zones."""

from functools import partial
from typing import Any

import probatio
from homeassistant.config_entries import SOURCE_IMPORT
from homeassistant.const import CONF_HOST, CONF_PORT
from homeassistant.core import HassJob, HomeAssistant, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.event import async_call_later

from . import issues, values
from .const import CONF_ENCRYPTION_KEY, DOMAIN, LOGGER
from .device.address import AddressError, from_data, parse_address, to_data, to_text

FIRST_RETRY_S = 2
LAST_RETRY_S = 60
_REPAIRS = {
    "cannot_connect": "yaml_cannot_connect",
    "key_required": "yaml_key",
    "not_encrypted": "yaml_key",
    "wrong_key": "yaml_key",
}


def _address(config: dict[str, Any]) -> dict[str, Any]:
    try:
        return to_data(
            parse_address(config[CONF_HOST], config.get(CONF_PORT), config.get(CONF_ENCRYPTION_KEY))
        )
    except AddressError as err:
        raise probatio.Invalid(str(err), path=[err.field]) from err


def _device_list(value: Any) -> list[Any]:
    # A bare `tm_leds:` reaches here as an empty mapping, and a bare host is all a device needs.
    devices = value if isinstance(value, list) else [value] if value else []
    return [{CONF_HOST: device} if isinstance(device, str) else device for device in devices]


def _each_once(devices: list[dict[str, Any]]) -> list[dict[str, Any]]:
    addresses = [to_text(from_data(device)) for device in devices]
    for index, address in enumerate(addresses):
        if address in addresses[:index]:
            raise probatio.Invalid(f"{address} is listed twice: keep one", path=[index])
    return devices


_DEVICE_SCHEMA = probatio.All(
    probatio.Schema(
        {
            probatio.Required(CONF_HOST): cv.string,
            probatio.Optional(CONF_PORT): values.whole_number(1, 65535),
            probatio.Optional(CONF_ENCRYPTION_KEY): probatio.Maybe(cv.string),
        }
    ),
    _address,
)
CONFIG_SCHEMA = probatio.Schema(
    {DOMAIN: probatio.All(_device_list, [_DEVICE_SCHEMA], _each_once)}, extra=probatio.ALLOW_EXTRA
)


@callback
def async_import(hass: HomeAssistant, devices: list[dict[str, Any]]) -> None:
    """Begin importing each device."""
    for device in devices:
        hass.async_create_task(_async_attempt(hass, device, FIRST_RETRY_S))


async def _async_attempt(
    hass: HomeAssistant, device: dict[str, Any], retry_s: int, _now: object = None
) -> None:
    """Import a device, or raise a repair and try again: an entry needs the device's MAC."""
    address = to_text(from_data(device))
    issue_id = f"yaml_{address}"
    result = await hass.config_entries.flow.async_init(
        DOMAIN, context={"source": SOURCE_IMPORT}, data=device
    )
    if (key := result.get("reason", "already_configured")) == "already_configured":
        issues.async_clear(hass, issue_id)
        return
    reason = (result.get("description_placeholders") or {}).get("reason", key)
    if retry_s == FIRST_RETRY_S:
        LOGGER.warning("Cannot set up %s from configuration.yaml yet: %s", address, reason)
    issues.async_raise(
        hass,
        issue_id,
        _REPAIRS.get(key, issues.key_for(key)),
        address,
        address=address,
        reason=reason,
    )
    again = partial(_async_attempt, hass, device, min(2 * retry_s, LAST_RETRY_S))
    async_call_later(hass, retry_s, HassJob(again, cancel_on_shutdown=True))
