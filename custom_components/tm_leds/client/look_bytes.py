"""A look as the protocol carries it; see Snapshots in docs/protocol.md."""

import base64
import struct
from collections.abc import Mapping, Sequence
from functools import lru_cache

from .errors import ReplyError
from .models import BuiltIn, Join, Look, Setting, Turn
from .requests import LATEST_TIME_MS, MAX_KELVIN, as_text

_ON, _RUNS, _ALONG_STRING, _KEEPS_STEP, _WANTS_PICTURE, _HAS_SHARE, _BACKWARDS, _IN_PLAYLIST = (
    1 << bit for bit in range(8)
)
# In the number of settings.
_HAS_LINE = 128
_HEAD = struct.Struct("<BH3sHHIIH")
_LINE = struct.Struct("<qHHB")
# A status has up to 22, and most of them were in the last.
_LOOKS_KEPT = 64


class Codec:
    """Reads and writes the looks of one string."""

    def __init__(
        self, effects: Sequence[str], built_in: Mapping[str, BuiltIn], settings: Sequence[Setting]
    ) -> None:
        self._effects = (None, *effects)
        self._built_in = built_in
        self._settings = settings
        self.decode = lru_cache(_LOOKS_KEPT)(self._decode)

    def encode(self, look: Look) -> str:
        """Return a look as text."""
        return as_text(self.pack(look))

    def pack(self, look: Look) -> bytes:
        """Return the bytes of a look whose effect the string has.

        A setting that the look lacks, or whose value the firmware does, takes the default.
        """
        turn = look.turn if look.saved else None
        flags = (
            _ON * look.on
            | _RUNS * bool(look.running or look.runs_dark)
            | _ALONG_STRING * look.along_string
            | _KEEPS_STEP * look.keeps_step
            | _HAS_SHARE * (look.share is not None)
            | _BACKWARDS * bool(look.join and look.join.backwards)
            | _IN_PLAYLIST * bool(turn)
        )
        number, color = self._effects.index(look.effect), bytes(look.color)
        share = turn.share if turn else look.share or 0
        data = _HEAD.pack(
            flags, look.level, color, look.kelvin, number, look.picture, look.saved, share
        )
        data += bytes([turn.step]) if turn else b""
        if effect := self._built_in.get(look.effect or ""):
            join = look.join or Join(0, 0)
            count = len(self._settings) | _HAS_LINE * bool(join.line)
            data += _LINE.pack(look.epoch, join.offset, join.length, count)
            data += struct.pack("<H", join.line) if join.line else b""
            for row in self._settings:
                default = effect.defaults.get(row.name, row.low)
                value = row.number_of(look.settings.get(row.name, default))
                data += struct.pack("<H", row.number_of(default) if value is None else value)
            data += b"".join(map(bytes, look.colors))
        return data

    def _decode(self, text: str) -> Look:
        try:
            return self._read(base64.b64decode(text + "=" * (-len(text) % 4), validate=True))
        except (ValueError, IndexError, struct.error) as err:
            raise ReplyError(f"{text!r:.40} is not a look") from err

    def _read(self, data: bytes) -> Look:
        flags, level, color, kelvin, number, picture, saved, share = _HEAD.unpack_from(data)
        turn = Turn(data[_HEAD.size], share) if flags & _IN_PLAYLIST else None
        data = data[_HEAD.size + bool(turn) :]
        name, epoch, join, settings, colors = self._effects[number], 0, None, {}, b""
        if effect := self._built_in.get(name or ""):
            epoch, offset, length, count = _LINE.unpack_from(data)
            has_line, count = divmod(count, _HAS_LINE)
            numbers = list(struct.unpack_from(f"<{has_line + count}H", data, _LINE.size))
            line = numbers.pop(0) if has_line else 0
            join = Join(offset, length, line, bool(flags & _BACKWARDS)) if length else None
            settings = {
                row.name: row.value_of(value)
                for row, value in zip(self._settings, numbers, strict=False)
                if row.name in effect.defaults
            }
            colors = data[_LINE.size + 2 * (has_line + count) :]
        if kelvin > MAX_KELVIN or abs(epoch) > LATEST_TIME_MS:
            raise ValueError("out of range")
        return Look(
            on=bool(flags & _ON),
            level=level,
            color=(color[0], color[1], color[2]),
            kelvin=kelvin,
            effect=name,
            runs_dark=flags & (_ON | _RUNS) == _RUNS,
            colors=tuple(zip(colors[0::3], colors[1::3], colors[2::3], strict=True)),
            settings=settings,
            along_string=bool(flags & _ALONG_STRING),
            join=join,
            epoch=epoch,
            keeps_step=bool(flags & _KEEPS_STEP),
            picture=picture,
            saved=saved,
            share=share if flags & _HAS_SHARE else None,
            wants_picture=bool(flags & _WANTS_PICTURE),
            turn=turn,
        )
