"""Keeps a combined light's members on its line as they go, return and change their length."""

from collections.abc import Container
from dataclasses import replace

from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED, ConfigEntry
from homeassistant.core import CALLBACK_TYPE, Context, Event, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ... import issues
from ...client import REST, Look, Request, Session, requests
from ...const import DOMAIN, LOGGER
from ...device.target import Target
from ...looks.library import LIBRARY
from ...looks.saved import SavedLook
from .. import snapshots
from ..batch import Batch
from ..put_back import put_back
from ..recall import Recall
from .combined import Combined
from .definition import Definition, is_combined
from .memory import Shown
from .report import Report, parts_of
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
            batch = self._plan(before)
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

    def _plan(self, before: Container[str]) -> Batch:
        combined, batch = self._combined, Batch(None)
        present, behind = combined.present(), combined.memory.behind
        if not present:
            return batch
        left_with = {key: x for key, x in combined.memory.shown.items() if key not in before}
        others = [x for x in present if x.unique_id not in behind and x.unique_id not in left_with]
        report = Report.of(others, combined.definition.id) if others else None
        for member in (members := combined.as_members(present)):
            paints, shown = behind.pop(member.unique_id, None), left_with.get(member.unique_id)
            with batch.attempt(member):
                if report and paints is not None:
                    _fall_in(batch, member, members, report, paints)
                else:
                    _keep_place(batch, member, _lost(member, shown, report) if shown else {})
        return batch


def _lost(member: Target, shown: Shown, others: Report | None) -> dict[int, Look]:
    """Return the looks to give back to a member that returns, and has missed no command."""
    if others and shown.unison and others.unison == shown.unison:
        return shown.parts
    # A restart makes a dark part forget an effect of its own.
    blank = {part for part, x in parts_of(member) if not (x.on or x.effect or x.picture)}
    return {part: x for part, x in shown.parts.items() if part in blank and x.effect and not x.on}


def _on_line(look: Look, member: Target) -> Look:
    """Return a look, and the playlist that it may be a turn of, in a member's place."""
    turn, along_string = look.turn, not member.zone
    if turn and turn.run:
        turn = replace(turn, run=replace(turn.run, place=member.place, along_string=along_string))
    return replace(look, join=look.join and member.place, along_string=along_string, turn=turn)


def _keep_place(batch: Batch, member: Target, earlier: dict[int, Look]) -> None:
    """Put back any earlier looks. What runs along the line goes on when the line changes."""

    def has_moved(look: Look) -> bool:
        place = look.turn.run.place if look.turn and look.turn.run else look.join
        return place is not None and place.line == member.line.line and place != member.line

    looks = dict(parts_of(member)) | earlier
    moved = {part: _on_line(look, member) for part, look in looks.items() if has_moved(look)}
    if earlier or moved:
        put_back(batch, member, looks | moved, 0)


def _fall_in(
    batch: Batch, member: Target, members: list[Target], report: Report, paints: list[Request]
) -> None:
    """Have a member show its share of what the others do."""
    lead, zone_id = report.look, member.zone_id
    saved = member.hub.hass.data[LIBRARY].with_id(lead.saved) if report.is_saved else None
    if isinstance(saved, SavedLook):
        for part, look in Recall(saved, members, lead.brightness).looks_for(member, lead.color):
            epoch = look.epoch if look.settings.get("speed") == 0 else lead.epoch or look.epoch
            own = replace(look, on=look.on and lead.on, epoch=epoch)
            batch.add(member, snapshots.put(member, part, own, 0))
    elif saved:
        put_back(batch, member, {REST: _on_line(replace(lead, picture=0), member)}, 0)
    elif lead.picture:
        lit = requests.light(True, brightness=lead.brightness, transition_ms=0)
        for request in (*paints, lit, *[requests.light(False, transition_ms=0)] * (not lead.on)):
            batch.add(member, request.to(zone_id))
    else:
        look = replace(_on_line(lead.out_of_playlist(), member), saved=0, share=None)
        batch.add(member, snapshots.put(member, zone_id, look, 0))
