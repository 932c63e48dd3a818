"""One device: its connection, and what its entities show."""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Hashable
from contextlib import suppress
from datetime import timedelta
from functools import partial

from homeassistant.config_entries import SOURCE_REAUTH, ConfigEntry
from homeassistant.const import EVENT_HOMEASSISTANT_STOP, Platform
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import (
    ConfigEntryAuthFailed,
    ConfigEntryError,
    ConfigEntryNotReady,
    UnsupportedStorageVersionError,
)
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_track_time_interval

from . import issues, late_refills
from .address import async_shared_zeroconf, from_data, to_text
from .client import (
    AuthenticationError,
    Client,
    Device,
    Session,
    Status,
    String,
    TmLedsError,
    UnreachableError,
)
from .commands import Commands
from .const import CONF_NODE_NAME, DOMAIN, LIGHT_KEY, LOGGER
from .energy import Energy
from .errors import error_key
from .memory import Memory
from .quiet import QuietString
from .recall_store import RecallStore
from .sender import Sender
from .zones import Zones

type TmLedsConfigEntry = ConfigEntry[Hub]

ENERGY_SAVE_INTERVAL = timedelta(seconds=30)
# How long set-up waits for a device whose strings it remembers, and for one it has never seen.
KNOWN_DEVICE_WAIT_S = 5.0
NEW_DEVICE_WAIT_S = 30.0
ENERGY_TOPIC = object()
LATE_REFILLS_TOPIC = object()


class Hub:
    """The runtime data of a config entry.

    `strings` stays as it is for the hub's life: a reflash that changes it reloads the entry.
    """

    device: Device
    device_id: str

    def __init__(self, hass: HomeAssistant, entry: TmLedsConfigEntry) -> None:
        assert entry.unique_id is not None
        self.hass = hass
        self.entry = entry
        self.mac = entry.unique_id
        self.strings: dict[str, String] = {}
        self.session: Session | None = None
        self.error: TmLedsError | None = None
        self.memory = Memory(hass, entry.entry_id)
        self.energy = Energy(hass, entry.entry_id)
        self.zones = Zones(self)
        self.commands: dict[str, Commands] = {}
        self.quiet: dict[str, QuietString] = {}
        self.late_refills: dict[str, late_refills.LateRefills] = {}
        self._recalls = RecallStore(hass, entry.entry_id)
        # Of every entity that the strings have today, disabled ones included.
        self.unique_ids: set[str] = set()
        self._address = from_data(entry.data)
        self._client = Client(
            self._address,
            self.mac,
            self,
            zeroconf=async_shared_zeroconf(hass),
            mdns_name=entry.data[CONF_NODE_NAME],
        )
        self._listeners: defaultdict[Hashable, list[Callable[[], None]]] = defaultdict(list)
        self._first_attempt = asyncio.Event()
        self._started = False

    async def async_start(self) -> None:
        """Connect, and learn the strings from the device or, while it is away, from memory."""
        try:
            await self.memory.async_load()
            await self.energy.async_load()
            await self._recalls.async_load()
        except UnsupportedStorageVersionError as err:
            raise ConfigEntryError(
                translation_domain=DOMAIN, translation_key="stored_by_later_release"
            ) from err
        self.entry.async_on_unload(
            self.hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, self.async_stop)
        )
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
        for string in self.strings.values():
            sender = Sender(self, string, self._recalls.recall(string))
            self.commands[string.id] = Commands(self, string, sender)
            notify = partial(self.async_notify_string, string.id)
            self.quiet[string.id] = QuietString(self.hass, string, notify)
        self._register(self.memory.device)
        self._follow_late_refills()
        self.zones.async_start()
        self.entry.async_on_unload(
            async_track_time_interval(
                self.hass, self._async_save_energy, ENERGY_SAVE_INTERVAL, cancel_on_shutdown=True
            )
        )
        if self.session:
            self._begin(self.session)

    async def async_stop(self, _event: object = None) -> None:
        """Disconnect and save."""
        self._end_session()
        await self._client.stop()
        await self.energy.async_save()
        await self.memory.async_flush()
        await self._recalls.async_flush()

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

    def light_id(self, string: String, zone_id: int | None = None) -> str | None:
        """Return the entity id of a string's light, or of one of its zones'."""
        unique_id = self.zones.unique_id(zone_id) if zone_id else self.unique_id(string, LIGHT_KEY)
        return er.async_get(self.hass).async_get_entity_id(Platform.LIGHT, DOMAIN, unique_id)

    @callback
    def async_listen(self, topic: Hashable, listener: Callable[[], None]) -> CALLBACK_TYPE:
        """Call back when the device comes or goes, or `topic` changes.

        A topic is a string's id, a zone's id, ENERGY_TOPIC or LATE_REFILLS_TOPIC.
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
    def async_notify_string(self, string_id: str) -> None:
        """Call the listeners of a string and of its zones."""
        self.async_notify(string_id, *(zone.id for zone in self.zones.of(string_id)))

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
    def on_status(self, string_id: str) -> None:
        """Show a string's new status."""
        if self._started and self.session:
            self._count_energy(self.session, string_id)
            status, sender = self.session.statuses[string_id], self.commands[string_id].sender
            if late := self.late_refills.get(string_id):
                late.on_count(status.late_refills or 0)
            sender.on_status(status)
            self.quiet[string_id].on_status(status, sender.request)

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
                    f"{self.label(string)}: {string.facts.pixels} × {string.facts.chipset}"
                    for string in device.strings
                ),
                sw_version=f"ESPHome {device.esphome_version}",
            )
            .id
        )
        self.hass.config_entries.async_update_entry(
            self.entry, data={**self.entry.data, CONF_NODE_NAME: device.name}
        )

    def _follow_late_refills(self) -> None:
        for string in self.strings.values():
            if string.facts.counts_late_refills:
                issue_id = f"{self.entry.entry_id}_late_refills_{string.id}"
                self.late_refills[string.id] = late_refills.LateRefills(
                    self.hass, issue_id, self.label(string), self.device.friendly_name
                )

        @callback
        def end_minute(_now: object) -> None:
            for late in self.late_refills.values():
                late.end_minute()
            self.async_notify(LATE_REFILLS_TOPIC)

        self.entry.async_on_unload(
            async_track_time_interval(
                self.hass, end_minute, late_refills.INTERVAL, cancel_on_shutdown=True
            )
        )

    def _begin(self, session: Session) -> None:
        for string_id in self.strings:
            self._count_energy(session, string_id)
            if late := self.late_refills.get(string_id):
                late.on_connect(session.statuses[string_id].late_refills or 0)
            self.quiet[string_id].on_connect(session)
            self.commands[string_id].sender.on_connect(session)
        if self.energy.has_unsaved_string:
            self.entry.async_create_task(self.hass, self._async_save_energy())
        self.async_notify(*self._listeners)
        self.entry.async_create_task(self.hass, self.zones.async_sync())

    def _end_session(self) -> None:
        self.session = None
        for quiet in self.quiet.values():
            quiet.stop()

    def _count_energy(self, session: Session, string_id: str) -> None:
        if self.strings[string_id].facts.voltage_mv:
            counter_uwh = session.statuses[string_id].energy_uwh
            self.energy.async_count(string_id, session.hello.boot, counter_uwh)

    async def _async_save_energy(self, _now: object = None) -> None:
        await self.energy.async_save()
        self.async_notify(ENERGY_TOPIC)
