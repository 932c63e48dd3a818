"""Gathers the commands of one call.

Home Assistant hands each light its command separately, in no fixed order. So those with one
context are gathered for a few turns of the event loop, and then sent together.
"""

import asyncio
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import probatio
from homeassistant.const import (
    ATTR_DOMAIN,
    ATTR_ENTITY_ID,
    ATTR_SERVICE_DATA,
    ENTITY_MATCH_ALL,
    EVENT_CALL_SERVICE,
    Platform,
)
from homeassistant.core import Context, Event, HomeAssistant, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..device.target import Target
from .batch import Batch
from .commands import Command, Commands

CALLS: HassKey[Calls] = HassKey(f"{DOMAIN}_calls")

# A call reaches its own lights within one turn. Each level of light groups takes another.
GATHERING_TURNS = 4
# A call is looked up within those turns.
_CALLS_KEPT = 64
_TARGET_SCHEMA = probatio.Schema(cv.ENTITY_SERVICE_FIELDS, extra=probatio.REMOVE_EXTRA)
_OTHER_TARGETS = frozenset(map(str, cv.ENTITY_SERVICE_FIELDS)) - {ATTR_ENTITY_ID}


@callback
def async_reached(hass: HomeAssistant, data: Mapping[str, Any]) -> set[str]:
    """Return the ids of the entities that a call's target reaches."""
    target = _TARGET_SCHEMA(dict(data))
    if target.get(ATTR_ENTITY_ID) == ENTITY_MATCH_ALL:
        return set(hass.states.async_entity_ids(Platform.LIGHT))
    selected = async_extract_referenced_entity_ids(hass, TargetSelection(target))
    return selected.referenced | selected.indirectly_referenced


def _members_of(hass: HomeAssistant, entity_id: str) -> list[str]:
    """Return the lights of one of core's light groups, and of the groups in it, in their order."""
    found: dict[str, None] = {}

    def open_group(group_id: str) -> None:
        state = hass.states.get(group_id)
        is_light = state is not None and state.domain == Platform.LIGHT
        for member in (state.attributes.get(ATTR_ENTITY_ID) or ()) if state and is_light else ():
            if member not in found:
                found[member] = None
                open_group(member)

    open_group(entity_id)
    return list(found)


@callback
def async_open_groups(hass: HomeAssistant, data: dict[str, Any]) -> dict[str, Any]:
    """Return the data of one of our actions with our lights in the place of each light group."""
    named = data.get(ATTR_ENTITY_ID, [])
    if not isinstance(named, list):
        return data
    registry, opened = er.async_get(hass), []
    for entity_id in [*named, *sorted(async_reached(hass, data).difference(named))]:
        entries = map(registry.async_get, _members_of(hass, entity_id))
        ours = [entry.entity_id for entry in entries if entry and entry.platform == DOMAIN]
        opened += ours or [entity_id] * (entity_id in named)
    return data | {ATTR_ENTITY_ID: list(dict.fromkeys(opened))} if opened else data


@callback
def _may_reach_several_lights(event: Mapping[str, Any]) -> bool:
    """A large scene's own calls, one for each light, must not push the others out."""
    if event[ATTR_DOMAIN] != Platform.LIGHT:
        return False
    data = event[ATTR_SERVICE_DATA]
    named = data.get(ATTR_ENTITY_ID)
    is_one = isinstance(named, str) and named.startswith("light.") and "," not in named
    return not (is_one and _OTHER_TARGETS.isdisjoint(data))


@dataclass(slots=True)
class _LightCall:
    context: Context
    data: Mapping[str, Any]
    # With the members of its groups. It is worked out when it is first needed.
    reached: set[str] | None = None
    # A script has one context for all of its calls, so each is used once for a string.
    used_for: set[str] = field(default_factory=set)


