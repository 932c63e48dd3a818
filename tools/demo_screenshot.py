"""Takes the manual's pictures from the demo's dashboard."""

import argparse
import asyncio
import tempfile
from pathlib import Path
from typing import Literal

from playwright.async_api import Locator, Page

from tools.demo import DASHBOARD, STRINGS, Demo
from tools.demo_browser import chromium
from tools.demo_client import Json, connect
from tools.firmware import ROOT

# Long enough for fades to end and the draw to be reported.
_SETTLE_S = 3
# Less than the gap between two cards.
_MARGIN = 6
_STRING_LOOKS: dict[str, Json] = {
    "light.porch": {"effect": "Pattern", "palette": "Warm White"},
    "light.gable": {"effect": "Candy Stripes"},
    "light.garage": {"effect": "Scan", "colors": ["#00beff"], "size": 5},
    "light.house_stairs": {"effect": "Rainbow"},
    "light.house_facade": {"effect": "Aurora"},
}


async def _shoot(page: Page, parts: Locator, path: Path) -> None:
    await asyncio.sleep(_SETTLE_S)
    boxes = [box for part in await parts.all() if (box := await part.bounding_box())]
    left = max(0, min(box["x"] for box in boxes) - _MARGIN)
    top = min(box["y"] for box in boxes) - _MARGIN
    right = max(box["x"] + box["width"] for box in boxes) + _MARGIN
    bottom = max(box["y"] + box["height"] for box in boxes) + _MARGIN
    await page.screenshot(
        path=path, clip={"x": left, "y": top, "width": right - left, "height": bottom - top}
    )
    print(path)


async def _shoot_all(url: str, folder: Path, width: int, theme: Literal["light", "dark"]) -> None:
    async with chromium() as browser, connect(url) as client:
        page = await browser.new_page(
            viewport={"width": width, "height": 2000}, color_scheme=theme, device_scale_factor=1.5
        )
        await page.add_init_script("localStorage.dockedSidebar = '\"always_hidden\"'")
        cards = page.locator("tm-leds-card")
        await page.goto(url)
        await cards.locator(".photo:not(.missing)").wait_for()
        await _shoot(page, cards, folder / "house.png")

        for entity_id, look in _STRING_LOOKS.items():
            await client.call("tm_leds.play", entity_id, **look)
        await page.goto(f"{url}/{DASHBOARD}/strings")
        await cards.nth(len(STRINGS) - 1).locator(".picture").wait_for()
        await _shoot(page, page.locator("hui-section", has=cards), folder / "card.png")

        await cards.first.get_by_role("button", name="Gable").click()
        for index, step in enumerate(("Settings", "Effect", "Colours")):
            for name in ("Look", step):
                await cards.nth(index).get_by_role("button", name=name, exact=True).click()
        await page.mouse.move(0, 0)
        await _shoot(page, cards, folder / "looks.png")


def main() -> None:
    parser = argparse.ArgumentParser("script/screenshot", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "docs")
    parser.add_argument("--width", type=int, default=1280)
    parser.add_argument("--theme", choices=("light", "dark"), default="dark")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, Demo(Path(folder), say=print) as demo:
        asyncio.run(_shoot_all(demo.server.url, arguments.folder, arguments.width, arguments.theme))


if __name__ == "__main__":
    main()
