"""A TCP link in front of host firmware that can encrypt, misbehave and record."""

import asyncio
import base64
import json
import random
from contextlib import suppress

from aioesphomeapi.api_pb2 import DeviceInfoResponse, ExecuteServiceRequest, ExecuteServiceResponse
from aioesphomeapi.core import MESSAGE_TYPE_TO_PROTO
from cryptography.exceptions import InvalidTag
from noise.connection import NoiseConnection

from tools.firmware import free_port

MAC = "98:35:69:ab:f6:79"


def _varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _varint(number >> 7)


class _Plain:
    """ESPHome's plaintext framing. `first` is a byte that has already been read."""

    def __init__(self, reader, writer, first=b""):
        self._reader, self._writer, self._first = reader, writer, first

    async def _read_varint(self):
        (byte,) = await self._reader.readexactly(1)
        return byte if byte < 128 else byte & 127 | await self._read_varint() << 7

    async def read(self):
        marker, self._first = self._first or await self._reader.readexactly(1), b""
        assert marker == b"\0"
        size, kind = await self._read_varint(), await self._read_varint()
        return kind, await self._reader.readexactly(size)

    def frame(self, kind, payload):
        return b"\0" + _varint(len(payload)) + _varint(kind) + payload


class _Noise:
    """The device's side of ESPHome's encryption, which host firmware cannot be built with."""

    def __init__(self, reader, writer, first):
        self._reader, self._writer, self._first = reader, writer, first
        self._noise = NoiseConnection.from_name(b"Noise_NNpsk0_25519_ChaChaPoly_SHA256")

    async def _read(self):
        marker, self._first = self._first or await self._reader.readexactly(1), b""
        if marker != b"\1":
            self._reject(b"Bad indicator byte")
        return await self._reader.readexactly(int.from_bytes(await self._reader.readexactly(2)))

    @staticmethod
    def _wrap(body):
        return b"\1" + len(body).to_bytes(2) + body

    def _reject(self, reason):
        self._writer.write(self._wrap(b"\1" + reason))
        raise ConnectionError(reason)

    async def shake_hands(self, key, mac):
        hello = await self._read()
        self._writer.write(self._wrap(b"\1tm-leds\0" + mac.replace(":", "").encode() + b"\0"))
        self._noise.set_as_responder()
        self._noise.set_psks(base64.b64decode(key))
        self._noise.set_prologue(b"NoiseAPIInit" + len(hello).to_bytes(2) + hello)
        self._noise.start_handshake()
        try:
            self._noise.read_message((await self._read())[1:])
        except InvalidTag:
            self._reject(b"Handshake MAC failure")
        self._writer.write(self._wrap(b"\0" + self._noise.write_message()))

    async def read(self):
        message = self._noise.decrypt(await self._read())
        return int.from_bytes(message[:2]), message[4:]

    def frame(self, kind, payload):
        return self._wrap(
            self._noise.encrypt(kind.to_bytes(2) + len(payload).to_bytes(2) + payload)
        )