@dataclass(frozen=True, slots=True, eq=False)
class _Gathering:
    context: Context | None
    sent: asyncio.Future[Batch]
    commands: list[tuple[Target, Command]] = field(default_factory=list)


class Calls:
    """The commands that are being gathered, and the latest calls to lights."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._gatherings: list[_Gathering] = []
        self._calls: deque[_LightCall] = deque(maxlen=_CALLS_KEPT)
        hass.bus.async_listen(EVENT_CALL_SERVICE, self._async_called, _may_reach_several_lights)

    async def async_command(
        self, target: Target, command: Command, context: Context | None
    ) -> None:
        """Carry out a light's command, together with the others of its call."""
        status = target.status
        stands_alone = status and not status.spans and status.light.share is None
        if stands_alone and command.effect is None and not self._gatherings:
            await target.async_send(command.as_request(), context)
            return
        gathering = next((each for each in self._gatherings if each.context == context), None)
        if gathering is None:
            gathering = _Gathering(context, self._hass.loop.create_future())
            self._gatherings.append(gathering)
            self._count_down(gathering, GATHERING_TURNS)
        gathering.commands.append((target, command))
        # One caller that is cancelled must not take the others' commands with it.
        batch = await asyncio.shield(gathering.sent)
        for failed, error in batch.errors:
            if failed == target:
                raise error

    async def async_send(self, batch: Batch) -> None:
        """Send a batch after the commands that came before it, and raise its first error."""
        while self._gatherings:
            self._start(self._gatherings.pop(0))
        await batch.async_send()
        batch.raise_first()

    @callback
    def _async_called(self, event: Event) -> None:
        self._calls.append(_LightCall(event.context, dict(event.data[ATTR_SERVICE_DATA])))

    @callback
    def _count_down(self, gathering: _Gathering, turns: int) -> None:
        if turns:
            self._hass.loop.call_soon(self._count_down, gathering, turns - 1)
        elif self._gatherings and self._gatherings[0] is gathering:
            self._start(self._gatherings.pop(0))

    def _start(self, gathering: _Gathering) -> None:
        self._hass.async_create_task(self._async_carry_out(gathering))

    async def _async_carry_out(self, gathering: _Gathering) -> None:
        try:
            batch, given = Batch(gathering.context), self._without_covered_zones(gathering)
            commands = Commands(batch, given)
            for target, command in given:
                commands.add(target, command)
            await batch.async_send()
            gathering.sent.set_result(batch)
        except Exception as err:
            gathering.sent.set_exception(err)
        finally:
            gathering.sent.cancel()

    def _without_covered_zones(self, gathering: _Gathering) -> list[tuple[Target, Command]]:
        """When one call reaches a string and its zones, only the string's command counts."""
        covered = {
            target.string_key: self._take_companions(gathering.context, target.entity_id or "")
            for target, _ in gathering.commands
            if target.zone is None and target.hub.zones.of(target.string.id)
        }
        given: list[tuple[Target, Command]] = []
        last: dict[tuple[str, int | None], Command] = {}
        for target, command in gathering.commands:
            key = target.string_key
            is_covered = target.zone and key in covered and target.entity_id in covered[key]
            # A light that is named beside its group gets the same command twice.
            if not is_covered and last.get((key, target.zone_id)) != command:
                given.append((target, command))
                last[key, target.zone_id] = command
        return given

    def _take_companions(self, context: Context | None, entity_id: str) -> set[str]:
        """Return the lights that were reached by the same call as a string."""
        companions: set[str] = set()
        for call in self._calls:
            if call.context == context and entity_id not in call.used_for:
                call.used_for.add(entity_id)
                call.reached = call.reached or self._with_members(call.data)
                if entity_id in call.reached:
                    companions |= call.reached
        return companions

    def _with_members(self, data: Mapping[str, Any]) -> set[str]:
        reached = async_reached(self._hass, data)
        return reached.union(*(_members_of(self._hass, entity_id) for entity_id in reached))
