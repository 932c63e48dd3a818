"""Reads the frame that a string shows. It comes in pages, which must all be of the same frame."""

import asyncio
from collections.abc import Awaitable, Callable
from math import ceil

from . import replies
from .errors import ReplyError
from .fields import Fields
from .models import Frame
from .requests import Request

# For all of it, as much as the device keeps, less if it is then short of memory, and one page.
MOST_ATTEMPTS = 4


class FrameReader:
    """One device's strings take turns, since it keeps only one frame for its later pages.

    It keeps only so many pixels, too. A longer string is thinned out while it moves.
    """

    def __init__(self, ask: Callable[[str], Awaitable[Fields]]) -> None:
        self._ask = ask
        self._turn = asyncio.Lock()
        # By string: the last frame's number, and the step for the next read.
        self._last: dict[int, tuple[int | None, int]] = {}

    async def read(self, index: int, pixels: int) -> Frame:
        """Return a colour for every pixel."""
        async with self._turn:
            last_number, step = self._last.get(index, (None, 1))
            for _ in range(MOST_ATTEMPTS):
                count = ceil(pixels / step)
                page = await self._page(index, 0, step, None)
                first = replies.read_frame(page, count)
                # Protocol 1 does not number its frames, and its pages may be of several.
                number = page.integer("frame") if page.has("frame") else None
                if colors := await self._rest(index, count, step, number, first.colors):
                    break
                # If what it keeps was enough, another client took its place: one page must do.
                kept = page.integer("whole", 1)
                step = ceil(pixels / (kept if count > kept else len(first.colors) // 3))
            else:
                raise ReplyError("no frame comes whole")
            self._last[index] = number, 1 if number == last_number else step
        if step > 1:
            colors = b"".join(colors[at : at + 3] * step for at in range(0, len(colors), 3))
        return Frame(colors[: 3 * pixels], first.scale)

    async def _rest(
        self, index: int, count: int, step: int, number: int | None, colors: bytes
    ) -> bytes | None:
        while (start := len(colors) // 3) < count:
            page = await self._page(index, start, step, number)
            if number is not None and page.integer("frame") != number:
                return None
            colors += replies.read_colors(page, count - start)
        return colors

    async def _page(self, index: int, start: int, step: int, number: int | None) -> Fields:
        fields = {"start": start, "step": step if step > 1 else None, "frame": number}
        return await self._ask(Request("wire", fields).encode(index))
