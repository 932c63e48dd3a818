"""Looks and sets as docs/protocol.md gives them, written apart from the integration's client."""

import base64
import struct
import zlib

HEAD = struct.Struct("<BH3sHHIIH")
KEYS = ("flags", "level", "color", "kelvin", "effect", "picture", "saved", "share")
ON, RUNS, ALONG_STRING, KEEPS_STEP, WANTS_PICTURE, HAS_SHARE = (1 << bit for bit in range(6))
IN_PLAYLIST = 128


def text_of(data: bytes) -> str:
    return base64.b64encode(data).decode().rstrip("=")


def bytes_of(text: str) -> bytes:
    return base64.b64decode(text + "==")


def flat(colors) -> bytes:
    return bytes(part for color in colors for part in color)


def look(color=(255, 255, 255), *, flags=ON | ALONG_STRING, picture=(), **fields) -> str:
    """Return a look with no settings. `picture` is its colours."""
    values = dict.fromkeys(KEYS, 0) | {"flags": flags, "level": 65535, "color": bytes(color)}
    values["picture"] = zlib.crc32(flat(picture))
    return text_of(HEAD.pack(*(values | fields).values()))


def head(text: str) -> dict:
    return dict(zip(KEYS, HEAD.unpack_from(bytes_of(text)), strict=True))


def snapshot(status) -> dict[int, str]:
    """Return a status's looks by zone, with 0 for the rest."""
    return {0: status["rest"], **{zone[0]: zone[-1] for zone in status["zones"]}}


def set_text(string: int, entries, shared="") -> str:
    return ";".join([f"set string={string} protocol=3 {shared}".strip(), *entries])


def pieces(text: str, size=3900, number=1) -> list[str]:
    starts = range(0, len(text), size)
    return [f"piece id={number} size={len(text)} at={at};{text[at : at + size]}" for at in starts]
