"""One device, with all that Home Assistant keeps and works out for its entities."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import timedelta
from functools import partial
from typing import override

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.exceptions import ConfigEntryError, UnsupportedStorageVersionError
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.event import async_track_time_interval

from ..client import Entry, RefusedError, Session, String
from ..const import DOMAIN
from . import late_refills
from .controller import Controller
from .energy import Energy
from .look_store import LookStore, ScenePictures
from .quiet import QuietString
from .repaint import Repaint
from .zones import Zones

type TmLedsConfigEntry = ConfigEntry[Hub]

ENERGY_SAVE_INTERVAL = timedelta(seconds=30)
ENERGY_TOPIC = object()
LATE_REFILLS_TOPIC = object()
# Sent with the settings that a device has described.
SIGNAL_SETTINGS = f"{DOMAIN}_settings"


class Hub(Controller):
    """The runtime data of a config entry."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: TmLedsConfigEntry,
        scene_pictures: Callable[[], ScenePictures],
    ) -> None:
        self.looks = LookStore(hass, entry.entry_id, scene_pictures)
        super().__init__(hass, entry, self.looks.pictures)
        self.energy = Energy(hass, entry.entry_id)
        self.zones = Zones(self)
        self.quiet: dict[str, QuietString] = {}
        self.late_refills: dict[str, late_refills.LateRefills] = {}
        # The strings whose state would mislead until their pictures are back after a restart.
        self.recovering: set[str] = set()
        # Of every entity that the strings have today, disabled ones included.
        self.unique_ids: set[str] = set()
        self._repaints: dict[str, Repaint] = {}

    async def async_start(self) -> None:
        """Connect, and follow the device from now on."""
        try:
            await self.memory.async_load()
            await self.energy.async_load()
            await self.looks.async_load()
        except UnsupportedStorageVersionError as err:
            raise ConfigEntryError(
                translation_domain=DOMAIN, translation_key="stored_by_later_release"
            ) from err
        self.entry.async_on_unload(
            self.hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, self.async_stop)
        )
        await self._async_connect()
        for string in self.strings.values():
            notify = partial(self.async_notify_string, string.id)
            self.quiet[string.id] = QuietString(self.hass, string, notify)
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
        await self.looks.async_flush()

    @property
    def cause(self) -> Context | None:
        """The context of the call that a new status comes from."""
        tag = self.session.cause.tag if self.session else None
        return tag if isinstance(tag, Context) else None

    def part_name(self, string: String, zone_id: int | None) -> str:
        """Return what users call a zone, or else its string. A namesake brings in the device."""
        zone = self.zones.by_id.get(zone_id or 0)
        name = zone.name if zone else self.label(string)
        is_shared = any(
            hub is not self and hub.has_light_called(name) for hub in loaded_hubs(self.hass)
        )
        return f"{name} on {self.entry.title}" if is_shared else name

    def has_light_called(self, name: str) -> bool:
        """Return whether one of its strings or zones has this name."""
        zones = (zone.name for zone in self.zones.by_id.values())
        return name in zones or name in map(self.label, self.strings.values())

    async def async_send(
        self, string_id: str, entries: Iterable[Entry], context: Context | None
    ) -> None:
        """Change a string, or raise the client's error. On return, its entities show the result."""
        await self.connected_session().send(string_id, entries, context)
        await self._repaints[string_id].async_run(context)

    async def async_send_together(
        self, entries: Mapping[str, Sequence[Entry]], time_ms: int, context: Context | None
    ) -> dict[str, RefusedError]:
        """The same for several strings, at one shared time. Returns what each has refused."""
        refusals = await self.connected_session().send_together(entries, time_ms, context)
        for string_id in entries:
            await self._repaints[string_id].async_run(context)
        return refusals

    @callback
    def async_notify_string(self, string_id: str) -> None:
        """Call the listeners of a string and of its zones."""
        self.async_notify(string_id, *(zone.id for zone in self.zones.of(string_id)))

    @callback
    @override
    def on_status(self, string_id: str) -> None:
        if self._started and (session := self.session):
            status = session.statuses[string_id]
            if late := self.late_refills.get(string_id):
                late.on_count(status.late_refills or 0)
            self._follow(session, string_id)
            self.quiet[string_id].on_status(status, session.cause.entries)
            if self._repaints[string_id].is_due and self.cause is None:
                self.entry.async_create_task(self.hass, self._async_repaint(string_id))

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

    @override
    def _begin(self, session: Session) -> None:
        self.recovering.clear()
        for string_id, string in self.strings.items():
            self._follow(session, string_id)
            if late := self.late_refills.get(string_id):
                late.on_connect(session.statuses[string_id].late_refills or 0)
            self.quiet[string_id].on_connect(session)
            last, name = self.looks.of(string_id), self.label(string)
            self._repaints[string_id] = Repaint(session, string_id, name, last, self.looks.pictures)
            if self._repaints[string_id].hides_state:
                self.recovering.add(string_id)
        if self.energy.has_unsaved_string:
            self.entry.async_create_task(self.hass, self._async_save_energy())
        async_dispatcher_send(self.hass, SIGNAL_SETTINGS, session.settings)
        self.async_notify(*self._listeners)
        self.entry.async_create_task(self.hass, self.zones.async_sync())
        for string_id in self.strings:
            self.entry.async_create_task(self.hass, self._async_repaint(string_id))

    @override
    def _end_session(self) -> None:
        super()._end_session()
        for quiet in self.quiet.values():
            quiet.stop()

    def _follow(self, session: Session, string_id: str) -> None:
        string, status = self.strings[string_id], session.statuses[string_id]
        if string.facts.voltage_mv:
            self.energy.async_count(string_id, session.hello.boot, status.energy_uwh)
        self.looks.of(string_id).on_status(session, string, self.looks.pictures)
        for picture in {
            look.picture for look in status.looks.values()
        } & self.looks.pictures.keys():
            self.looks.add(picture, self.looks.pictures[picture])

    async def _async_repaint(self, string_id: str) -> None:
        await self._repaints[string_id].async_run()
        if string_id in self.recovering:
            self.recovering.discard(string_id)
            self.async_notify_string(string_id)

    async def _async_save_energy(self, _now: object = None) -> None:
        await self.energy.async_save()
        self.async_notify(ENERGY_TOPIC)


def loaded_hubs(hass: HomeAssistant) -> Iterator[Hub]:
    """Yield each device that is set up. A combined light has a config entry too."""
    entries = hass.config_entries.async_loaded_entries(DOMAIN)
    return (entry.runtime_data for entry in entries if isinstance(entry.runtime_data, Hub))
