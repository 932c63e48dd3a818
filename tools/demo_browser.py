"""Opens Home Assistant in the Chromium on PATH."""

import shutil
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from playwright.async_api import Browser, async_playwright

_FLAGS = ["--disable-gpu", "--disable-quic"]


@asynccontextmanager
async def chromium() -> AsyncIterator[Browser]:
    if (program := shutil.which("chromium")) is None:
        raise FileNotFoundError("chromium is not on PATH; run script/setup")
    async with (
        async_playwright() as playwright,
        await playwright.chromium.launch(executable_path=program, args=_FLAGS) as browser,
    ):
        yield browser
