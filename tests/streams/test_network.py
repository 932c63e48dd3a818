"""A stream beside an update, and on an interface that comes up later."""

import socket
import subprocess
import sys
from pathlib import Path

from tests.harness import eventually
from tools import packets

from .common import GREEN, RED, plain
from .conftest import STREAMS

UPDATE_PORT, UPDATE_MAGIC = 8082, bytes.fromhex("6c26f75c45")
# Sends a datagram, and prints the answer in hex if it is given a port to wait on.
SEND = """
import socket, sys
own, own_port, to, port, data = sys.argv[1:]
with socket.socket(type=socket.SOCK_DGRAM) as sender:
    sender.bind((own, int(own_port)))
    sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(own))
    sender.sendto(bytes.fromhex(data), (to, int(port)))
    if int(own_port):
        sender.settimeout(10)
        print(sender.recv(1500).hex())
"""


def open_ports(pid):
    rows = Path(f"/proc/{pid}/net/udp").read_text().splitlines()[1:]
    return {int(row.split()[1].split(":")[1], 16) for row in rows} & set(packets.PORTS.values())


async def test_the_ports_close_for_an_update_and_open_again_if_it_fails(rig, send):
    send("e131", *packets.frame("e131", plain(RED), 1))
    await rig["roof"].shows(RED)
    assert open_ports(rig.device.pid) == set(packets.PORTS.values())
    with socket.create_connection(("127.0.0.1", UPDATE_PORT), timeout=10) as update:
        # No features, and the size of an image that never comes.
        update.sendall(UPDATE_MAGIC + b"\0" + (1000).to_bytes(4))
        await eventually(lambda: not open_ports(rig.device.pid))
    await eventually(lambda: open_ports(rig.device.pid) == set(packets.PORTS.values()))
    for n, packet in enumerate(packets.frame("e131", plain(GREEN), 2)):
        send("e131", packet, to=f"239.255.0.{n + 1}")
    await rig["roof"].shows(GREEN)


def inside(pid, *command):
    """Runs a command in the network namespace of a process."""
    arguments = ["nsenter", "--net", "--target", str(pid), *map(str, command)]
    return subprocess.run(arguments, check=True, capture_output=True, text=True).stdout


async def test_each_interface_joins_as_it_comes_up_and_answers_with_its_own_address(run_firmware):
    rig = run_firmware(STREAMS, launcher=["unshare", "--net"])
    device, pipe = rig.device.pid, subprocess.PIPE
    # The desk has a namespace of its own, which lasts until its input is closed.
    with subprocess.Popen(  # noqa: ASYNC220
        ["unshare", "--net", "sh", "-c", "echo; exec cat"], stdin=pipe, stdout=pipe
    ) as desk:
        desk.stdout.readline()
        for n, color in enumerate((RED, GREEN)):
            name, net = f"link{n}", f"10.0.{n}"
            inside(
                device, "ip", "link", "add", name, "type", "veth", "peer", name, "netns", desk.pid
            )
            for pid, address in ((device, f"{net}.1/24"), (desk.pid, f"{net}.2/24")):
                inside(pid, "ip", "address", "add", address, "dev", name)
                inside(pid, "ip", "link", "set", name, "up")
            await eventually(
                lambda at=name: "239.255.1.45" in inside(device, "ip", "maddr", "show", at)
            )

            send = (desk.pid, sys.executable, "-c", SEND, f"{net}.2")
            for universe, data in ((300, bytes(500) + plain(color, 4)), (301, plain(color, 6))):
                packet = packets.e131(data, universe, 1, priority=100 + n)
                inside(*send, 0, f"239.255.1.{universe - 256}", 5568, packet.hex())
            await rig["porch"].shows(color)
            reply = bytes.fromhex(inside(*send, 6454, f"{net}.1", 6454, packets.ART_POLL.hex()))
            assert socket.inet_ntoa(reply[10:14]) == f"{net}.1"
