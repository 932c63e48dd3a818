"""A combined light in a scene: its members' snapshots where they are still true, or a command."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, replace
from typing import Any

from homeassistant.core import State

from ...client import LEVEL_STEP, Fields, Look, ReplyError
from ...const import LOGGER
from ...looks.stored import read_parts, write_parts
from .. import scene_entries, snapshots
from ..batch import Batch
from ..commands import Command, Commands
from ..effects import custom_effect
from ..put_back import put_back
from ..scene_entries import SceneEntry
from ..snapshots import ATTR_SNAPSHOT, Snapshot
from .combined import Combined
from .commands import add_command
from .report import parts_of

VERSION = 1


def write_snapshot(combined: Combined, effect: str | None) -> dict[str, Any]:
    """Return the attribute `snapshot`."""
    members = [
        {"light": member.unique_id, "parts": write_parts(snapshots.looks_of(member))}
        for member in combined.present()
    ]
    return {"version": VERSION, "effect": effect, "members": members}


def read_members(attributes: Mapping[str, Any]) -> dict[str, dict[int, Look]]:
    """Return each member's looks in the attribute, or raise ReplyError."""
    data = Fields(attributes.get(ATTR_SNAPSHOT))
    data.integer("version", 1, VERSION)
    return {each.text("light"): read_parts(each, "parts") for each in data.children("members")}


@dataclass(slots=True)
class CombinedEntry:
    """It has no `command` if core took it to be right already."""

    combined: Combined
    state: State
    present: State
    command: Command | None = None

    def add(self, batch: Batch, but: Container[str], transition_ms: int | None) -> None:
        """Add it for every member that is there, `but` for some entity ids."""
        combined = self.combined
        if (report := combined.report()) is None:
            return
        lead = SceneEntry(report.lead, self.state, self.present, self.command)
        members = [member for member in combined.members() if member.entity_id not in but]
        seen = self._seen(lead)
        if seen is None and lead.is_right_already:
            return
        if seen is not None:
            combined.miss_look(seen)
            for member in members:
                if looks := seen.get(member.unique_id):
                    put_back(batch, member, looks, transition_ms)
        elif lead.tuning and custom_effect(report.lead, lead.wanted.effect or ""):
            combined.miss_look()
            commands = Commands(batch, [(member, lead.wanted) for member in members])
            for member in members:
                entry = replace(lead, target=member, command=lead.wanted)
                scene_entries.add_command(commands, entry, transition_ms)
        else:
            command = self.command or lead.wanted._replace(transition_ms=transition_ms)
            add_command(batch, combined, command, but)

    def _seen(self, lead: SceneEntry) -> dict[str, dict[int, Look]] | None:
        """Return the looks that the scene saw, unless it was edited to show something else."""
        attributes = self.state.attributes
        if ATTR_SNAPSHOT not in attributes:
            return None
        try:
            seen = read_members(attributes)
        except ReplyError as err:
            LOGGER.warning("Ignoring the members of %s in a scene: %s", self.combined.name, err)
            return None
        # A rest with no pixels has no say in what is reported.
        shown = {x.unique_id: dict(parts_of(x)).keys() for x in self.combined.present()}
        looks = [
            x for key, own in seen.items() for part, x in own.items() if part in shown.get(key, own)
        ]
        snapshot = Snapshot(attributes[ATTR_SNAPSHOT].get("effect"), dict(enumerate(looks, 1)))
        if seen.keys().isdisjoint(shown) or not scene_entries.is_still_true(lead, snapshot):
            return None
        top = max((look for look in looks if look.on), key=lambda look: look.level, default=None)
        brightness = lead.wanted.brightness if attributes.get("brightness") else None
        if top is None or brightness is None or brightness == top.brightness:
            return seen
        factor = brightness * LEVEL_STEP / max(top.level, 1)
        return {
            key: {part: look.scaled(factor) for part, look in own.items()}
            for key, own in seen.items()
        }
