"""DDP, E1.31 and Art-Net packets, for the tests and benchmarks that need to choose every field."""

import struct

PORTS = {"ddp": 4048, "e131": 5568, "artnet": 6454}
ART_SYNC = b"Art-Net\0\x00\x52\x00\x0e\0\0"
ART_POLL = b"Art-Net\0\x00\x20\x00\x0e\0\0"
DDP_STATUS_QUERY = struct.pack(">4BIH", 0x42, 0, 0, 251, 0, 0)


def ddp(
    data: bytes, offset: int = 0, *, push: bool = False, sequence: int = 0, kind: int = 0
) -> bytes:
    return struct.pack(">4BIH", 0x40 | push, sequence, kind, 1, offset, len(data)) + data


def _e131(root: int, framing: int, source: int, body: bytes) -> bytes:
    inner = struct.pack(">HI", 0x7000 | len(body) + 6, framing) + body
    outer = struct.pack(">HI", 0x7000 | len(inner) + 22, root) + source.to_bytes(16) + inner
    return b"\0\x10\0\0ASC-E1.17\0\0\0" + outer


def e131(
    data: bytes,
    universe: int,
    sequence: int,
    *,
    priority: int = 100,
    sync: int = 0,
    options: int = 0,
    source: int = 1,
    start_code: int = 0,
) -> bytes:
    head = struct.pack(">64sBHBBH", b"test", priority, sync, sequence % 256, options, universe)
    levels = struct.pack(
        ">HBBHHHB", 0x7000 | len(data) + 11, 2, 0xA1, 0, 1, len(data) + 1, start_code
    )
    return _e131(4, 2, source, head + levels + data)


def e131_sync(universe: int, source: int = 1) -> bytes:
    return _e131(8, 1, source, struct.pack(">BHH", 0, universe, 0))


def artnet(data: bytes, universe: int, sequence: int = 0) -> bytes:
    head = struct.pack("<BBH", sequence % 256, 0, universe) + len(data).to_bytes(2)
    return b"Art-Net\0\x00\x50\x00\x0e" + head + data


def frame(protocol: str, data: bytes, number: int) -> list[bytes]:
    """The packets of one frame, for a string with the default keys."""
    size = 1440 if protocol == "ddp" else 510
    pieces = [data[at : at + size] for at in range(0, len(data), size)]
    if protocol == "ddp":
        last = len(pieces) - 1
        return [ddp(piece, n * size, push=n == last) for n, piece in enumerate(pieces)]
    if protocol == "e131":
        return [e131(piece, 1 + n, number) for n, piece in enumerate(pieces)]
    return [artnet(piece, n, number % 255 + 1) for n, piece in enumerate(pieces)]
