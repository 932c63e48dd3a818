"""The protocol on one connection."""

import asyncio
from collections.abc import Awaitable, Callable
from enum import IntEnum
from functools import partial
from itertools import chain

from aioesphomeapi.client import APIClient
from aioesphomeapi.core import APIConnectionError
from aioesphomeapi.model import LightInfo, UserService

from . import clock, replies
from .errors import (
    BusyError,
    ComponentMissingError,
    RefusedError,
    ReplyError,
    UnreachableError,
    WrongDeviceError,
)
from .frames import FrameReader
from .models import BuiltIn, Color, Device, Frame, Status, String, Style
from .replies import Fields, Hello
from .requests import Request

ACTION = "tm_leds"
ANSWER_TIMEOUT_S = 10.0
# The device answers a watch after this long even if nothing changed, so silence is a dead link.
WATCH_PARK_S = 10.0
MAX_WAITING_REQUESTS = 512
MOST_STYLES_KEPT = 1024

type _Ask = Callable[[str], Awaitable[Fields]]


def normal_mac(mac: str) -> str:
    """Return a MAC address as 12 lower-case digits."""
    return mac.replace(":", "").lower()


class _Link:
    """Calls the device's action."""

    def __init__(self, api: APIClient, action: UserService) -> None:
        self._api = api
        self._action = action

    async def call(self, text: str, parked_s: float = 0) -> Fields:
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


class _Rank(IntEnum):
    """Of the requests that wait, those of the first rank go first."""

    COMMAND = 0
    READ = 1
    PREVIEW = 2


class _Lane:
    """Sends every request but `watch`, one at a time.

    An ESP32's TCP send buffer holds 5,760 bytes. ESPHome keeps back the part of an answer that
    does not fit, and drops each further answer until that part has gone. An answer has up to 4,096
    bytes, so two can be under way, but not three: one to this lane, and one to the `watch`. The
    rest of the buffer is for ESPHome's pings; we subscribe to none of its states and logs.

    The lane has a task of its own, so a caller that is cancelled does not let the next request
    overtake the answer that is still due.
    """

    def __init__(self, link: _Link) -> None:
        self._link = link
        self._waiting: dict[_Rank, dict[asyncio.Future[Fields], str]] = {rank: {} for rank in _Rank}
        self._due: asyncio.Future[Fields] | None = None
        self._sender: asyncio.Task[None] | None = None
        self._ended = asyncio.Event()
        self._reason = ""

    async def call(self, text: str, rank: _Rank) -> Fields:
        if self._ended.is_set():
            raise UnreachableError("not connected")
        waiting = self._waiting[rank]
        # A caller that has been cancelled leaves only in the event loop's next turn.
        limit = MAX_WAITING_REQUESTS
        if len(waiting) >= limit and sum(not answer.done() for answer in waiting) >= limit:
            raise BusyError(f"{limit} requests are waiting")
        loop = asyncio.get_running_loop()
        answer: asyncio.Future[Fields] = loop.create_future()
        waiting[answer] = text
        if self._sender is None or self._sender.done():
            # Eager, so that on an idle lane the request leaves before the event loop's next turn.
            self._sender = asyncio.Task(self._send_all(), loop=loop, eager_start=True)
        try:
            return await answer
        finally:
            waiting.pop(answer, None)

    async def _send_all(self) -> None:
        while waiting := next(filter(None, self._waiting.values()), None):
            self._due = answer = next(iter(waiting))
            text = waiting.pop(answer)
            if answer.done():
                continue
            try:
                reply = await self._link.call(text)
            except UnreachableError as err:
                # Callers fail in close(), so only once the session has.
                self._end(str(err))
                return
            except Exception as err:
                if not answer.done():
                    answer.set_exception(err)
            else:
                if not answer.done():
                    answer.set_result(reply)

    async def run(self) -> None:
        """Raise once the link has failed."""
        await self._ended.wait()
        raise UnreachableError(self._reason)

    def _end(self, reason: str) -> None:
        self._reason = reason
        self._ended.set()

    def close(self, reason: str) -> None:
        self._end(reason)
        if self._sender is not None:
            self._sender.cancel()
        for answer in (self._due, *chain(*self._waiting.values())):
            if answer is not None and not answer.done():
                answer.set_exception(UnreachableError(reason))


