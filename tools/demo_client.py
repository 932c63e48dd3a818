"""A small client for the websocket API of a Home Assistant from `tools.demo_server`."""

import asyncio
import itertools
from collections import defaultdict
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from typing import Any

import aiohttp

TIMEOUT_S = 60

type Json = dict[str, Any]


class RefusedError(Exception):
    """Home Assistant answered a command with an error."""

    def __init__(self, error: Json) -> None:
        super().__init__(error["message"])
        self.code: str = error["code"]


async def until[T](probe: Callable[[], Awaitable[T | None]], what: str) -> T:
    """Return the first true result of `probe`."""
    try:
        async with asyncio.timeout(TIMEOUT_S):
            while True:
                if result := await probe():
                    return result
                await asyncio.sleep(0.05)
    except TimeoutError:
        raise TimeoutError(f"Waited {TIMEOUT_S} s for {what}.") from None


async def log_in(url: str, credentials: Json | None = None) -> Json:
    """Return the tokens of the owner, or of the user with this `username` and `password`."""
    client = {"client_id": f"{url}/"}
    provider = "homeassistant" if credentials else "trusted_networks"
    async with aiohttp.ClientSession(url, raise_for_status=True) as session:

        async def post(path: str, **body: Any) -> Json:
            async with session.post(path, **body) as response:
                answer: Json = await response.json()
                return answer

        step = await post(
            "/auth/login_flow", json={**client, "handler": [provider, None], "redirect_uri": url}
        )
        if credentials:
            step = await post(f"/auth/login_flow/{step['flow_id']}", json=client | credentials)
        return await post(
            "/auth/token",
            data={**client, "grant_type": "authorization_code", "code": step["result"]},
        )


class Client:
    """One authenticated connection. Get it from `connect`."""

    def __init__(
        self, session: aiohttp.ClientSession, socket: aiohttp.ClientWebSocketResponse
    ) -> None:
        self._session = session
        self._socket = socket
        self._ids = itertools.count(1)
        self._results: dict[int, asyncio.Future[Json]] = {}
        self._events: defaultdict[int, asyncio.Queue[Json]] = defaultdict(asyncio.Queue)

    async def send(self, command: str, /, **fields: Any) -> Any:
        """Send a command and return its result."""
        return await self._send(next(self._ids), command, fields)

    async def subscribe(self, command: str, /, **fields: Any) -> tuple[int, asyncio.Queue[Json]]:
        """Send a command, and return its id and the queue that its events arrive in."""
        number = next(self._ids)
        await self._send(number, command, fields)
        return number, self._events[number]

    async def call(self, action: str, entity_id: str | list[str], /, **data: Any) -> None:
        """Run an action such as `light.turn_on`, and wait for it to finish."""
        domain, service = action.split(".")
        await self.send(
            "call_service",
            domain=domain,
            service=service,
            target={"entity_id": entity_id},
            service_data=data,
        )

    async def rest(self, method: str, path: str, /, **body: Any) -> Any:
        """Use the REST API, which config flows need."""
        async with self._session.request(method, path, json=body, raise_for_status=True) as answer:
            return await answer.json()

    async def states(self) -> dict[str, Json]:
        """Return every entity's state by its id."""
        return {state["entity_id"]: state for state in await self.send("get_states")}

    async def wait_for_state(self, entity_id: str, *wanted: str) -> Json:
        """Return the entity's state once it is one of `wanted`."""

        async def probe() -> Json | None:
            state = (await self.states()).get(entity_id)
            return state if state and state["state"] in wanted else None

        return await until(probe, f"{entity_id} to be {' or '.join(wanted)}")

    async def _send(self, number: int, command: str, fields: Json) -> Any:
        result = self._results[number] = asyncio.get_running_loop().create_future()
        try:
            await self._socket.send_json({"id": number, "type": command, **fields})
            answer = await asyncio.wait_for(result, TIMEOUT_S)
        finally:
            del self._results[number]
        if not answer["success"]:
            raise RefusedError(answer["error"])
        return answer["result"]

    async def _read(self) -> None:
        async for raw in self._socket:
            message = raw.json()
            if message["type"] == "event":
                self._events[message["id"]].put_nowait(message["event"])
            elif (result := self._results.get(message["id"])) and not result.done():
                result.set_result(message)


@asynccontextmanager
async def connect(url: str, credentials: Json | None = None) -> AsyncIterator[Client]:
    """Connect as the owner, or as the user with these credentials."""
    token = (await log_in(url, credentials))["access_token"]
    async with (
        aiohttp.ClientSession(url, headers={"Authorization": f"Bearer {token}"}) as session,
        session.ws_connect("/api/websocket", max_msg_size=0) as socket,
    ):
        await socket.receive_json()
        await socket.send_json({"type": "auth", "access_token": token})
        await socket.receive_json()
        client = Client(session, socket)
        reader = asyncio.create_task(client._read())
        try:
            yield client
        finally:
            reader.cancel()
            await asyncio.wait([reader])
