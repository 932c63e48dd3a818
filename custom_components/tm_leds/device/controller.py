"""One device: its connection, its strings, and who listens for their changes."""

import asyncio
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial

from homeassistant.config_entries import SOURCE_REAUTH, ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import ConfigEntryAuthFailed, ConfigEntryNotReady
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from .. import issues
from ..client import (
    AuthenticationError,
    Client,
    Device,
    Session,
    Status,
    String,
    TmLedsError,
    UnreachableError,
)
from ..compat.session import make_session
from ..const import CONF_NODE_NAME, DOMAIN, LIGHT_KEY, LOGGER
from ..errors import error_key
from .address import async_shared_zeroconf, from_data, to_text
from .memory import Memory

# How long set-up waits for a device whose strings it remembers, and for one it has never seen.
KNOWN_DEVICE_WAIT_S = 5.0
NEW_DEVICE_WAIT_S = 30.0


class Controller(ABC):
    """`strings` stays as it is for its life: a reflash that changes it reloads the entry."""

    device: Device
    device_id: str

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, pictures: dict[int, str]) -> None:
        assert entry.unique_id is not None
        self.hass = hass
        self.entry = entry
        self.mac = entry.unique_id
        self.strings: dict[str, String] = {}
        self.session: Session | None = None
        self.error: TmLedsError | None = None
        self.memory = Memory(hass, entry.entry_id)
        self._address = from_data(entry.data)
        self._client = Client(
            self._address,
            self.mac,
            self,
            partial(make_session, known_pictures=pictures),
            zeroconf=async_shared_zeroconf(hass),
            mdns_name=entry.data[CONF_NODE_NAME],
        )
        self._listeners: defaultdict[Hashable, list[Callable[[], None]]] = defaultdict(list)
        self._first_attempt = asyncio.Event()
        self._started = False

    @abstractmethod
    def on_status(self, string_id: str) -> None:
        """Show a string's new status."""

    @abstractmethod
    def _begin(self, session: Session) -> None:
        """Take up a session with the strings that are known."""

    def _end_session(self) -> None:
        self.session = None

    async def _async_connect(self) -> None:
        """Learn the strings from the device or, while it is away, from memory."""
        wait_s = KNOWN_DEVICE_WAIT_S if self.memory.device else NEW_DEVICE_WAIT_S
        await self._client.start()
        with suppress(TimeoutError):
            await asyncio.wait_for(self._first_attempt.wait(), wait_s)
        if self.memory.device is None:
            error = self.error or UnreachableError("no answer")
            is_auth = isinstance(error, AuthenticationError)
            raise (ConfigEntryAuthFailed if is_auth else ConfigEntryNotReady)(
                translation_domain=DOMAIN,
                translation_key=error_key(error),
                translation_placeholders={"name": self.entry.title, "reason": str(error)},
            )

        self._started = True
        self.strings = {string.id: string for string in self.memory.device.strings}
        self._register(self.memory.device)

    def status(self, string_id: str) -> Status | None:
        """Return a string's status, or None while the device is away."""
        return self.session.statuses[string_id] if self.session else None

    def connected_session(self) -> Session:
        """Return the session, or raise UnreachableError."""
        if self.session is None:
            raise UnreachableError(str(self.error or "not connected"))
        return self.session

    def label(self, string: String) -> str:
        """Return what users call a string."""
        return f"{string.sub_device} {string.name}".strip() or self.device.friendly_name

    def unique_id(self, string: String, key: str) -> str:
        """Return the unique id of one of a string's entities."""
        return f"{self.mac}/{key}/{string.id}"

    def zone_unique_id(self, zone_id: int) -> str:
        """Return the unique id of a zone's light, which also identifies the zone's device."""
        return f"{self.mac}/zone/{zone_id}"

    def light_id(self, string: String, zone_id: int | None = None) -> str | None:
        """Return the entity id of a string's light, or of one of its zones'."""
        unique_id = self.zone_unique_id(zone_id) if zone_id else self.unique_id(string, LIGHT_KEY)
        return er.async_get(self.hass).async_get_entity_id(Platform.LIGHT, DOMAIN, unique_id)

    @callback
    def async_listen(self, topic: Hashable, listener: Callable[[], None]) -> CALLBACK_TYPE:
        """Call back when the device comes or goes, or `topic` changes.

        A topic is a string's id, a zone's id, or an object that stands for something else.
        """
        self._listeners[topic].append(listener)
        return lambda: self._listeners[topic].remove(listener)

    @callback
    def async_notify(self, *topics: Hashable) -> None:
        """Call the listeners of some topics."""
        for topic in topics:
            for listener in list(self._listeners.get(topic, ())):
                listener()

    @callback
    def on_connect(self, session: Session) -> None:
        """Take up a new session."""
        if self.error is not None:
            LOGGER.info("%s is back", self.entry.title)
        self.error = None
        issues.async_clear(self.hass, self.entry.entry_id)
        for flow in self.entry.async_get_active_flows(self.hass, {SOURCE_REAUTH}):
            self.hass.config_entries.flow.async_abort(flow["flow_id"])
        if session.device != self.memory.device:
            self.memory.device = session.device
            self.memory.async_changed()
        if not self._started:
            self.session = session
            self._first_attempt.set()
        elif self.strings == {string.id: string for string in session.device.strings}:
            self.session = session
            self._register(session.device)
            self._begin(session)
        else:
            LOGGER.info("Reloading %s, as its strings have changed", self.entry.title)
            self.hass.config_entries.async_schedule_reload(self.entry.entry_id)

    @callback
    def on_failure(self, error: TmLedsError) -> None:
        """Show that the device is away, and ask for help where only the user can give it."""
        if type(error) is not type(self.error):
            log = LOGGER.info if isinstance(error, UnreachableError) else LOGGER.warning
            log("%s is unavailable: %s", self.entry.title, error)
        self.error = error
        self._first_attempt.set()
        if self.session:
            self._end_session()
            self.async_notify(*self._listeners)
        if isinstance(error, AuthenticationError) and self.memory.device:
            self.entry.async_start_reauth(self.hass)
        elif not isinstance(error, AuthenticationError | UnreachableError):
            issues.async_raise(
                self.hass,
                self.entry.entry_id,
                issues.key_for(error_key(error)),
                self.entry.title,
                address=to_text(self._address),
                reason=error,
            )

    def _register(self, device: Device) -> None:
        self.device = device
        self.device_id = (
            dr.async_get(self.hass)
            .async_get_or_create(
                config_entry_id=self.entry.entry_id,
                identifiers={(DOMAIN, self.mac)},
                connections={(dr.CONNECTION_NETWORK_MAC, self.mac)},
                name=device.friendly_name,
                manufacturer=device.manufacturer,
                model=device.model,
                hw_version=", ".join(
                    f"{self.label(string)}: {string.facts.chips} × {string.facts.chipset}"
                    for string in device.strings
                ),
                sw_version=f"ESPHome {device.esphome_version}",
            )
            .id
        )
        self.hass.config_entries.async_update_entry(
            self.entry, data={**self.entry.data, CONF_NODE_NAME: device.name}
        )
