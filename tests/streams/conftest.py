import socket
from contextlib import ExitStack

import pytest

from tests.harness import config
from tools.packets import PORTS

STREAMS = config("streams")


@pytest.fixture
async def rig(boot):
    return await boot(STREAMS)


@pytest.fixture
def open_socket(socket_enabled):
    with ExitStack() as stack:

        def open_(address="127.0.0.1", port=0):
            opened = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
            opened.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            opened.bind((address, port))
            opened.settimeout(10)
            return opened

        yield open_


@pytest.fixture
def sender(open_socket):
    """`sender(address)` gives a function that sends a protocol's packets from there."""

    def make(address="127.0.0.1"):
        opened = open_socket(address)

        def send(protocol, *packets, to="127.0.0.1"):
            for packet in packets:
                opened.sendto(packet, (to, PORTS[protocol]))

        return send

    return make


@pytest.fixture
def send(sender):
    return sender()
