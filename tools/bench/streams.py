"""Streams: lost frames and delay, read from the trace, and what a flood does to the rest."""

import asyncio
import os
import re
import socket
import statistics
import time
from pathlib import Path

from tools import packets
from tools.firmware import Device

from .common import Json, heading, link_to, program, row, string

# Pixels, and frames a second.
CASES = ((2048, 30), (500, 120))
# The sender has a core of its own, as it would on another machine.
CORES = sorted(os.sched_getaffinity(0))
ON_FIRST_CORE = ("taskset", "--cpu-list", str(CORES[0]))
SECONDS = 5
STREAM: Json = {protocol: {} for protocol in packets.PORTS}
FLOOD_PER_S = 10_000
FLOOD_SECONDS = 5
# A TM1829's bit is a low pulse, and a 1 at high speed lasts longer than this.
_ONE_NS = 300


def _send(protocol: str, per_s: int, frames: list[list[bytes]]) -> list[int]:
    """Return when each frame's last packet left."""
    os.sched_setaffinity(0, CORES[-1:])
    sent_ns, began = [], time.monotonic()
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        for number, datagrams in enumerate(frames):
            # A virtual machine can oversleep by several frames.
            while time.monotonic() < began + number / per_s:
                os.sched_yield()
            for datagram in datagrams[:-1]:
                sender.sendto(datagram, ("127.0.0.1", packets.PORTS[protocol]))
            sent_ns.append(time.monotonic_ns())
            sender.sendto(datagrams[-1], ("127.0.0.1", packets.PORTS[protocol]))
    return sent_ns


def _frame_starts(trace: Path) -> dict[int, int]:
    """When a frame first began with each value of its first pixel."""
    text = trace.read_bytes()
    start_ns = int(re.findall(rb"start_ns (\d+)", text[:100])[0])
    starts: dict[int, int] = {}
    # A frame ends with a time that has no change.
    for gap in re.finditer(rb"\n#(?<=\d\n#)", text):
        pulses = re.findall(rb"#(\d+)\n0!\n#(\d+)\n1!", text[gap.start() : gap.end() + 1000])[:24]
        bits = "".join("01"[int(end) - int(start) > _ONE_NS] for start, end in pulses)
        starts.setdefault(int(bits, 2), start_ns + int(pulses[0][0]))
    return starts


def _light(number: int, pixels: int, **keys: object) -> Json:
    return string(number, "TM1829", pixels, speed="high", **keys)


async def _delays(folder: Path, protocol: str, pixels: int, per_s: int) -> None:
    numbers = range(per_s * SECONDS)
    frames = [packets.frame(protocol, (n + 1).to_bytes(3) * pixels, n) for n in numbers]
    # The string is alone: writing another's trace would hold it up, which a board's line does not.
    built = program([_light(0, pixels, stream=STREAM)])
    with Device(built, folder, trace=True, launcher=ON_FIRST_CORE) as device:
        # A first boot ends in a fade to off.
        await asyncio.sleep(1.3)
        sent_ns = await asyncio.to_thread(_send, protocol, per_s, frames)
        await asyncio.sleep(0.2)
    starts = _frame_starts(device.trace("s0"))
    device.delete_traces()
    frame_ns = 24 * pixels * 600 + 140_000
    delays = [(starts[n + 1] - ns) / frame_ns for n, ns in enumerate(sent_ns) if n + 1 in starts]
    figures = (f"{statistics.median(delays):.2f}", f"{max(delays):.2f}")
    row(protocol, pixels, per_s, f"{len(sent_ns) - len(delays)} of {len(sent_ns)}", *figures)


async def _flood(folder: Path) -> None:
    columns = ("Packets", "Another string's frames/s", "Slowest answer, ms")
    heading(f"Under {FLOOD_PER_S} DDP packets a second", *columns)
    floods: dict[str, list[bytes]] = {
        "None": [],
        "Each a frame for 2048 pixels": [packets.ddp(bytes(range(240)) * 6, push=True)],
        "Malformed": [bytes(1400)],
    }
    built = program([_light(0, 2048, stream=STREAM), _light(1, 500)])
    with Device(built, folder, launcher=ON_FIRST_CORE) as device:
        async with link_to(device.port) as link:
            await link.animate(1)
            for label, datagrams in floods.items():
                count = FLOOD_PER_S * FLOOD_SECONDS if datagrams else 0
                sending = asyncio.to_thread(_send, "ddp", FLOOD_PER_S, [datagrams] * count)
                flood = asyncio.create_task(sending)
                rates, waits = asyncio.create_task(link.frame_rates(FLOOD_SECONDS)), []
                while not rates.done():
                    began = time.monotonic()
                    await link.request("light string=0 on=1")
                    waits.append(time.monotonic() - began)
                    await asyncio.sleep(0.05)
                await flood
                row(label, f"{rates.result()[1]:.1f}", f"{1000 * max(waits):.1f}")


async def run(folder: Path) -> None:
    columns = ("Protocol", "Pixels", "Frames/s", "Lost", "Median delay, frames", "Longest")
    heading("From a frame's last packet to its first bit, TM1829 at high speed", *columns)
    for protocol in packets.PORTS:
        for pixels, per_s in CASES:
            await _delays(folder / f"{protocol}-{pixels}", protocol, pixels, per_s)
    await _flood(folder / "flood")
