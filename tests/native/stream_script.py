"""Packets for stream_main.cpp, whose string has three pixels, each in a universe of its own.

A letter stands for a pixel's colour, and a blank for a universe that is not sent.
"""

from tools import packets

PREVIEW, TERMINATED, FORCE_SYNC = 0x80, 0x40, 0x20


def data(letters):
    return b"".join(letter.encode() * 3 for letter in letters)


def ddp(letters, pixel=0, **fields):
    return [(0, 1, packets.ddp(data(letters), 3 * pixel, **fields))]


def e131(letters, number, order=(0, 1, 2), address=1, **fields):
    chosen = (n for n in order if letters[n] != " ")
    return [(1, address, packets.e131(data(letters[n]), n + 1, number, **fields)) for n in chosen]


def artnet(letters, number=0, address=1):
    chosen = (n for n in range(3) if letters[n] != " ")
    return [(2, address, packets.artnet(data(letters[n]), n, number)) for n in chosen]


def e131_sync(universe=9, source=1):
    return [(1, 1, packets.e131_sync(universe, source))]


def art_sync(address=1):
    return [(2, address, packets.ART_SYNC)]


PUSH = ddp("", push=True)


def play(program, sent):
    """Takes pairs of a millisecond and its packets. Returns lines such as "25 aab" and "90 end"."""
    steps = []
    for at_ms, each in sent:
        steps += [at_ms, *(f"{at_ms} {kind} {address} {raw.hex()}" for kind, address, raw in each)]
    return program(*steps).splitlines()
