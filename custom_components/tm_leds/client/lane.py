"""Calls the device's action, one request at a time."""

import asyncio
from collections.abc import Awaitable, Callable
from enum import IntEnum
from functools import partial
from itertools import chain
from typing import Any

from aioesphomeapi.client import APIClient
from aioesphomeapi.core import APIConnectionError
from aioesphomeapi.model import UserService

from . import replies
from .errors import BusyError, UnreachableError
from .fields import Fields

ANSWER_TIMEOUT_S = 10.0
MAX_WAITING_REQUESTS = 512

type Ask = Callable[[str], Awaitable[Fields]]


class Link:
    """Calls the device's action."""

    def __init__(self, api: APIClient, action: UserService) -> None:
        self._api = api
        self._action = action

    async def call(self, text: str, parked_s: float = 0) -> Fields:
        """Return the answer, or raise its refusal. The device may keep it for `parked_s`."""
        timeout_s = parked_s + ANSWER_TIMEOUT_S
        try:
            # False asks for the status response alone, which needs no JSON library on the device.
            response = await self._api.execute_service(
                self._action, {"request": text}, return_response=False, timeout=timeout_s
            )
        except TimeoutError as err:
            raise UnreachableError(f"no answer within {timeout_s:g} s") from err
        except APIConnectionError as err:
            raise UnreachableError(str(err)) from err
        assert response is not None
        reply = replies.decode(response.error_message)
        if not response.success:
            raise replies.read_refusal(reply)
        return reply


class Rank(IntEnum):
    """Of the jobs that wait, those of the first rank go first."""

    STATUS = 0
    COMMAND = 1
    READ = 2
    PREVIEW = 3


class Lane:
    """Runs one job at a time. Every request but `watch` is sent from one.

    An ESP32's TCP send buffer holds 5,760 bytes. ESPHome keeps back the part of an answer that
    does not fit, and drops each further answer until that part has gone. An answer has up to 4,096
    bytes, so two can be under way, but not three: one to this lane, and one to the `watch`. The
    rest of the buffer is for ESPHome's pings; we subscribe to none of its states and logs.

    The lane has a task of its own, so a caller that is cancelled does not let the next request
    overtake the answer that is still due.
    """

    def __init__(self, link: Link) -> None:
        self._link = link
        self._waiting: dict[Rank, dict[asyncio.Future[Any], Callable[[], Awaitable[Any]]]] = {
            rank: {} for rank in Rank
        }
        self._due: asyncio.Future[Any] | None = None
        self._runner: asyncio.Task[None] | None = None
        self._ended = asyncio.Event()
        self._reason = ""

    async def call(self, text: str, rank: Rank) -> Fields:
        """Send one request in its turn."""
        return await self.take_turn(partial(self._link.call, text), rank)

    async def take_turn[T](self, job: Callable[[], Awaitable[T]], rank: Rank) -> T:
        """Run a job, which has the link to itself until it returns."""
        if self._ended.is_set():
            raise UnreachableError("not connected")
        waiting = self._waiting[rank]
        # A caller that has been cancelled leaves only in the event loop's next turn.
        limit = MAX_WAITING_REQUESTS
        if len(waiting) >= limit and sum(not answer.done() for answer in waiting) >= limit:
            raise BusyError(f"{limit} requests are waiting")
        loop = asyncio.get_running_loop()
        answer: asyncio.Future[T] = loop.create_future()
        waiting[answer] = job
        if self._due is None:
            # Eager, so that on an idle lane the request leaves before the event loop's next turn.
            self._runner = asyncio.Task(self._run_all(), loop=loop, eager_start=True)
        try:
            return await answer
        finally:
            waiting.pop(answer, None)

    async def _run_all(self) -> None:
        while waiting := next(filter(None, self._waiting.values()), None):
            self._due = answer = next(iter(waiting))
            job = waiting.pop(answer)
            if answer.done():
                continue
            try:
                result = await job()
            except UnreachableError as err:
                # Callers fail in close(), so only once the session has.
                self._end(str(err))
                return
            except Exception as err:
                if not answer.done():
                    answer.set_exception(err)
            else:
                if not answer.done():
                    answer.set_result(result)
        self._due = None

    async def run(self) -> None:
        """Raise once the link has failed."""
        await self._ended.wait()
        raise UnreachableError(self._reason)

    def _end(self, reason: str) -> None:
        self._reason = reason
        self._ended.set()

    def close(self, reason: str) -> None:
        """Fail every job."""
        self._end(reason)
        if self._runner is not None:
            self._runner.cancel()
        for answer in (self._due, *chain(*self._waiting.values())):
            if answer is not None and not answer.done():
                answer.set_exception(UnreachableError(reason))