class Link:
    """Connect to `port`. Changes to `key` and `mac` apply to the next connection.

    `rewrite(request, answer)` returns what the client gets instead of an answer: an object, raw
    text, or None for nothing. An object with `error` is a refusal. A request that starts with
    `truncate` reaches the device only in part, and nothing follows it. Each message, either way, is
    held for up to `jitter_s`.
    """

    def __init__(self, device_port, *, key=None, mac=MAC):
        self.port = free_port()
        self.key = key
        self.mac = mac
        self.rewrite = lambda request, answer: answer
        self.truncate = None
        self.jitter_s = 0
        self.requests = []
        self.connections = 0
        self.most_commands_in_flight = 0
        self.most_answers_due = 0
        self._device_port = device_port
        self._flowing = asyncio.Event()
        self._flowing.set()
        self._tasks = set()
        self._devices = set()
        self._forgotten = set()
        self._server = None

    @property
    def open_connections(self):
        return len(self._tasks)

    def sent(self, verb):
        return [request for request in self.requests if request.split()[0] == verb]

    def commands(self):
        return [text for text in self.requests if not text.startswith(("watch", "clock"))]

    async def plug(self):
        self._server = await asyncio.start_server(self._serve, "127.0.0.1", self.port)

    async def unplug(self):
        """Refuse new connections, and end the present ones."""
        self._server.close()
        await self.cut()

    async def cut(self):
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)

    def stall(self):
        self._flowing.clear()

    def resume(self):
        self._flowing.set()

    def half_open(self):
        """End the device's side of each connection, and tell the client nothing."""
        self._forgotten = set(self._devices)
        for writer in self._devices:
            writer.close()

    async def _serve(self, reader, writer):
        self._tasks.add(task := asyncio.current_task())
        self.connections += 1
        device_writer, pumps = None, []
        try:
            with suppress(OSError, EOFError, asyncio.CancelledError):
                first = await reader.readexactly(1)
                device_reader, device_writer = await asyncio.open_connection(
                    "127.0.0.1", self._device_port
                )
                self._devices.add(device_writer)
                if self.key:
                    client = _Noise(reader, writer, first)
                    await client.shake_hands(self.key, self.mac)
                elif first == b"\0":
                    client = _Plain(reader, writer, first)
                else:
                    # An encrypting client gets the firmware's own complaint.
                    device_writer.write(first + await reader.read(4096))
                    writer.write(await device_reader.read(4096))
                    return
                device, calls, backlog = _Plain(device_reader, device_writer), {}, asyncio.Queue()
                pumps = [
                    asyncio.create_task(self._up(client, device, backlog, calls)),
                    asyncio.create_task(self._deliver(backlog, device_writer)),
                    asyncio.create_task(self._down(device, client, writer, calls)),
                ]
                await asyncio.wait(pumps, return_when=asyncio.FIRST_COMPLETED)
                if device_writer in self._forgotten:
                    await asyncio.wait(pumps[:1])
        finally:
            for pump in pumps:
                pump.cancel()
            writer.close()
            if device_writer:
                device_writer.close()
                self._devices.discard(device_writer)
            self._tasks.discard(task)

    async def _up(self, client, device, backlog, calls):
        with suppress(OSError, EOFError):
            while True:
                kind, payload = await client.read()
                frame = device.frame(kind, payload)
                if MESSAGE_TYPE_TO_PROTO[kind] is ExecuteServiceRequest:
                    call = ExecuteServiceRequest.FromString(payload)
                    self.requests.append(request := call.args[0].string_)
                    calls[call.call_id] = request
                    commands = sum(
                        not text.startswith(("watch", "wire")) for text in calls.values()
                    )
                    self.most_commands_in_flight = max(self.most_commands_in_flight, commands)
                    self.most_answers_due = max(self.most_answers_due, len(calls))
                    if self.truncate and request.startswith(self.truncate):
                        backlog.put_nowait(frame[: len(frame) // 2])
                        await asyncio.Event().wait()
                backlog.put_nowait(frame)

    async def _pass(self):
        await self._flowing.wait()
        if self.jitter_s:
            await asyncio.sleep(random.uniform(0, self.jitter_s))

    async def _deliver(self, backlog, writer):
        while True:
            frame = await backlog.get()
            await self._pass()
            if not writer.is_closing():
                writer.write(frame)

    async def _down(self, device, client, writer, calls):
        with suppress(OSError, EOFError):
            while True:
                kind, payload = await device.read()
                await self._pass()
                if MESSAGE_TYPE_TO_PROTO[kind] is DeviceInfoResponse:
                    info = DeviceInfoResponse.FromString(payload)
                    info.mac_address = self.mac.upper()
                    payload = info.SerializeToString()
                elif MESSAGE_TYPE_TO_PROTO[kind] is ExecuteServiceResponse:
                    reply = ExecuteServiceResponse.FromString(payload)
                    answer = self.rewrite(calls.pop(reply.call_id), json.loads(reply.error_message))
                    if answer is None:
                        continue
                    reply.success = isinstance(answer, str) or "error" not in answer
                    reply.error_message = (
                        answer if isinstance(answer, str) else json.dumps(answer, separators=",:")
                    )
                    payload = reply.SerializeToString()
                writer.write(client.frame(kind, payload))


def changing(verb, **changes):
    """Return a `rewrite` that changes some keys of the answers to one verb."""
    return lambda request, answer: answer | changes if request.startswith(verb) else answer
