"""A dashboard in Chromium, and a card on it as someone looking at the screen finds it."""

import io
import json
import re
from contextlib import asynccontextmanager

import numpy as np
from PIL import Image
from playwright.async_api import expect

from tests.harness import eventually
from tools.demo_browser import chromium
from tools.demo_client import log_in

TIMEOUT_S = 60
DASHBOARD = "under-test"
PHONE = {"width": 360, "height": 740, "has_touch": True, "is_mobile": True}
SPACER = {"type": "markdown", "content": "text\n\n" * 100 + "The end"}
expect.set_options(timeout=TIMEOUT_S * 1000)

# Finds the dots by their shape, so that the tests know nothing of the card's layout.
FIND_DOTS = """canvas => {
  const { width, height } = canvas;
  const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
  const image = data.slice();
  const scale = canvas.getBoundingClientRect().width / width;
  const dots = [];
  for (let seed = 0; seed < width * height; seed++) {
    const [xs, ys, open] = [[], [], [seed]];
    while (open.length) {
      const at = open.pop();
      if (data[4 * at + 3] !== 255) continue;
      data[4 * at + 3] = 0;
      xs.push(at % width);
      ys.push(Math.floor(at / width));
      open.push(at - 1, at + 1, at - width, at + width);
    }
    const extent = (values) => Math.max(...values) - Math.min(...values) + 1;
    const [wide, tall] = xs.length ? [extent(xs), extent(ys)] : [0, 0];
    if (tall < 5 || Math.abs(wide - tall) > 2) continue;
    const [x, y] = [Math.min(...xs) + (wide >> 1), Math.min(...ys) + (tall >> 1)];
    const at = 4 * (y * width + x);
    dots.push([x * scale, y * scale, wide * scale, ...image.slice(at, at + 3)]);
  }
  return dots.sort((a, b) => (Math.abs(a[1] - b[1]) > a[2] / 2 ? a[1] - b[1] : a[0] - b[0]));
}"""


def on_screen(light):
    """The sRGB bytes that give amounts of light from 0 to 1, with dim pixels raised to be seen."""
    light = np.asarray(light)
    srgb = 255 * np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    peak = srgb.max(axis=-1, keepdims=True)
    return srgb / np.maximum(peak, 1e-9) * np.interp(peak, [0, 150, 255], [96, 150, 255])


async def photograph(element):
    """The screen's bytes over an element, by row and column."""
    image = Image.open(io.BytesIO(await element.screenshot()))
    return np.asarray(image.convert("RGB")).astype(int)


async def reconnect(page):
    """Drop the page's connection, and wait until it has made another."""
    await page.evaluate("""async () => {
      const { conn } = await window.hassConnection;
      await new Promise((resolve) => {
        conn.addEventListener("ready", resolve);
        conn.socket.close();
      });
    }""")


async def module(page, name):
    """The address of one of the card's files."""
    main = re.search(r"/tm_leds/\w+/(?=main\.js)", await page.content())
    return main[0] + name


