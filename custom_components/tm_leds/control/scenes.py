"""Carries out a scene: all that it says of a string becomes one request."""

import asyncio
from collections.abc import Mapping, Sequence
from contextlib import suppress
from contextvars import ContextVar
from typing import Any

from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.components.light import ATTR_TRANSITION
from homeassistant.const import ATTR_ENTITY_ID, STATE_OFF, STATE_ON
from homeassistant.core import Context, HomeAssistant, State, callback
from homeassistant.exceptions import HomeAssistantError, Unauthorized
from homeassistant.util.async_ import create_eager_task

from ..client import Fields, Look, ReplyError
from ..device.look_store import ScenePictures
from ..device.target import Target, async_get_target
from . import scene_hook
from .batch import Batch, async_all
from .calls import CALLS, GATHERING_TURNS
from .combined import scene_entries as combined_entries
from .combined.combined import Combined, async_get_combined
from .combined.commands import add_command
from .combined.scene_entries import CombinedEntry
from .commands import Command, Commands, transition_ms
from .scene_entries import SceneEntry, add_entries
from .scene_hook import Reproduce
from .snapshots import ATTR_SNAPSHOT, Snapshot

# The scene that the running task is part of, and whether it reproduces our lights' own entries.
_PART_OF: ContextVar[tuple[Scene, bool] | None] = ContextVar("tm_leds_scene", default=None)


class Scene:
    """Core makes its calls as ever. Our lights hand them in here, and return at once."""

    def __init__(self, context: Context, entries: dict[str, SceneEntry | CombinedEntry]) -> None:
        self.context = context
        self.entries = entries
        # What reaches our lights through a group.
        self.passed_on: list[tuple[Target | Combined, Command]] = []
        self.is_gathering = True
        self.is_running = True

    def take(self, target: Target | Combined, command: Command, *, is_own: bool) -> bool:
        """Return whether the command is seen to. A light's own entry wins over a group's."""
        entry = self.entries.get(target.entity_id or "")
        if entry and is_own:
            entry.command = command
        elif entry is None and self.is_gathering:
            self.passed_on.append((target, command))
        return entry is not None or self.is_gathering


@callback
def async_hand_in(target: Target | Combined, command: Command, context: Context | None) -> bool:
    """Return whether a light's command is a scene's, which then carries it out."""
    if (part_of := _PART_OF.get()) is None:
        return False
    # An automation that the scene sets off inherits the variable, but has a context of its own.
    scene, is_own = part_of
    return (
        scene.is_running and scene.context == context and scene.take(target, command, is_own=is_own)
    )


class Scenes:
    """Takes the lights of every scene."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._running: list[Scene] = []

    async def async_reproduce(
        self, states: list[State], context: Context, options: dict[str, Any], cores: Reproduce
    ) -> None:
        """Return when the devices have answered, and raise the first error."""
        outer = next((scene for scene in self._running if scene.context == context), None)
        # A group that is not a light copies its own state to each member, in a scene of its own.
        if outer and all(ATTR_ENTITY_ID in state.attributes for state in states):
            await _async_as_part(outer, False, cores, states)
            return
        entries = {s.entity_id: entry for s in states if (entry := self._entry(s))}
        if not entries:
            await cores(states)
            return
        scene = Scene(context, entries)
        others = [state for state in states if state.entity_id not in entries]
        self._running.append(scene)
        try:
            theirs = _async_as_part(scene, False, cores, others)
            await async_all([theirs, self._async_ours(scene, options, cores)])
        finally:
            scene.is_running = False
            self._running.remove(scene)

    def _entry(self, state: State) -> SceneEntry | CombinedEntry | None:
        present = self._hass.states.get(state.entity_id)
        if present and {present.state, state.state} <= {STATE_ON, STATE_OFF}:
            if combined := async_get_combined(self._hass, state.entity_id):
                return CombinedEntry(combined, state, present)
            with suppress(HomeAssistantError):
                return SceneEntry(async_get_target(self._hass, state.entity_id), state, present)
        return None

    async def _async_ours(self, scene: Scene, options: dict[str, Any], cores: Reproduce) -> None:
        batch, entries = Batch(scene.context), list(scene.entries.values())
        user_id = scene.context.user_id
        user = await self._hass.auth.async_get_user(user_id) if user_id else None

        async def call(entry: SceneEntry | CombinedEntry) -> None:
            entity_id = entry.state.entity_id
            if user and not user.permissions.check_entity(entity_id, POLICY_CONTROL):
                raise Unauthorized(scene.context, entity_id=entity_id, permission=POLICY_CONTROL)
            await _async_as_part(scene, True, cores, [entry.state])

        try:
            calls = [create_eager_task(call(entry)) for entry in entries]
            results = await asyncio.gather(*calls, return_exceptions=True)
            for _ in range(GATHERING_TURNS):
                await asyncio.sleep(0)
        finally:
            scene.is_gathering = False

        entries = [entry for entry, error in zip(entries, results, strict=True) if error is None]
        _plan(batch, entries, scene.passed_on, transition_ms(options.get(ATTR_TRANSITION)))
        batch.keep_last_for_each_part()
        await self._hass.data[CALLS].async_send(batch)
        for error in filter(None, results):
            raise error


def _plan(
    batch: Batch,
    entries: Sequence[SceneEntry | CombinedEntry],
    passed_on: Sequence[tuple[Target | Combined, Command]],
    length_ms: int | None,
) -> None:
    """A light's own entry wins over a combined light's, and that over a group's."""
    own = [entry for entry in entries if isinstance(entry, SceneEntry)]
    whole = [entry for entry in entries if isinstance(entry, CombinedEntry)]
    taken = {entry.state.entity_id for entry in own}
    # A string's snapshot has its zones too.
    for target in (
        x.target for x in own if not x.target.zone and ATTR_SNAPSHOT in x.state.attributes
    ):
        zones = target.hub.zones.of(target.string.id)
        taken.update(target.hub.light_id(target.string, zone.id) or "" for zone in zones)
    members = {x.entity_id or "" for entry in whole for x in entry.combined.present()}
    lights = [(x, c) for x, c in passed_on if isinstance(x, Target) and x.entity_id not in members]
    given = [(entry.target, entry.command) for entry in own if entry.command]
    commands = Commands(batch, [*lights, *given])
    for combined, command in passed_on:
        if isinstance(combined, Combined):
            add_command(batch, combined, command, taken | members)
    for entry in whole:
        entry.add(batch, taken, length_ms)
    add_entries(batch, commands, own, lights, length_ms)


async def _async_as_part(scene: Scene, is_own: bool, cores: Reproduce, states: list[State]) -> None:
    token = _PART_OF.set((scene, is_own))
    try:
        await cores(states)
    finally:
        _PART_OF.reset(token)


@callback
def async_scene_pictures(hass: HomeAssistant) -> ScenePictures:
    """Return the pictures that scenes show."""
    found = ScenePictures(set(), set())
    for is_stored, states in scene_hook.async_scenes(hass):
        for state in states:
            if ATTR_SNAPSHOT in state.attributes:
                with suppress(ReplyError):
                    looks = _looks_in(state.attributes)
                    (found.stored if is_stored else found.passing).update(x.picture for x in looks)
    return found


def _looks_in(attributes: Mapping[str, Any]) -> list[Look]:
    if Fields(attributes[ATTR_SNAPSHOT]).has("members"):
        return [
            x for own in combined_entries.read_members(attributes).values() for x in own.values()
        ]
    return list(Snapshot.read(attributes).looks.values())
