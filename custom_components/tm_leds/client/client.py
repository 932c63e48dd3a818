"""Connections: one that is kept up, and one for a single visit."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from typing import Protocol

from aioesphomeapi.client import APIClient
from aioesphomeapi.core import (
    APIConnectionError,
    BadMACAddressAPIError,
    EncryptionErrorAPIError,
    EncryptionPlaintextAPIError,
    InvalidEncryptionKeyAPIError,
    RequiresEncryptionAPIError,
)
from aioesphomeapi.reconnect_logic import ReconnectLogic
from zeroconf.asyncio import AsyncZeroconf

from .errors import (
    IncompatibleError,
    KeyRequiredError,
    NotEncryptedError,
    TmLedsError,
    UnreachableError,
    WrongDeviceError,
    WrongKeyError,
)
from .greeting import Greeting, greet, normal_mac
from .models import Address
from .session import Session

_LOGGER = logging.getLogger(__name__)

CONNECT_TIMEOUT_S = 10.0
# Each look at someone else's device takes one of its few API slots.
WRONG_DEVICE_REST_S = 30.0


# Gives the session that speaks a device's protocol.
type MakeSession = Callable[[Greeting], Session]


class Listener(Protocol):
    """What a Client reports to."""

    def on_connect(self, session: Session) -> None:
        """A session has begun, with a status for each string."""

    def on_status(self, string_id: str) -> None:
        """A string's status has changed."""

    def on_failure(self, error: TmLedsError) -> None:
        """The session has ended, or an attempt to begin one has failed."""


def _make_api(address: Address, mac: str | None, zeroconf: AsyncZeroconf | None) -> APIClient:
    return APIClient(
        address.host,
        address.port,
        client_info="tm_leds",
        noise_psk=address.key,
        expected_mac=normal_mac(mac) if mac else None,
        zeroconf_instance=zeroconf,
        provide_time=False,
    )


def _explain(error: Exception) -> TmLedsError:
    match error:
        case BadMACAddressAPIError():
            return WrongDeviceError(error.received_name, error.received_mac)
        case RequiresEncryptionAPIError():
            return KeyRequiredError("the device needs an encryption key")
        # A damaged packet raises the subclass, and is no reason to ask for a new key.
        case InvalidEncryptionKeyAPIError() if not isinstance(error, EncryptionErrorAPIError):
            return WrongKeyError("the encryption key is wrong")
        case EncryptionPlaintextAPIError():
            return NotEncryptedError("the device does not use encryption")
    return UnreachableError(str(error) or "no answer")


@asynccontextmanager
async def visit(
    address: Address,
    mac: str | None = None,
    zeroconf: AsyncZeroconf | None = None,
    make_session: MakeSession = Session,
) -> AsyncIterator[Session]:
    """Connect once. With `mac`, any other device raises WrongDeviceError."""
    api = _make_api(address, mac, zeroconf)
    try:
        try:
            async with asyncio.timeout(CONNECT_TIMEOUT_S):
                await api.connect(login=True, log_errors=False)
        except (APIConnectionError, TimeoutError) as err:
            raise _explain(err) from err
        session = make_session(await greet(api, mac))
        await session.open()
        running = asyncio.create_task(session.run(lambda string_id: None))
        try:
            yield session
        finally:
            running.cancel()
            # The caller has had any failure that concerned it from its own request.
            await asyncio.gather(running, return_exceptions=True)
    finally:
        api.force_disconnect()


class Client:
    """Keeps a session with one device, and begins a new one whenever it ends."""

    def __init__(
        self,
        address: Address,
        mac: str,
        listener: Listener,
        make_session: MakeSession = Session,
        *,
        zeroconf: AsyncZeroconf | None = None,
        mdns_name: str | None = None,
    ) -> None:
        self._mac = mac
        self._listener = listener
        self._make_session = make_session
        self._api = _make_api(address, mac, zeroconf)
        self._logic = ReconnectLogic(
            client=self._api,
            on_connect=self._on_connect,
            on_disconnect=self._on_disconnect,
            on_connect_error=self._on_connect_error,
            # With a name it listens for the device's return, on its own mDNS stack if given none.
            name=mdns_name if zeroconf else None,
        )
        self._serving: asyncio.Task[None] | None = None
        self._stopping = asyncio.Event()
        self._rest_s = 0.0

    async def start(self) -> None:
        """Begin connecting in the background."""
        await self._logic.start()

    async def stop(self) -> None:
        """Disconnect for good."""
        self._stopping.set()
        # ReconnectLogic.stop would wait for a handshake, which on a stalled link takes a minute.
        self._api.force_disconnect()
        await self._logic.stop()
        self._api.force_disconnect()
        await self._stop_serving()

    async def _on_connect(self) -> None:
        self._serving = asyncio.create_task(self._serve(), name=f"tm_leds {self._mac}")

    async def _on_connect_error(self, error: Exception) -> None:
        self._report(_explain(error))

    async def _on_disconnect(self, expected: bool) -> None:
        if self._serving is not None:
            self._report(UnreachableError("the connection ended"))
            await self._stop_serving()
        rest_s, self._rest_s = self._rest_s, 0
        if rest_s:
            with suppress(TimeoutError):
                await asyncio.wait_for(self._stopping.wait(), rest_s)

    async def _stop_serving(self) -> None:
        if (serving := self._serving) is not None:
            self._serving = None
            serving.cancel()
            await asyncio.wait([serving])

    async def _serve(self) -> None:
        try:
            session = self._make_session(await greet(self._api, self._mac))
            await session.open()
            self._listener.on_connect(session)
            await session.run(self._listener.on_status)
        except IncompatibleError as err:
            # Only a reflash mends this, and an idle connection notices that at once.
            self._report(err)
        except TmLedsError as err:
            self._drop(err)
        except Exception as err:
            _LOGGER.exception("Unexpected error in the session with %s", self._api.log_name)
            self._drop(UnreachableError(repr(err)))

    def _drop(self, error: TmLedsError) -> None:
        self._serving = None
        self._rest_s = WRONG_DEVICE_REST_S if isinstance(error, WrongDeviceError) else 0
        self._report(error)
        self._api.force_disconnect()

    def _report(self, error: TmLedsError) -> None:
        if not self._stopping.is_set():
            self._listener.on_failure(error)