class Card:
    def __init__(self, page, index=0):
        self.page = page
        self.root = page.locator("tm-leds-card").nth(index)
        self.picture = self.root.locator(".picture")
        self.notice = self.root.get_by_role("alert")
        self._canvas = self.root.locator("canvas.pixels")

    def button(self, name):
        return self.root.get_by_role("button", name=name, exact=True)

    def field(self, label):
        return self.root.get_by_label(label, exact=True).filter(visible=True)

    async def dots(self):
        """A row for each dot, in reading order: x, y, diameter, red, green and blue."""

        async def probe():
            return await self._canvas.evaluate(FIND_DOTS)

        await expect(self.picture).to_be_visible()
        return np.array(await eventually(probe, seconds=TIMEOUT_S))

    async def points(self, *pixels):
        """Where these pixels are on the page."""
        dots = (await self.dots()).tolist()
        await self.picture.scroll_into_view_if_needed()
        box = await self._canvas.bounding_box()
        return [(box["x"] + dots[pixel][0], box["y"] + dots[pixel][1]) for pixel in pixels]

    async def shows(self, colours):
        """Wait for a dot of each of these screen colours. A dimmed current is rounded, hence 2."""
        seen = None

        async def probe():
            nonlocal seen
            seen = (await self.dots())[:, 3:]
            return seen.shape == np.shape(colours) and (abs(seen - colours) <= 2).all()

        await eventually(probe, seconds=TIMEOUT_S, describe=lambda: f"{seen} is not {colours}")

    async def choose(self, effect):
        await self.button("Look").click()
        await self.button(effect).click()

    async def drag(self, first, last):
        """One jump of the mouse, which leaves the card to fill in the pixels between."""
        start, end = await self.points(first, last)
        await self.page.mouse.move(*start)
        await self.page.mouse.down()
        await self.page.mouse.move(*end)
        await self.page.mouse.up()

    async def swipe(self, start, end):
        session = await self.page.context.new_cdp_session(self.page)
        path = [[{"x": x, "y": y}] for x, y in np.linspace(start, end, 6).tolist()]
        kinds = ["touchStart", *["touchMove"] * 5, "touchEnd"]
        for kind, points in zip(kinds, [*path, []], strict=True):
            await session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    async def double_tap(self, button):
        await button.scroll_into_view_if_needed()
        box = await button.bounding_box()
        await self.page.mouse.dblclick(box["x"] + box["width"] - 12, box["y"] + box["height"] / 2)

    async def press(self, *keys):
        for key in keys:
            await self.page.keyboard.press(key)


async def save_dashboard(client, *cards):
    """A card with no `type` is ours."""
    known = await client.send("lovelace/dashboards/list")
    if DASHBOARD not in {dashboard["url_path"] for dashboard in known}:
        await client.send("lovelace/dashboards/create", url_path=DASHBOARD, title="Test")
    cards = [{"type": "custom:tm-leds-card"} | card for card in cards]
    view = {"type": "sections", "sections": [{"type": "grid", "cards": cards}]}
    await client.send("lovelace/config/save", url_path=DASHBOARD, config={"views": [view]})


class Visitor:
    """Opens pages, and collects their errors and what they ask of other hosts."""

    def __init__(self, browser, client, url):
        self._browser = browser
        self._client = client
        self._url = url
        self.complaints = []

    async def page(self, path="", *, credentials=None, width=1100, height=1000, **options):
        context = await self._browser.new_context(
            viewport={"width": width, "height": height},
            device_scale_factor=2,
            **{"service_workers": "block"} | options,
        )
        await context.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), self._on_other_host)
        context.set_default_timeout(TIMEOUT_S * 1000)
        if credentials:
            tokens = await log_in(self._url, credentials)
            tokens |= {"hassUrl": self._url, "clientId": f"{self._url}/", "expires": 2**50}
            await context.add_init_script(f"localStorage.hassTokens = `{json.dumps(tokens)}`")
        page = await context.new_page()
        page.on("console", self._on_console)
        page.on("pageerror", lambda error: self.complaints.append(f"{error}\n{error.stack}"))
        await page.goto(f"{self._url}/{path}")
        return page

    async def dashboard(self, *cards, **options):
        """Open a view of these cards."""
        await save_dashboard(self._client, *cards)
        return await self.page(f"{DASHBOARD}/0", **options)

    async def card(self, entity, config=None, **options):
        return Card(await self.dashboard({"entity": entity} | (config or {}), **options))

    def _on_console(self, message):
        # Offline, Home Assistant has no icons for other integrations.
        url = message.location["url"]
        if message.type == "error" and ("/api/brands/" not in url or "tm_leds" in url):
            self.complaints.append(f"{message.text} at {url}")

    async def _on_other_host(self, route):
        # The card picker's samples of Home Assistant's own cards have pictures from its site.
        if "/stub_config/" not in route.request.url:
            self.complaints.append(f"requested {route.request.url}")
        await route.fulfill(status=204)


@asynccontextmanager
async def visit(client, url):
    """Give a Visitor, and fail if a page logged an error or asked another host for anything."""
    async with chromium() as browser:
        yield (visitor := Visitor(browser, client, url))
        assert visitor.complaints == []
