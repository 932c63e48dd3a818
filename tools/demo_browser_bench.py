"""The browser's half of `script/bench card`: prints a table's row for each view of a light."""

import asyncio
import sys

from playwright.async_api import Page

from tools.demo_browser import chromium
from tools.demo_client import Json, connect

SECONDS = 8
THROTTLE = 4
_DASHBOARD = "card-bench"
_ROWS = [[x, y] for y in range(10, 100, 20) for x in ((5, 95) if y % 40 == 10 else (95, 5))]

# Both views put one image into their glow for each picture that they draw.
_WATCH = """seconds => new Promise((resolve) => {
  let [pictures, repaints, gap] = [0, 0, 0];
  const { putImageData } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.putImageData = function (...values) {
    pictures++;
    putImageData.apply(this, values);
  };
  const start = performance.now();
  let last = start;
  const tick = () => {
    const now = performance.now();
    [repaints, gap, last] = [repaints + 1, Math.max(gap, now - last), now];
    if (now - start < 1000 * seconds) requestAnimationFrame(tick);
    else resolve([pictures, repaints, gap]);
  };
  requestAnimationFrame(tick);
})"""


async def _measure(page: Page) -> str:
    await page.locator("tm-leds-card canvas.pixels").wait_for()
    await asyncio.sleep(3)
    session = await page.context.new_cdp_session(page)
    await session.send("Performance.enable")
    await session.send("Emulation.setCPUThrottlingRate", {"rate": THROTTLE})

    async def busy_s() -> float:
        metrics = (await session.send("Performance.getMetrics"))["metrics"]
        return float(next(each["value"] for each in metrics if each["name"] == "TaskDuration"))

    before_s = await busy_s()
    pictures, repaints, gap_ms = await page.evaluate(_WATCH, SECONDS)
    busy = 100 * (await busy_s() - before_s) / SECONDS
    return f"{pictures / SECONDS:.1f} | {repaints / SECONDS:.0f} | {gap_ms:.0f} | {busy:.0f} %"


async def _run(url: str, entity_id: str) -> None:
    views: dict[str, Json] = {
        "Rows": {"entity": entity_id},
        "House": {"image": "/local/house.svg", "paths": [{"entity": entity_id, "points": _ROWS}]},
    }
    async with connect(url) as client, chromium() as browser:
        await client.send("lovelace/dashboards/create", url_path=_DASHBOARD, title="Bench")
        config = {
            "views": [{"cards": [{"type": "custom:tm-leds-card"} | x]} for x in views.values()]
        }
        await client.send("lovelace/config/save", url_path=_DASHBOARD, config=config)
        for index, name in enumerate(views):
            page = await browser.new_page(
                viewport={"width": 412, "height": 900},
                device_scale_factor=2,
                service_workers="block",
            )
            await page.goto(f"{url}/{_DASHBOARD}/{index}")
            print(f"| {name} | {await _measure(page)} |", flush=True)
            await page.close()


if __name__ == "__main__":
    asyncio.run(_run(*sys.argv[1:]))
