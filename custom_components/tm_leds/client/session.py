"""The protocol on one connection."""

import asyncio
from collections.abc import Callable

from aioesphomeapi.client import APIClient
from aioesphomeapi.core import APIConnectionError
from aioesphomeapi.model import LightInfo, UserService

from . import replies
from .errors import (
    BusyError,
    ComponentMissingError,
    ReplyError,
    UnreachableError,
    WrongDeviceError,
)
from .models import Color, Device, Frame, Status, String
from .replies import Fields, Hello
from .requests import Request

ACTION = "tm_leds"
ANSWER_TIMEOUT_S = 10.0
# The device answers a watch after this long even if nothing changed, so silence is a dead link.
WATCH_PARK_S = 10.0
MAX_WAITING_REQUESTS = 512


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


class _Lane:
    """Sends requests one at a time: the device drops an answer that its TCP buffer cannot take.

    Each request has a task of its own, so a caller that is cancelled does not let the next
    request overtake the answer that is still due.
    """

    def __init__(self, link: _Link) -> None:
        self._link = link
        self._turn = asyncio.Lock()
        self._requests: dict[asyncio.Task[None], asyncio.Future[Fields]] = {}
        self._ended = asyncio.Event()
        self._reason = ""

    async def call(self, text: str) -> Fields:
        if self._ended.is_set():
            raise UnreachableError("not connected")
        if self._is_full():
            raise BusyError(f"{MAX_WAITING_REQUESTS} requests are waiting")
        loop = asyncio.get_running_loop()
        answer: asyncio.Future[Fields] = loop.create_future()
        # Eager, so that on an idle lane the request leaves before the event loop's next turn.
        task = asyncio.Task(self._send(text, answer), loop=loop, eager_start=True)
        self._requests[task] = answer
        task.add_done_callback(self._requests.pop)
        return await answer

    def _is_full(self) -> bool:
        # A request whose caller has gone keeps its place until its turn, but does not count.
        answers = self._requests.values()
        limit = MAX_WAITING_REQUESTS
        return len(answers) > limit and sum(not answer.done() for answer in answers) > limit

    async def _send(self, text: str, answer: asyncio.Future[Fields]) -> None:
        async with self._turn:
            if answer.done():
                return
            try:
                reply = await self._link.call(text)
            except UnreachableError as err:
                self._end(str(err))
                # Keep the turn until close(), so that callers fail only once the session has.
                await asyncio.Future()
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
        for task, answer in self._requests.items():
            task.cancel()
            if not answer.done():
                answer.set_exception(UnreachableError(reason))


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
        self._link = link
        self._strings = strings
        self._indexes = {string.id: index for index, string in strings.items()}
        self._revision = 0
        self._commands = _Lane(link)
        self._previews = _Lane(link)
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
        # One answer holds only as many strings as fit.
        while len(session.statuses) < len(session._indexes):
            if not await session._watch():
                raise ReplyError("a string has no status")
        return session

    async def run(self, on_status: Callable[[str], None]) -> None:
        """Report changed strings, until cancelled or the link fails."""
        self._on_status = on_status
        reason = "the connection ended"
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._commands.run())
                tasks.create_task(self._previews.run())
                while True:
                    await self._watch()
        except ExceptionGroup as group:
            reason = str(group.exceptions[0])
            raise group.exceptions[0] from None
        finally:
            self._commands.close(reason)
            self._previews.close(reason)

    async def send(self, request: Request, string_id: str, zone: int | None = None) -> None:
        """Send a command. On return, `statuses` holds its result."""
        index = self._indexes[string_id]
        reply = await self._commands.call(request.encode(index, zone))
        if reply.integer("string") != index:
            raise ReplyError("the answer is about another string")
        self._apply(reply)

    async def pixels(self, string_id: str, zone: int | None, count: int) -> list[Color]:
        """Read the `count` colours of a string or zone, before brightness."""
        index = self._indexes[string_id]
        colors = b""
        while (start := len(colors) // 3) < count:
            reply = await self._commands.call(
                Request("pixels", {"start": start}).encode(index, zone)
            )
            colors += replies.read_colors(reply, count - start)
        return list(zip(colors[0::3], colors[1::3], colors[2::3], strict=True))

    async def wire(self, string_id: str, start: int) -> Frame:
        """Read one page of the last frame sent. It does not hold up commands."""
        index = self._indexes[string_id]
        reply = await self._previews.call(Request("wire", {"start": start}).encode(index))
        return replies.read_frame(reply, self._strings[index].facts.pixels - start)

    async def _watch(self) -> bool:
        """Wait for changes, and return whether there were any."""
        reply = await self._link.call(f"watch revision={self._revision}", WATCH_PARK_S)
        changed = reply.children("strings")
        # A revision that stood still would have the same changes sent again without end.
        self._revision = reply.integer("revision", self._revision + bool(changed))
        for status in changed:
            self._apply(status)
        return bool(changed)

    def _apply(self, reply: Fields) -> None:
        string = self._strings.get(reply.integer("string", high=self.hello.strings - 1))
        if string is None:
            return
        status = replies.read_status(reply, string)
        known = self.statuses.get(string.id)
        if known is None or (status.revision >= known.revision and status != known):
            self.statuses[string.id] = status
            self._on_status(string.id)
