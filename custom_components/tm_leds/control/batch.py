"""What one call or scene asks of some lights, as one request for each string."""

import asyncio
from collections.abc import Awaitable, Coroutine, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util.async_ import create_eager_task

from ..client import Entry, PutPlaylist, RefusedError, TmLedsError, clock
from ..device.hub import Hub
from ..device.target import Target
from ..errors import translate

# How long devices wait to start together: enough for a request to reach each over a busy link.
IN_STEP_WAIT_MS = 80


async def async_all[T](calls: Iterable[Awaitable[T]]) -> list[T]:
    """Wait for every call, and only then raise the first failure."""
    results: list[T] = []
    for result in await asyncio.gather(*calls, return_exceptions=True):
        if isinstance(result, BaseException):
            raise result
        results.append(result)
    return results


class _Item(NamedTuple):
    target: Target
    entry: Entry


class Batch:
    """A light that fails does not stop the others. `errors` says which did, and why."""

    def __init__(self, context: Context | None) -> None:
        self._context = context
        self._strings: dict[str, list[_Item]] = {}
        self.errors: list[tuple[Target, HomeAssistantError]] = []
        # Its lights are one line, so all must change at the same moment.
        self.is_one_line = False

    def add(self, target: Target, entry: Entry) -> None:
        """Take an entry on behalf of a light."""
        self._strings.setdefault(target.string_key, []).append(_Item(target, entry))
        self.is_one_line |= target.member is not None

    @contextmanager
    def attempt(self, target: Target) -> Iterator[None]:
        """Note an error as the light's own, and go on."""
        try:
            yield
        except HomeAssistantError as err:
            self.errors.append((target, err))

    def keep_last_for_each_part(self) -> None:
        """Let later entries replace earlier ones, and put playlists and the string's first."""
        for key, items in self._strings.items():
            last = {(x.entry.zone, isinstance(x.entry, PutPlaylist)): x for x in items}.values()
            self._strings[key] = sorted(
                last, key=lambda x: (not isinstance(x.entry, PutPlaylist), x.entry.zone is not None)
            )

    async def async_send(self) -> None:
        """Send to all strings at once, and wait for their answers."""
        strings = list(self._strings.values())
        if len(strings) == 1:
            await self._async_send(strings[0])
            return
        sendings = self._together(strings) if self.is_one_line else map(self._async_send, strings)
        # Eager, so that all are in their queues before anything else can run.
        await async_all([create_eager_task(sending) for sending in sendings])

    def raise_first(self) -> None:
        """Raise the first error, if there is one."""
        if self.errors:
            raise self.errors[0][1]

    def _together(self, strings: list[list[_Item]]) -> list[Coroutine[Any, Any, None]]:
        hubs: dict[Hub, dict[str, list[_Item]]] = {}
        for items in strings:
            hubs.setdefault(items[0].target.hub, {})[items[0].target.string.id] = items
        time_ms = round(clock.now_ms()) + IN_STEP_WAIT_MS if len(hubs) > 1 else 0
        return [self._async_send_together(hub, own, time_ms) for hub, own in hubs.items()]

    async def _async_send_together(
        self, hub: Hub, strings: dict[str, list[_Item]], time_ms: int
    ) -> None:
        entries = {key: [item.entry for item in items] for key, items in strings.items()}
        errors: Mapping[str, TmLedsError]
        try:
            errors = await hub.async_send_together(entries, time_ms, self._context)
        except TmLedsError as err:
            errors = dict.fromkeys(strings, err)
        for string_id, error in errors.items():
            self._note(strings[string_id], error)

    async def _async_send(self, items: list[_Item]) -> None:
        hub, string = items[0].target.hub, items[0].target.string
        try:
            await hub.async_send(string.id, [item.entry for item in items], self._context)
        except TmLedsError as err:
            self._note(items, err)

    def _note(self, items: list[_Item], err: TmLedsError) -> None:
        if not isinstance(err, RefusedError):
            self.errors += ((x.target, translate(err, x.target.name)) for x in items)
            return
        hub, string = items[0].target.hub, items[0].target.string
        error = translate(err, ", ".join({hub.part_name(string, z): 0 for z in err.zones}))
        self.errors += ((x.target, error) for x in items if x.entry.zone in err.zones)
