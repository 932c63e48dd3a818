"""Sends a string's requests, and keeps its pictures in step with the device's."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from homeassistant.core import Context, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util.async_ import create_eager_task

from .client import Session, Status, String, TmLedsError, UnreachableError
from .client.requests import Request
from .const import LOGGER
from .library import LIBRARY
from .looks import REST, Parts
from .planner import Planner, Step
from .recall import Recall

if TYPE_CHECKING:
    from .hub import Hub


async def async_all[T](calls: Iterable[Awaitable[T]]) -> list[T]:
    """Wait for every call, and only then raise the first failure."""
    results: list[T] = []
    for result in await asyncio.gather(*calls, return_exceptions=True):
        if isinstance(result, BaseException):
            raise result
        results.append(result)
    return results


@dataclass(frozen=True, slots=True, eq=False)
class _Sent:
    step: Step
    context: Context | None


class Sender:
    """Every request that changes what a string shows goes through here."""

    def __init__(self, hub: Hub, string: String, recall: Recall) -> None:
        self._hub = hub
        self._string = string
        self.recall = recall
        # The device answers in order, so the first of these is the one that it is carrying out.
        self._unanswered: deque[_Sent] = deque()
        self._sent_count = 0
        self._catching_up = asyncio.Lock()
        # Until its pictures are back after a restart, the string's state would mislead.
        self.is_recovering = False

    @property
    def cause(self) -> Context | None:
        """The context of the call that a new status comes from."""
        return self._unanswered[0].context if self._unanswered else None

    @property
    def request(self) -> Request | None:
        """The request that a new status comes from."""
        return self._unanswered[0].step.request if self._unanswered else None

    @property
    def settled_parts(self) -> Parts:
        """The looks that a new request would find. There is no telling while others wait."""
        return {} if self._unanswered else self.recall.parts

    def planner(self, transition_ms: int | None = None) -> Planner:
        """Return a planner for the string as it is now."""
        names = {zone.id: zone.name for zone in self._hub.zones.of(self._string.id)}
        names[REST] = self._hub.label(self._string)
        return Planner(self._string, self.recall, names, transition_ms)

    async def async_send(self, steps: Sequence[Step], context: Context | None) -> None:
        """Send some requests with no other in between, and wait for their answers."""
        await self._async_send(self._hub.connected_session(), steps, context)
        if self._is_behind():
            await self._async_catch_up(context)
        self._name_pictures()

    @callback
    def on_connect(self, session: Session) -> None:
        """Take up a new session."""
        self.recall.painted &= {REST, *(zone.id for zone in self._hub.zones.of(self._string.id))}
        self.recall.on_connect(session.hello.boot, session.statuses[self._string.id])
        self.is_recovering = bool(self.recall.due)
        if self.is_recovering or self._is_behind():
            self._hub.entry.async_create_task(self._hub.hass, self._async_catch_up(None))

    @callback
    def on_status(self, status: Status) -> None:
        """Take a new status."""
        step = self._unanswered[0].step if self._unanswered else None
        self.recall.on_status(status, step.request if step and step.part == REST else None)
        if self._is_behind() and not self._catching_up.locked():
            self._hub.entry.async_create_task(self._hub.hass, self._async_catch_up(None))

    async def _async_send(
        self, session: Session, steps: Sequence[Step], context: Context | None
    ) -> None:
        if len(steps) == 1:
            await self._async_step(session, _Sent(steps[0], context))
        else:
            # Eager, so that all are in the queue before anything else can run.
            await async_all(
                [create_eager_task(self._async_step(session, _Sent(s, context))) for s in steps]
            )

    async def _async_step(self, session: Session, sent: _Sent) -> None:
        part, request = sent.step
        self._unanswered.append(sent)
        self._sent_count += 1
        try:
            await session.send(request, self._string.id, None if part == REST else part)
        finally:
            self._unanswered.remove(sent)
        self.recall.on_done(part, request)

    def _name_pictures(self) -> None:
        """A status comes before its picture is on the canvas, where it may prove a saved look."""
        if self.recall.painted and self._hub.hass.data[LIBRARY].has_pictures:
            self._hub.async_notify_string(self._string.id)

    def _is_behind(self) -> bool:
        return not self._unanswered and bool(self.recall.due or self.recall.unread)

    async def _async_catch_up(self, context: Context | None) -> None:
        """Repaint the pictures that the device has lost, and read those that only it has."""
        async with self._catching_up:
            try:
                if self.recall.due and not self._unanswered:
                    await self._async_repaint(self._hub.connected_session(), context)
                if self.recall.unread and not self._unanswered:
                    await self._async_read(self._hub.connected_session())
            except UnreachableError:
                pass  # The next session tries again.
            except (TmLedsError, HomeAssistantError) as err:
                self.recall.lost.clear()
                name = self._hub.label(self._string)
                LOGGER.warning("Cannot keep the picture of %s: %s", name, err)
            finally:
                if self.is_recovering:
                    self.is_recovering = False
                    self._hub.async_notify_string(self._string.id)
                self._name_pictures()

    async def _async_repaint(self, session: Session, context: Context | None) -> None:
        have, lost = self.recall.parts, self.recall.lost
        want = {
            part: replace(look, picture=True) if part in lost else look
            for part, look in have.items()
        }
        await self._async_send(session, self.planner().arrange(have, want), context)

    async def _async_read(self, session: Session) -> None:
        unread, sent_count = self.recall.unread, self._sent_count
        colors = await session.pixels(self._string.id, None, self._string.facts.pixels)
        # A request in between may have changed some pages, and is followed by a read of its own.
        if sent_count == self._sent_count:
            self.recall.on_read(unread & self.recall.unread, colors)
