"""Takes a picture of the demo's dashboard."""

import argparse
import asyncio
import tempfile
from pathlib import Path
from typing import Literal

from tools.demo import STRINGS, Demo
from tools.demo_browser import chromium
from tools.firmware import ROOT

# Effects that start dark need this long to fill their zones.
_SETTLE_S = 8
_MARGIN = 16


async def _shoot(url: str, path: Path, width: int, theme: Literal["light", "dark"]) -> None:
    async with chromium() as browser:
        page = await browser.new_page(
            viewport={"width": width, "height": 2000}, color_scheme=theme, device_scale_factor=1.5
        )
        await page.add_init_script("localStorage.dockedSidebar = '\"always_hidden\"'")
        await page.goto(url)
        cards = page.locator("tm-leds-card")
        await cards.nth(len(STRINGS) - 1).locator(".picture").wait_for()
        await asyncio.sleep(_SETTLE_S)
        sections = page.locator("hui-section", has=cards)
        boxes = [box for section in await sections.all() if (box := await section.bounding_box())]
        top = min(box["y"] for box in boxes) - _MARGIN
        bottom = max(box["y"] + box["height"] for box in boxes) + _MARGIN
        await page.screenshot(
            path=path, clip={"x": 0, "y": top, "width": width, "height": bottom - top}
        )


def main() -> None:
    parser = argparse.ArgumentParser("script/screenshot", description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=ROOT / "docs/card.png")
    parser.add_argument("--width", type=int, default=1280)
    parser.add_argument("--theme", choices=("light", "dark"), default="dark")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, Demo(Path(folder), say=print) as demo:
        asyncio.run(_shoot(demo.server.url, arguments.file, arguments.width, arguments.theme))
    print(arguments.file)


if __name__ == "__main__":
    main()
