"""Adding a device, and following its address and key."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import filterfalse
from typing import Any, override

import probatio
from homeassistant.config_entries import (
    SOURCE_IGNORE,
    SOURCE_REAUTH,
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
    ConfigSubentryFlow,
)
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_NAME, CONF_PORT
from homeassistant.core import callback
from homeassistant.helpers import selector
from homeassistant.helpers.device_registry import format_mac
from homeassistant.helpers.service_info.dhcp import DhcpServiceInfo
from homeassistant.helpers.service_info.zeroconf import ZeroconfServiceInfo

from .client import Address, AuthenticationError, Device, KeyRequiredError, TmLedsError
from .combined_flow import CombinedFlow, async_step_change
from .const import (
    CONF_ENCRYPTION_KEY,
    CONF_NODE_NAME,
    CONF_TAKE_OVER,
    DEFAULT_PORT,
    DOMAIN,
    SUBENTRY_COMBINED,
    SUBENTRY_ZONE,
)
from .control.combined.definition import Definition, is_combined
from .device.address import (
    AddressError,
    async_visit,
    from_data,
    is_ip,
    parse_address,
    parse_key,
    to_data,
    to_text,
)
from .errors import as_text, error_key
from .esphome_link.adoption import async_esphome_devices, async_twin
from .zone_flow import ZoneFlow

MANUAL = "manual"
KEY_SCHEMA = probatio.Schema(
    {
        probatio.Optional(CONF_ENCRYPTION_KEY): selector.TextSelector(
            selector.TextSelectorConfig(type=selector.TextSelectorType.PASSWORD)
        )
    }
)
ADDRESS_SCHEMA = probatio.Schema(
    {
        probatio.Required(CONF_HOST): selector.TextSelector(),
        probatio.Optional(CONF_PORT, default=DEFAULT_PORT): probatio.All(
            selector.NumberSelector(
                selector.NumberSelectorConfig(
                    min=1, max=65535, mode=selector.NumberSelectorMode.BOX
                )
            ),
            probatio.Coerce(int),
        ),
        **KEY_SCHEMA.schema,
    }
)


class TmLedsConfigFlow(ConfigFlow, domain=DOMAIN):
    """A device is known by its MAC address, and is always reached before anything is saved."""

    VERSION = 1
    MINOR_VERSION = 1

    # Of the device that a discovery, an adoption or a reauthentication is about.
    _address: Address
    _name = ""
    # Only a form that offered it can turn it on.
    _take_over: bool | None = None

    @classmethod
    @callback
    @override
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        if is_combined(config_entry):
            return {}
        return {SUBENTRY_ZONE: ZoneFlow, SUBENTRY_COMBINED: CombinedFlow}

    @override
    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Offer the devices that ESPHome has, or ask for an address."""
        if user_input is None and self._adoptable():
            return await self.async_step_adopt()
        return await self._async_address_step("user", user_input, {})

    async def async_step_adopt(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Choose one of ESPHome's devices."""
        devices = self._adoptable()
        if user_input is None:
            options = [
                selector.SelectOptionDict(value=value, label=label)
                for value, label in {**devices, MANUAL: "Another device"}.items()
            ]
            choice = selector.SelectSelector(
                selector.SelectSelectorConfig(
                    options=options, mode=selector.SelectSelectorMode.LIST, translation_key="device"
                )
            )
            schema = probatio.Schema({probatio.Required(CONF_DEVICE): choice})
            return self.async_show_form(step_id="adopt", data_schema=self._with_take_over(schema))
        self._take_over = user_input.get(CONF_TAKE_OVER)
        if (mac := user_input[CONF_DEVICE]) not in devices:
            return await self._async_address_step("user", None, {})
        await self.async_set_unique_id(mac, raise_on_progress=False)
        adopted = async_esphome_devices(self.hass)[mac]
        self._address, self._name = adopted.address, adopted.title
        return await self.async_step_confirm({})

    @override
    async def async_step_zeroconf(self, discovery_info: ZeroconfServiceInfo) -> ConfigFlowResult:
        """Offer a device that advertises the component, or follow a known one's address."""
        mac = format_mac(discovery_info.properties.get("mac") or "")
        if mac.count(":") != 5:
            return self.async_abort(reason="not_ours")
        port = discovery_info.port or DEFAULT_PORT
        if entry := await self.async_set_unique_id(mac):
            await self._async_follow(entry, [discovery_info.host, *discovery_info.addresses], port)
        self._abort_if_unique_id_configured()
        self._address = Address(discovery_info.host, port)
        self._name = discovery_info.name.partition(".")[0]
        if adopted := async_esphome_devices(self.hass).get(mac):
            self._address, self._name = adopted.address, adopted.title
        self.context["title_placeholders"] = {"name": self._name}
        return await self.async_step_confirm()

    @override
    async def async_step_dhcp(self, discovery_info: DhcpServiceInfo) -> ConfigFlowResult:
        """Follow a known device's address. The manifest asks to hear of no others."""
        if entry := await self.async_set_unique_id(format_mac(discovery_info.macaddress)):
            await self._async_follow(entry, [discovery_info.ip], None)
        self._abort_if_unique_id_configured()
        return self.async_abort(reason="not_ours")

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Add a discovered or adopted device."""
        self._take_over = (user_input or {}).get(CONF_TAKE_OVER, self._take_over)
        schema = self._with_take_over(probatio.Schema({}))
        if user_input is None:
            return self._show("confirm", schema)
        try:
            return await self._async_finish(*await self._async_reach(self._address))
        except AuthenticationError:
            return await self.async_step_key()
        except TmLedsError as err:
            return self._show("confirm", schema, err)

    async def async_step_key(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for the key of a discovered or adopted device."""
        return await self._async_key_step("key", user_input)

    async def async_step_reauth(self, entry_data: Mapping[str, Any]) -> ConfigFlowResult:
        """Take the device's new key from ESPHome if it has it, or else ask."""
        entry = self._get_reauth_entry()
        self._address, self._name = from_data(entry_data), entry.title
        if key := self._esphome_key(self._address):
            with suppress(TmLedsError):
                return await self._async_finish(
                    *await self._async_visit(replace(self._address, key=key))
                )
        return await self.async_step_reauth_confirm()

    async def async_step_reauth_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for the new key. Dropping encryption takes this confirmation too."""
        return await self._async_key_step("reauth_confirm", user_input)

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Change the address or the key."""
        entry = self._get_reconfigure_entry()
        if is_combined(entry):
            return await self.async_step_combined()
        await self.async_set_unique_id(entry.unique_id, raise_on_progress=False)
        shown = {CONF_HOST: entry.data[CONF_HOST], CONF_PORT: entry.data[CONF_PORT]}
        return await self._async_address_step("reconfigure", user_input, shown)

    async def async_step_combined(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Change a combined light."""
        return await async_step_change(self, user_input, self._get_reconfigure_entry())

    async def async_step_system(self, data: dict[str, Any]) -> ConfigFlowResult:
        """Keep a combined light that has been checked."""
        definition = Definition.read(data)
        await self.async_set_unique_id(definition.unique_id)
        return self.async_create_entry(title=data[CONF_NAME], data=definition.data)

    async def async_step_import(self, import_data: dict[str, Any]) -> ConfigFlowResult:
        """Add or update a device from configuration.yaml."""
        address = from_data(import_data)
        for entry in filterfalse(is_combined, self._async_current_entries(include_ignore=False)):
            known = from_data(entry.data)
            if replace(address, key=address.key or known.key) == known:
                return self.async_abort(reason="already_configured")
        try:
            return await self._async_finish(*await self._async_reach(address))
        except TmLedsError as err:
            return self.async_abort(
                reason=error_key(err), description_placeholders={"reason": str(err)}
            )

    async def _async_address_step(
        self, step_id: str, user_input: dict[str, Any] | None, shown: dict[str, Any]
    ) -> ConfigFlowResult:
        self._take_over = (user_input or {}).get(CONF_TAKE_OVER, self._take_over)
        schema = self._with_take_over(ADDRESS_SCHEMA)
        schema = self.add_suggested_values_to_schema(schema, user_input or shown)
        if user_input is None:
            return self.async_show_form(step_id=step_id, data_schema=schema)
        try:
            self._address = parse_address(
                user_input[CONF_HOST],
                user_input.get(CONF_PORT),
                user_input.get(CONF_ENCRYPTION_KEY),
                default_port=shown.get(CONF_PORT, DEFAULT_PORT),
            )
            return await self._async_finish(*await self._async_reach(self._address))
        except (AddressError, TmLedsError) as err:
            return self._show(step_id, schema, err)

    async def _async_key_step(
        self, step_id: str, user_input: dict[str, Any] | None
    ) -> ConfigFlowResult:
        if user_input is None:
            return self._show(step_id, KEY_SCHEMA)
        try:
            address = replace(self._address, key=parse_key(user_input.get(CONF_ENCRYPTION_KEY)))
            return await self._async_finish(*await self._async_reach(address))
        except (AddressError, TmLedsError) as err:
            return self._show(step_id, KEY_SCHEMA, err)

    def _show(
        self,
        step_id: str,
        schema: probatio.Schema,
        error: AddressError | TmLedsError | None = None,
    ) -> ConfigFlowResult:
        errors, placeholders = {}, {"device": as_text(self._name)}
        if isinstance(error, AddressError):
            errors[error.field] = error.code
        elif error is not None:
            errors["base"] = error_key(error)
            placeholders |= {"address": to_text(self._address), "reason": str(error)}
        return self.async_show_form(
            step_id=step_id,
            data_schema=schema,
            errors=errors,
            description_placeholders=placeholders,
        )

    def _with_take_over(self, schema: probatio.Schema) -> probatio.Schema:
        """Add the offer to a form, if the device may be one that ESPHome has."""
        macs = async_esphome_devices(self.hass).keys() - self._async_current_ids(False)
        if not (self.unique_id in macs if self.unique_id else macs):
            return schema
        field = probatio.Optional(CONF_TAKE_OVER, default=self._take_over is not False)
        return schema.extend({field: selector.BooleanSelector()})

    def _options(self, device: Device) -> dict[str, Any]:
        twinned = [s.id for s in device.strings if async_twin(self.hass, device.mac, s)]
        return {CONF_TAKE_OVER: sorted(twinned)} if self._take_over and twinned else {}

    def _adoptable(self) -> dict[str, str]:
        configured = self._async_current_ids(include_ignore=False)
        return {
            mac: device.title
            for mac, device in async_esphome_devices(self.hass).items()
            if device.has_strings and mac not in configured
        }

    def _esphome_key(self, address: Address) -> str | None:
        for mac, device in async_esphome_devices(self.hass).items():
            if mac == self.unique_id or replace(device.address, key=address.key) == address:
                return device.address.key
        return None

    async def _async_visit(self, address: Address) -> tuple[Address, Device]:
        async with async_visit(self.hass, address, self.unique_id) as session:
            return address, session.device

    async def _async_reach(self, address: Address) -> tuple[Address, Device]:
        """Connect, with a key that Home Assistant already has if one is needed and none given."""
        try:
            return await self._async_visit(address)
        except KeyRequiredError:
            keys = [self._esphome_key(address)]
            if self.source == SOURCE_RECONFIGURE:
                keys.append(from_data(self._get_reconfigure_entry().data).key)
            for key in filter(None, keys):
                with suppress(AuthenticationError):
                    return await self._async_visit(replace(address, key=key))
            raise

    async def _async_follow(self, entry: ConfigEntry, hosts: list[str], port: int | None) -> None:
        """Move an entry to a discovered address, once the device has answered there."""
        if entry.source == SOURCE_IGNORE:
            return
        known = from_data(entry.data)
        # A name follows the device by itself.
        moved = is_ip(known.host) and known.host not in hosts
        address = replace(known, host=hosts[0] if moved else known.host, port=port or known.port)
        if address != known:
            with suppress(TmLedsError):
                self._update(entry, *await self._async_visit(address))

    def _update(self, entry: ConfigEntry, address: Address, device: Device) -> None:
        self.hass.config_entries.async_update_entry(entry, data=_entry_data(address, device))
        self.hass.config_entries.async_schedule_reload(entry.entry_id)

    async def _async_finish(self, address: Address, device: Device) -> ConfigFlowResult:
        entry = await self.async_set_unique_id(device.mac, raise_on_progress=False)
        if entry is None or entry.source == SOURCE_IGNORE:
            return self.async_create_entry(
                title=device.friendly_name,
                data=_entry_data(address, device),
                options=self._options(device),
            )
        if self.source in (SOURCE_REAUTH, SOURCE_RECONFIGURE):
            self._update(entry, address, device)
            return self.async_abort(reason=f"{self.source}_successful")
        if address != from_data(entry.data):
            self._update(entry, address, device)
        return self.async_abort(reason="already_configured")


def _entry_data(address: Address, device: Device) -> dict[str, Any]:
    return {**to_data(address), CONF_NODE_NAME: device.name}
