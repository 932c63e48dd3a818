"""Brings a combined light's members back to what they should show, and into their places."""

from collections.abc import Container
from dataclasses import replace

from ...client import REST, Look, Request, requests
from ...device.target import Target
from ...looks.library import LIBRARY
from ...looks.saved import SavedLook
from .. import snapshots
from ..batch import Batch
from ..put_back import put_back
from ..recall import Recall
from .combined import Combined
from .memory import Missed, Shown
from .report import Report, parts_of


def plan_catching_up(combined: Combined, stayed: Container[str]) -> Batch:
    """Members that have not `stayed` have just returned."""
    batch, memory, present = Batch(None), combined.memory, combined.present()
    if not present:
        return batch
    left_with = {light: shown for light, shown in memory.shown.items() if light not in stayed}
    returned = left_with.keys() | memory.behind.keys()
    others = [member for member in present if member.unique_id not in returned]
    report = Report.of(others, combined.definition.id) if others else None
    for member in (members := combined.as_members(present)):
        light = member.unique_id
        missed = memory.behind.pop(light, Missed())
        with batch.attempt(member):
            if report and missed.shares_look:
                _share_look(batch, member, members, report, missed)
                continue
            looks = _lost(member, left_with[light], report) if light in left_with else {}
            if missed != Missed():
                last = left_with[light].parts if light in left_with else dict(parts_of(member))
                looks = missed.applied_to(last, memory.dark.get(light, ()))
            _keep_place(batch, member, looks)
            if missed.paints:
                _paint(batch, member, missed.paints, on=missed.on is not False)
    return batch


def _lost(member: Target, shown: Shown, others: Report | None) -> dict[int, Look]:
    """Return the looks that it left with, where they still count. It may have restarted."""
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


def _paint(batch: Batch, member: Target, paints: list[Request], *, on: bool) -> None:
    for request in paints if on else [*paints, requests.light(False, transition_ms=0)]:
        batch.add(member, request.to(member.zone_id))


def _share_look(
    batch: Batch, member: Target, members: list[Target], report: Report, missed: Missed
) -> None:
    """Have a member show its share of what the others do."""
    lead, zone_id = report.look, member.zone_id
    saved = member.hub.hass.data[LIBRARY].with_id(lead.saved) if report.is_saved else None
    if isinstance(saved, SavedLook):
        # The others may be just the look's dark parts.
        is_on = lead.on or (lead.share == 0 and missed.on is not False)
        for part, look in Recall(saved, members, lead.brightness).looks_for(member, lead.color):
            epoch = look.epoch if look.settings.get("speed") == 0 else lead.epoch or look.epoch
            own = replace(look, on=look.on and is_on, epoch=epoch)
            batch.add(member, snapshots.put(member, part, own, 0))
    elif saved:
        put_back(batch, member, {REST: _on_line(replace(lead, picture=0), member)}, 0)
    elif lead.picture:
        lit = requests.light(True, brightness=lead.brightness, transition_ms=0)
        _paint(batch, member, [*missed.paints, lit], on=lead.on)
    else:
        look = replace(_on_line(lead.out_of_playlist(), member), saved=0, share=None)
        batch.add(member, snapshots.put(member, zone_id, look, 0))
