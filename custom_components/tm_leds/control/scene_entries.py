"""What a scene's entries mean: a snapshot where one is there and still true, or else a command."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from homeassistant.components.light import ATTR_EFFECT
from homeassistant.const import STATE_ON
from homeassistant.core import State

from ..client import REST, Fields, Look, ReplyError
from ..compat import stored, styles
from ..const import LOGGER
from ..device.target import Target
from ..looks.library import LIBRARY
from . import effects, settings, snapshots
from .batch import Batch
from .commands import Command, Commands
from .put_back import put_back
from .snapshots import ATTR_SNAPSHOT, Snapshot


@dataclass(slots=True)
class SceneEntry:
    """One of our lights in a scene. It has no `command` if core took it to be right already."""

    target: Target
    state: State
    present: State
    command: Command | None = None

    @property
    def wanted(self) -> Command:
        """Its command, or the one that core has left out."""
        if self.command or self.state.state != STATE_ON:
            return self.command or Command(False)
        _, light = self.target.connected()
        color = None if self.target.string.facts.tied else light.color
        effect = self.state.attributes.get(ATTR_EFFECT)
        return Command(True, light.brightness, color, light.kelvin or None, effect)

    @property
    def details(self) -> dict[str, Any]:
        """What it says of its effect, that core neither compares nor passes on."""
        keys = (effects.ATTR_COLORS, stored.ATTR_JOIN, stored.ATTR_PARTS)
        names = (*keys, *(row.name for row in self.target.settings))
        seen = self.state.attributes
        return {key: seen[key] for key in names if seen.get(key) is not None}

    @property
    def tuning(self) -> dict[str, Any]:
        """The colours and the settings among those."""
        others = stored.ATTR_JOIN, stored.ATTR_PARTS
        return {key: value for key, value in self.details.items() if key not in others}

    @property
    def is_right_already(self) -> bool:
        """Whether there is nothing to send for it, unless its string changes."""
        if self.command or ATTR_SNAPSHOT in self.state.attributes:
            return False
        details, present = self.details, self.present.attributes
        return self.state.state != STATE_ON or all(
            details.get(key) == present.get(key) for key in (*details, stored.ATTR_JOIN)
        )


def add_entries(
    batch: Batch,
    commands: Commands,
    entries: Sequence[SceneEntry],
    passed_on: Sequence[tuple[Target, Command]],
    transition_ms: int | None,
) -> None:
    """Add the strings' first, so that each zone's own comes over that."""
    changing = {target.string_key for target, _ in passed_on if not target.zone}
    # The strings whose every part is known, and those that are given one look for all.
    known: dict[str, Mapping[int, Look]] = {}
    plain: dict[str, SceneEntry] = {}
    for in_zone in (False, True):
        for target, command in passed_on:
            if bool(target.zone) == in_zone and target.string_key not in known:
                commands.add(target, command)
        for entry in entries:
            target, key = entry.target, entry.target.string_key
            if bool(target.zone) != in_zone or (entry.is_right_already and key not in changing):
                continue
            with batch.attempt(target):
                target.check_started()
                if looks := _seen_looks(entry):
                    put_back(batch, target, looks, transition_ms)
                elif not _repeats_string(entry, known.get(key, {}), plain.get(key)):
                    add_command(commands, entry, transition_ms)
                if not in_zone:
                    changing.add(key)
                    known |= {key: looks} if looks else {}
                    plain[key] = entry


def _seen_looks(entry: SceneEntry) -> Mapping[int, Look] | None:
    """Return the looks that the scene saw, unless someone has edited it to show something else."""
    target, command, seen = entry.target, entry.wanted, entry.state.attributes
    try:
        if ATTR_SNAPSHOT in seen:
            snapshot = Snapshot.read(seen)
            if not is_still_true(entry, snapshot):
                return None
            looks = snapshot.looks
        elif command.effect == effects.EFFECT_MIXED and stored.ATTR_PARTS in seen:
            looks = stored.read_parts(Fields(dict(seen)), stored.ATTR_PARTS, target.last.painted)
        else:
            return None
    except ReplyError as err:
        LOGGER.warning("Ignoring the parts of %s in a scene: %s", target.name, err)
        return None
    if (target.zone_id or REST) not in looks and (target.zone or ATTR_SNAPSHOT in seen):
        # It was copied from another light.
        return None
    brightness = seen.get("brightness")
    return snapshots.with_brightness(looks, command.brightness if brightness else None)


def is_still_true(entry: SceneEntry, snapshot: Snapshot) -> bool:
    """Return whether an entry's other values are those that go with its snapshot."""
    target, command = entry.target, entry.wanted
    status, _ = target.connected()
    # A rest with no pixels has no say in what a string reports.
    looks = [
        look
        for part, look in snapshot.looks.items()
        if part != REST or len(snapshot.looks) == 1 or REST in status.sizes(target.string)
    ]
    if not command.on:
        return not any(look.on for look in looks)
    lit = [look for look in snapshot.looks.values() if look.on]
    if not lit or command.effect not in (None, snapshot.effect):
        return False
    if command.color and not any(_has_color(look, command) for look in lit):
        return False
    given = entry.tuning.items()
    reports = [report for look in lit if (report := effects.settings_of(target, look))]
    return not reports or any(all(value == x.get(key) for key, value in given) for x in reports)


def _has_color(look: Look, command: Command) -> bool:
    return look.kelvin == command.kelvin if command.kelvin else look.color == command.color


def _repeats_string(
    entry: SceneEntry, looks: Mapping[int, Look], string: SceneEntry | None
) -> bool:
    """A zone that says only what its string's entry does must not take its own effect."""
    command = entry.wanted
    if look := looks.get(entry.target.zone_id or REST):
        if not (look.on and command.on):
            return look.on == command.on
        effect = entry.target.built_in.get(look.effect or "")
        look = replace(look, settings=effect.settings_in(look)) if effect else look
        report = effects.settings_of(entry.target, look)
        return (
            command.brightness in (None, look.brightness)
            and (command.color is None or _has_color(look, command))
            and command.effect == effects.name_of(entry.target, look)
            and all(report.get(key) == value for key, value in entry.details.items())
        )
    return string is not None and (string.wanted, string.details) == (command, entry.details)


def add_command(commands: Commands, entry: SceneEntry, transition_ms: int | None) -> None:
    """Add an entry that has no snapshot to go by."""
    target, command, details = entry.target, entry.wanted, entry.details
    if entry.command is None:
        command = command._replace(transition_ms=transition_ms)
    typed, look = command.effect or "", None
    if (name := effects.custom_effect(target, typed)) and (given := entry.tuning):
        colors, values = settings.check(target, given)
        look = Look(effect=name, colors=colors, settings=values)
    elif stored.ATTR_JOIN in details:
        look = _named_look(target, typed)
    if look is None:
        commands.add(target, command)
        return
    try:
        look = styles.with_join(look, Fields(details))
    except ReplyError as err:
        LOGGER.warning("Ignoring the join of %s in a scene: %s", target.name, err)
    commands.add_look(target, command, look)


def _named_look(target: Target, typed: str) -> Look | None:
    """Return the built-in effect, with its settings, that a name stands for."""
    if name := effects.find_effect(target, typed) or effects.custom_effect(target, typed):
        return Look(effect=name) if name in target.built_in else None
    saved = target.hub.hass.data[LIBRARY].get(typed)
    if saved and not saved.has_several_parts and saved.lead.effect in target.built_in:
        return replace(saved.lead, join=None, saved=saved.id)
    return None
