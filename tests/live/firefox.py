"""A page in Debian's Firefox, driven by WebDriver BiDi. Playwright needs a build of its own."""

import asyncio
import base64
import io
import itertools
import json
import re
import subprocess
from contextlib import asynccontextmanager

import aiohttp
import numpy as np
from PIL import Image

from tests.harness import eventually

from .browser import TIMEOUT_S

# The box of the first match that can be seen, in any shadow root, once it is still and uncovered.
FIND = """async (selector, name) => {
  const within = (root) => [...root.querySelectorAll("*")].flatMap((element) =>
    element.shadowRoot ? [element, ...within(element.shadowRoot)] : [element]);
  const element = within(document).find((each) => each.matches(selector) && each.checkVisibility()
    && (!name || (each.ariaLabel ?? each.textContent).trim() === name));
  if (!element) return null;
  element.scrollIntoView({ block: "center" });
  const box = () => JSON.stringify(element.getBoundingClientRect());
  const before = box();
  await new Promise((resolve) => setTimeout(resolve, 100));
  const { x, y, width, height } = JSON.parse(before);
  // A shadow root is blind to what covers it from outside, such as the fading launch screen.
  const onTop = (each, root = each.getRootNode()) =>
    each.contains(root.elementFromPoint?.(x + width / 2, y + height / 2) ?? null)
    && (!root.host || onTop(root.host));
  return onTop(element) && before === box() ? { x, y, width, height } : null;
}"""


class Page:
    def __init__(self, socket):
        self._socket = socket
        self._ids = itertools.count()
        self._context = None
        self.errors = []

    async def start(self):
        await self._send("session.new", capabilities={})
        await self._send("session.subscribe", events=["log.entryAdded"])
        self._context = (await self._send("browsingContext.create", type="tab"))["context"]
        viewport = {"width": 1300, "height": 1000}
        await self._send("browsingContext.setViewport", context=self._context, viewport=viewport)

    async def goto(self, url):
        await self._send("browsingContext.navigate", context=self._context, url=url)

    async def box(self, selector, name=""):
        async def probe():
            answer = await self._send(
                "script.evaluate",
                expression=f"({FIND})(...{json.dumps([selector, name])}).then(JSON.stringify)",
                target={"context": self._context},
                awaitPromise=True,
                # Logging in leaves the page.
                may_fail=True,
            )
            return json.loads(answer.get("result", {}).get("value", "null"))

        return await eventually(probe, seconds=TIMEOUT_S, describe=lambda: (selector, name))

    async def drag(self, selector, *places, name=""):
        """Press, move and let go, at places in percent of an element."""
        box = await self.box(selector, name)
        first, *rest = [
            {
                "type": "pointerMove",
                "x": round(box["x"] + box["width"] * x / 100),
                "y": round(box["y"] + box["height"] * y / 100),
            }
            for x, y in places
        ]
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        mouse = {"type": "pointer", "id": "mouse", "actions": [first, down, *rest, up]}
        await self._send("input.performActions", context=self._context, actions=[mouse])

    async def click(self, name, selector="button"):
        await self.drag(selector, (50, 50), name=name)

    async def photograph(self, selector):
        """The screen's bytes over an element, by row and column."""
        box = await self.box(selector)
        clip = {"type": "box"} | {key: box[key] for key in ("x", "y", "width", "height")}
        shot = await self._send(
            "browsingContext.captureScreenshot", context=self._context, clip=clip
        )
        image = Image.open(io.BytesIO(base64.b64decode(shot["data"])))
        return np.asarray(image.convert("RGB")).astype(int)

    async def _send(self, method, *, may_fail=False, **params):
        number = next(self._ids)
        await self._socket.send_json({"id": number, "method": method, "params": params})
        while (message := await self._socket.receive_json(timeout=60)).get("id") != number:
            entry = message["params"]
            if entry.get("level") == "error" and "/tm_leds/" in json.dumps(entry):
                self.errors.append(entry)
        assert may_fail or message["type"] == "success", message
        return message.get("result", {})


@asynccontextmanager
async def firefox(profile):
    """Give a Page, and fail if the card's code logged an error."""
    process = await asyncio.create_subprocess_exec(
        *("firefox-esr", "--headless", "--profile", profile, "--remote-debugging-port", "0"),
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    )
    try:
        output = ""
        while not (address := re.search(r"ws://\S+", output)):
            line = await process.stderr.readline()
            assert line, output
            output += line.decode()
        async with (
            aiohttp.ClientSession() as session,
            session.ws_connect(f"{address[0]}/session", max_msg_size=0) as socket,
        ):
            page = Page(socket)
            await page.start()
            yield page
            assert page.errors == [], page.errors
    finally:
        process.terminate()
        await process.communicate()