async def _read_pages(ask: _Ask, verb: str, string: int | None = None) -> list[Fields]:
    entries, start = [], 1
    while start:
        reply = await ask(Request(verb, {"start": start}).encode(string))
        entries += reply.children(verb)
        # A page that did not move on would be asked for without end.
        start = reply.integer("next") and reply.integer("next", start + 1)
    return entries


async def _set_clock(ask: _Ask) -> None:
    estimate = clock.Estimate()
    while not estimate.is_done:
        sent_ms = clock.now_ms()
        estimate.add(sent_ms, (await ask("clock")).integer("ms"), clock.now_ms())
    await ask(f"clock at={estimate.at_ms} time={estimate.time_ms}")


class Session:
    """One connection to a device. Strings are named by `String.id`.

    Requests fail with UnreachableError once `run` has ended.
    """

    def __init__(
        self, link: _Link, hello: Hello, device: Device, strings: dict[int, String]
    ) -> None:
        self.hello = hello
        self.device = device
        self.statuses: dict[str, Status] = {}
        # Both are empty with firmware that cannot `play`. Effects go by string id and name.
        self.built_in: dict[str, dict[str, BuiltIn]] = {}
        self.palettes: dict[str, tuple[Color, ...]] = {}
        self._styles: dict[int, Style] = {}
        self._link = link
        self._strings = strings
        self._indexes = {string.id: index for index, string in strings.items()}
        self._revision = 0
        self._lane = _Lane(link)
        self._frames = FrameReader(partial(self._lane.call, rank=_Rank.PREVIEW))
        self._on_status: Callable[[str], None] = lambda string_id: None

    @classmethod
    async def open(cls, api: APIClient, expected_mac: str | None) -> Session:
        """Learn the strings and their states from a connected device."""
        try:
            async with asyncio.timeout(ANSWER_TIMEOUT_S):
                info, entities, actions = await api.device_info_and_list_entities()
        except (APIConnectionError, TimeoutError) as err:
            raise UnreachableError(str(err) or "no list of entities") from err
        mac = info.mac_address.lower()
        if expected_mac is not None and normal_mac(mac) != normal_mac(expected_mac):
            raise WrongDeviceError(info.name, mac)
        for action in actions:
            if action.name == ACTION and [arg.name for arg in action.args] == ["request"]:
                link = _Link(api, action)
                break
        else:
            raise ComponentMissingError("the firmware has no tm_leds light")

        hello = replies.read_hello(await link.call("hello"))
        lights = {(e.device_id, e.key): e for e in entities if isinstance(e, LightInfo)}
        sub_devices = {sub.device_id: sub.name for sub in info.devices}
        strings: dict[int, String] = {}
        for index in range(hello.strings):
            facts = replies.read_facts(await link.call(Request("describe", {}).encode(index)))
            # An internal light is not listed: its owner keeps it from Home Assistant.
            if light := lights.pop((facts.device_id, facts.key), None):
                # ESPHome heads the list with "None".
                effects = tuple(light.effects[1:])
                sub_device = sub_devices.get(facts.device_id, "")
                strings[index] = String(light.name, sub_device, effects, facts)
        device = Device(
            mac=mac,
            name=info.name,
            friendly_name=info.friendly_name or info.name,
            manufacturer=info.manufacturer,
            model=info.model,
            esphome_version=info.esphome_version,
            strings=tuple(strings.values()),
        )
        session = cls(link, hello, device, strings)
        if session.can_play:
            await session._learn_looks()
            await _set_clock(link.call)
        # One answer holds only as many strings as fit.
        while len(session.statuses) < len(session._indexes):
            if not await session._watch(link.call):
                raise ReplyError("a string has no status")
        return session

    @property
    def can_play(self) -> bool:
        """Whether the firmware has effects with settings."""
        return self.hello.protocol >= replies.PROTOCOL

    async def _learn_looks(self) -> None:
        palettes = await _read_pages(self._link.call, "palettes")
        self.palettes = dict(map(replies.read_palette, palettes))
        known: list[dict[str, BuiltIn]] = []
        for index, string in self._strings.items():
            entries = await _read_pages(self._link.call, "effects", index)
            effects = dict(replies.read_built_in(entry, string) for entry in entries)
            # Most strings have the same, and then share one copy.
            if effects not in known:
                known.append(effects)
            self.built_in[string.id] = known[known.index(effects)]

    async def _keep_clock(self) -> None:
        while True:
            await asyncio.sleep(clock.SYNC_INTERVAL_S)
            await _set_clock(partial(self._lane.call, rank=_Rank.READ))

    async def _ask(self, text: str) -> Fields:
        return await self._lane.call(text, _Rank.COMMAND)

    async def run(self, on_status: Callable[[str], None]) -> None:
        """Report changed strings, until cancelled or the link fails."""
        self._on_status = on_status
        reason = "the connection ended"
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._lane.run())
                if self.can_play:
                    tasks.create_task(self._keep_clock())
                while True:
                    await self._watch(self._ask)
        except ExceptionGroup as group:
            reason = str(group.exceptions[0])
            raise group.exceptions[0] from None
        finally:
            self._lane.close(reason)

    async def send(self, request: Request, string_id: str, zone: int | None = None) -> None:
        """Send a command. On return, `statuses` holds its result."""
        index = self._indexes[string_id]
        reply = await self._ask(request.encode(index, zone))
        if reply.integer("string") != index:
            raise ReplyError("the answer is about another string")
        await self._apply(reply, self._ask)

    async def pixels(self, string_id: str, zone: int | None, count: int) -> list[Color]:
        """Read the `count` colours of a string or zone, before brightness."""
        index = self._indexes[string_id]
        colors = b""
        while (start := len(colors) // 3) < count:
            reply = await self._lane.call(
                Request("pixels", {"start": start}).encode(index, zone), _Rank.READ
            )
            colors += replies.read_colors(reply, count - start)
        return list(zip(colors[0::3], colors[1::3], colors[2::3], strict=True))

    async def frame(self, string_id: str) -> Frame:
        """Read the last frame sent. Commands that wait go before each of its pages."""
        index = self._indexes[string_id]
        return await self._frames.read(index, self._strings[index].facts.pixels)

    async def packet_counts(self, string_id: str) -> dict[str, int]:
        """Read what has become of a stream's packets since the device started."""
        text = Request("stream", {}).encode(self._indexes[string_id])
        reply = await self._lane.call(text, _Rank.READ)
        return {key: reply.integer(key) for key in ("shown", "dropped", "malformed")}

    async def _watch(self, ask: _Ask) -> bool:
        """Wait for changes, and return whether there were any."""
        reply = await self._link.call(f"watch revision={self._revision}", WATCH_PARK_S)
        changed = reply.children("strings")
        # A revision that stood still would have the same changes sent again without end.
        self._revision = reply.integer("revision", self._revision + bool(changed))
        for status in changed:
            await self._apply(status, ask)
        return bool(changed)

    async def _apply(self, reply: Fields, ask: _Ask) -> None:
        string = self._strings.get(reply.integer("string", high=self.hello.strings - 1))
        if string is None:
            return
        styles = {}
        for style_id in replies.style_ids(reply):
            try:
                styles[style_id] = self._styles.get(style_id) or replies.read_style(
                    await ask(f"style id={style_id}")
                )
            except RefusedError:
                return  # The light has changed again, and a newer status is on its way.
        self._styles = (self._styles if len(self._styles) < MOST_STYLES_KEPT else {}) | styles
        status = replies.read_status(reply, string, styles)
        known = self.statuses.get(string.id)
        if known is None or (status.revision >= known.revision and status != known):
            self.statuses[string.id] = status
            self._on_status(string.id)
