"""Turns the commands that one call or scene gives a string and its zones into one result.

Home Assistant hands each light its command separately, in no fixed order. So those with one
context are gathered for a few turns of the event loop, and then planned together.
"""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from homeassistant.core import Context, callback
from homeassistant.exceptions import ServiceValidationError

from .calls import CALLS
from .client import ReplyError, String
from .client.replies import Fields
from .client.requests import Request
from .const import LOGGER
from .looks import ATTR_PARTS, REST, Look, Parts, read_parts
from .planner import Step
from .sender import Sender

if TYPE_CHECKING:
    from .hub import Hub

# A call reaches its own lights within one turn. Each level of light groups takes another.
GATHERING_TURNS = 4


@dataclass(frozen=True, slots=True)
class Command:
    """What one light was asked for. A look with `picture` asks for its last mixed look."""

    part: int
    look: Look
    transition_ms: int | None = None
    # Sent in place of the look.
    flash: Request | None = None


@dataclass(slots=True)
class _Batch:
    context: Context | None
    # Gives the errors of single commands, by their parts.
    done: asyncio.Future[dict[int, ServiceValidationError]]
    commands: list[Command] = field(default_factory=list)


class Commands:
    """The commands to one string and its zones. Its methods raise the client's errors."""

    def __init__(self, hub: Hub, string: String, sender: Sender) -> None:
        self._hub = hub
        self._string = string
        self.sender = sender
        self._batches: list[_Batch] = []

    async def async_request(self, steps: list[Step], context: Context | None) -> None:
        """Send some requests, after the commands that came before them."""
        self._send_gathered()
        await self.sender.async_send(steps, context)

    async def async_command(self, command: Command, context: Context | None) -> None:
        """Carry out a light's command, together with the others of its call."""
        if not self._batches and not self._hub.zones.of(self._string.id):
            await self.sender.async_send(self.plan_alone(command), context)
            return
        batch = next((batch for batch in self._batches if batch.context == context), None)
        if batch is None:
            self._batches.append(batch := _Batch(context, self._hub.hass.loop.create_future()))
            self._count_down(batch, GATHERING_TURNS)
        batch.commands.append(command)
        # One caller that is cancelled must not take the others' commands with it.
        if error := (await asyncio.shield(batch.done)).get(command.part):
            raise error

    @callback
    def _count_down(self, batch: _Batch, turns: int) -> None:
        if turns:
            self._hub.hass.loop.call_soon(self._count_down, batch, turns - 1)
        elif self._batches and self._batches[0] is batch:
            self._start(self._batches.pop(0))

    def _send_gathered(self) -> None:
        while self._batches:
            self._start(self._batches.pop(0))

    def _start(self, batch: _Batch) -> None:
        self._hub.entry.async_create_task(self._hub.hass, self._async_carry_out(batch))

    async def _async_carry_out(self, batch: _Batch) -> None:
        errors: dict[int, ServiceValidationError] = {}
        try:
            await self.sender.async_send(self._plan(batch, errors), batch.context)
            batch.done.set_result(errors)
        except Exception as err:
            batch.done.set_exception(err)
        finally:
            batch.done.cancel()

    def _plan(self, batch: _Batch, errors: dict[int, ServiceValidationError]) -> list[Step]:
        commands = batch.commands
        whole = next((command for command in commands if command.part == REST), None)
        scene = None
        if whole:
            calls, entity_id = self._hub.hass.data[CALLS], self._entity_id(REST)
            companions = calls.take_companions(batch.context, entity_id)
            if (scene := calls.take_scene(batch.context, entity_id)) is None:
                commands = [
                    command
                    for command in commands
                    if command.part == REST or self._entity_id(command.part) not in companions
                ]
        for command in commands:
            try:
                self.sender.planner().switch(command.part, command.look)
            except ServiceValidationError as err:
                errors[command.part] = err
        commands = [command for command in commands if command.part not in errors]
        if whole in commands and whole and (scene or whole.look.picture):
            attributes, skipped = (scene[0].attributes, scene[1]) if scene else ({}, set())
            return self._plan_scene(whole, commands, attributes, skipped)
        return [step for command in commands for step in self.plan_alone(command)]

    def plan_alone(self, command: Command) -> list[Step]:
        """Return the requests for a command that comes with no others."""
        planner = self.sender.planner(command.transition_ms)
        if command.flash:
            return [Step(command.part, command.flash)]
        if not command.look.picture:
            return planner.show(command.part, command.look)
        if command.part == REST:
            return self._plan_scene(command, [], {}, set())
        return planner.arrange(self.sender.settled_parts, {command.part: command.look})

    def _plan_scene(
        self,
        whole: Command,
        commands: list[Command],
        attributes: Mapping[str, Any],
        skipped: set[str],
    ) -> list[Step]:
        """Give the string its look, and each zone that the scene lists its own."""
        have, want = dict(self.sender.settled_parts), {REST: whole.look}
        if whole.look.picture and (parts := self._saved_parts(attributes)):
            want = _with_brightness(parts, whole.look.brightness)
        else:
            # The command is for every part, even if the rest has its look already.
            have.pop(REST, None)
        # A light that is also in a listed group gets its own command first.
        want |= {c.part: c.look for c in reversed(commands) if c.part != REST}
        want |= {
            part: look
            for part, look in self.sender.recall.parts.items()
            if part != REST and self._entity_id(part) in skipped
        }
        return self.sender.planner(whole.transition_ms).arrange(have, want)

    def _saved_parts(self, attributes: Mapping[str, Any]) -> Parts:
        """Return the looks that a scene saw, or else the last that were mixed."""
        if ATTR_PARTS in attributes:
            try:
                return read_parts(Fields(dict(attributes)), ATTR_PARTS)
            except ReplyError as err:
                name = self._hub.label(self._string)
                LOGGER.warning("Ignoring the parts of %s in a scene: %s", name, err)
        return self.sender.recall.last_mixed

    def _entity_id(self, part: int) -> str:
        return self._hub.light_id(self._string, None if part == REST else part) or ""


def _with_brightness(parts: Parts, brightness: int | None) -> dict[int, Look]:
    """Give every part a brightness, unless it is the one that the string reported for them."""
    brightest = max((look.brightness or 0 for look in parts.values() if look.on), default=0)
    # Older firmware reports the rest's.
    if brightness in (None, brightest, parts[REST].brightness if REST in parts else None):
        return dict(parts)
    return {part: replace(look, brightness=brightness) for part, look in parts.items()}
