"""Keeps a combined light's members on its line as they go, return and change their length."""

from dataclasses import replace

from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED, ConfigEntry
from homeassistant.core import CALLBACK_TYPE, Context, Event, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ... import issues
from ...client import Session
from ...const import DOMAIN, LOGGER
from ...device.target import Target
from .catch_up import plan_catching_up
from .combined import Combined
from .definition import Definition, is_combined
from .memory import Shown
from .report import parts_of
from .shapes import async_send_shapes


def light_signal(unique_id: str) -> str:
    """Return the signal that a string's or a zone's light sends, with a change's context."""
    return f"{DOMAIN}_light_{unique_id}"


class Follower:
    """It looks at all the members whenever one has changed."""

    def __init__(self, combined: Combined) -> None:
        self._combined = combined
        self._listening: list[CALLBACK_TYPE] = []
        self._is_due = False
        self._gone_count = 0
        # The members that were there at the last look.
        self._present: dict[str, tuple[Target, Session | None]] = {}
        self._shaped: Definition | None = None

    async def async_start(self) -> None:
        """Follow the members and the config entry until that is unloaded."""
        hass, entry = self._combined.hass, self._combined.entry
        entry.async_on_unload(entry.add_update_listener(self._async_entry_updated))
        entry.async_on_unload(
            hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._async_check_deleted)
        )
        entry.async_on_unload(
            async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._note_entry)
        )
        entry.async_on_unload(self._stop_listening)
        self._listen()
        await self._async_settle()

    async def _async_entry_updated(self, *_: object) -> None:
        self._combined.definition = Definition.read(self._combined.entry.data)
        self._listen()
        await self._async_settle()

    def _stop_listening(self) -> None:
        while self._listening:
            self._listening.pop()()

    def _listen(self) -> None:
        self._stop_listening()
        for light in self._combined.definition.places:
            signal = light_signal(light)
            self._listening.append(
                async_dispatcher_connect(self._combined.hass, signal, self._note)
            )
        self._async_check_deleted()

    @callback
    def _async_check_deleted(
        self, _event: Event[er.EventEntityRegistryUpdatedData] | None = None
    ) -> None:
        combined = self._combined
        gone = [x.name for x in combined.definition.members if not combined.entity_id_of(x.light)]
        issue_id = f"{combined.entry.entry_id}_members"
        if gone:
            members = ", ".join(gone)
            issues.async_raise(
                combined.hass, issue_id, "member_gone", combined.name, members=members
            )
        else:
            issues.async_clear(combined.hass, issue_id)
        if len(gone) != self._gone_count:
            self._gone_count = len(gone)
            self._note(None)

    @callback
    def _note_entry(self, _change: object, entry: ConfigEntry) -> None:
        """A device's lights count only while it is set up."""
        if entry.domain == DOMAIN and not is_combined(entry):
            self._note(None)

    @callback
    def _note(self, cause: Context | None) -> None:
        """One status changes several members, so they are looked at once, a moment later."""
        combined = self._combined
        combined.cause = cause or combined.cause
        if not self._is_due:
            self._is_due = True
            combined.entry.async_create_task(combined.hass, self._async_settle(), eager_start=False)

    async def _async_settle(self) -> None:
        combined = self._combined
        async with combined.turn():
            self._is_due = False
            if self._take_lengths():
                return
            before = self._present
            self._present = {x.unique_id: (x, x.hub.session) for x in combined.present()}
            sessions = [{key: x[1] for key, x in each.items()} for each in (before, self._present)]
            if sessions[0] != sessions[1] or self._shaped != combined.definition:
                self._shaped = combined.definition
                targets = [target for target, _ in (*before.values(), *self._present.values())]
                await async_send_shapes(combined.hass, targets)
            batch = plan_catching_up(combined, before)
            await batch.async_send()
            for target, error in batch.errors:
                LOGGER.warning("%s did not fall in with %s: %s", target.name, combined.name, error)
            self._note_shown()

    def _note_shown(self) -> None:
        combined, shown = self._combined, self._combined.memory.shown
        unison = report.unison if (report := combined.report()) else None
        for light in shown.keys() - combined.definition.places.keys():
            del shown[light]
        # One that has come while the batch was out is dealt with at the next look.
        here = (x for x in combined.present() if x.unique_id in self._present)
        shown |= {x.unique_id: Shown(dict(parts_of(x)), unison) for x in here}

    def _take_lengths(self) -> bool:
        """Save the members' new names and lengths, and return whether there were any."""
        combined = self._combined
        seen = {target.unique_id: target for target in combined.known()}
        members = tuple(
            replace(member, name=x.label, pixels=x.pixel_count)
            if (x := seen.get(member.light))
            else member
            for member in combined.definition.members
        )
        definition = replace(combined.definition, members=members)
        if definition == combined.definition:
            return False
        combined.hass.config_entries.async_update_entry(combined.entry, data=definition.data)
        return True
