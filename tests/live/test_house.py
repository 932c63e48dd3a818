"""Lights on a photo, and tracing them in the editor."""

import numpy as np
from PIL import Image
from playwright.async_api import expect

from tests.harness import eventually
from tools.demo_browser import firefox

from .browser import DASHBOARD, Card, photograph, visit

STAIRS, FACADE = "light.house_stairs", "light.house_facade"
RED, GREEN, BLUE, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)
HOUSE = {
    "image": "/local/house.svg",
    "paths": [
        {"entity": STAIRS, "points": [[10, 10], [50, 10]]},
        {"entity": STAIRS, "points": [[90, 10], [90, 90]]},
        {"entity": FACADE, "points": [[80, 95], [10, 95]]},
    ],
}


async def looks(card, colours):
    """Wait until these places on the photo, in percent, have these colours on the screen."""
    seen = {}

    async def probe():
        screen = await photograph(card.root.locator(".photo"))
        height, width, _ = screen.shape
        seen.update({(x, y): screen[height * y // 100, width * x // 100] for x, y in colours})
        return all(abs(seen[place] - colour).max() < 70 for place, colour in colours.items())

    await eventually(probe, describe=lambda: seen)


async def place(photo, x, y):
    await photo.scroll_into_view_if_needed()
    box = await photo.bounding_box()
    return box["x"] + box["width"] * x / 100, box["y"] + box["height"] * y / 100


async def edit(page):
    await page.get_by_role("button", name="Edit dashboard").click()
    await page.locator("hui-card-edit-mode").first.click()
    return page.locator("tm-leds-card-editor")


async def save(client, page):
    await page.locator("hui-dialog-edit-card").get_by_role("button", name="Save").click()
    await expect(page.locator("tm-leds-card-editor")).to_be_hidden()
    config = await client.send("lovelace/config", url_path=DASHBOARD)
    return config["views"][0]["sections"][0]["cards"][0]


async def test_pixels_lie_along_their_paths_and_an_effect_runs_across(client, visitor, wires):
    card = Card(await visitor.dashboard(HOUSE))
    await client.call("tm_leds.progress", STAIRS, percent=50, color="red", background="blue")
    await card.button("Facade").click()
    await card.button("Green").click()
    await looks(
        card, {(12, 10): RED, (48, 10): RED, (70, 10): (0, 0, 0), (90, 14): BLUE, (40, 95): GREEN}
    )

    await card.button("All").click()
    await card.choose("Blend")
    await card.button("Colours").click()
    await card.button("Candy Cane").click()
    stairs = await wires["stairs"].until(lambda s: s.pixels[0][2] == 0 and s.pixels[99][2] > 0)
    facade = await wires["facade"].until(lambda s: 0 < s.pixels[0][2] < s.pixels[149][2] / 2)
    whiteness = [end[2] / end[0] for end in (stairs.pixels[99], facade.pixels[0])]
    assert abs(whiteness[0] - whiteness[1]) < 0.03

    await card.root.get_by_role("switch").click()
    await wires["stairs"].shows((0, 0, 0))
    await wires["facade"].shows((0, 0, 0))


async def test_house_says_what_is_missing_and_goes_on_with_the_rest(visitor, wires):
    gone = {"entity": "light.gone", "points": [[0, 0], [9, 9]]}
    page = await visitor.dashboard(
        HOUSE | {"paths": [gone, *HOUSE["paths"]]},
        HOUSE | {"image": "media-source://image_upload/none"},
        {"image": HOUSE["image"], "entity": STAIRS},
    )
    for index, reason in enumerate(["no entity light.gone", "did not load", "Trace where"]):
        await expect(Card(page, index).notice).to_contain_text(reason)
    await Card(page).choose("Pattern")
    await wires["stairs"].until(lambda state: len(state.lit) == 100)


async def test_photo_is_uploaded_and_traced_by_mouse_touch_and_keys(client, visitor, tmp_path):
    Image.new("RGB", (400, 200), "navy").save(tmp_path / "photo.png")
    page = await visitor.dashboard({"entity": STAIRS}, width=1300, has_touch=True)
    editor = await edit(page)
    await editor.locator("input[type=file]").set_input_files(tmp_path / "photo.png")
    photo = editor.locator(".photo:not(.missing)")

    def button(name):
        return editor.get_by_role("button", name=name, exact=True)

    await expect(photo).to_be_visible()
    await page.mouse.click(*await place(photo, 10, 20))
    await page.touchscreen.tap(*await place(photo, 50, 20))
    await expect(button("Point 2")).to_be_visible()
    await page.mouse.move(*await place(photo, 10, 20))
    await page.mouse.down()
    await page.mouse.move(*await place(photo, 10, 40))
    await page.mouse.up()
    await Card(page).swipe(await place(photo, 50, 20), await place(photo, 70, 40))

    await button("Add a path").press("Enter")
    await photo.focus()
    await Card(page).press("Enter", "Shift+ArrowDown", "Space", "Shift+ArrowRight", "Enter")
    await button("Point 2").press("Delete")
    await button("Point 1").press("ArrowLeft")
    for name in ("Reverse", "Move forward", "Delete path", "Undo"):
        await button(name).click()

    config = await save(client, page)
    assert config["image"].startswith("media-source://image_upload/")
    keyed, pointed = config["paths"]
    assert keyed["points"] == [[55, 55], [49.5, 50]]
    assert keyed["entity"] != pointed["entity"] == STAIRS
    assert np.allclose(pointed["points"], [[10, 40], [70, 40]], atol=1)
    await client.call("light.turn_on", STAIRS, rgb_color=GREEN, transition=0)
    await looks(Card(page), {(40, 40): GREEN, (40, 80): (0, 0, 64)})


async def test_main_paths_work_in_firefox(demo, client, wires):
    async with visit(client, demo.server.url, firefox) as visitor:
        page = await visitor.dashboard(HOUSE, {"entity": STAIRS}, height=1400)
        house, card = Card(page), Card(page, 1)
        await house.button("Green").click()
        await card.shows([GREEN] * 100)
        await looks(house, {(30, 10): GREEN, (40, 95): GREEN})

        await card.choose("Pattern")
        await card.button("Colours").click()
        await card.button("Candy Cane").click()
        await card.button("Settings").click()
        await card.field("Size").press("ArrowRight")
        await card.shows(stripes := [RED, RED, WHITE, WHITE] * 25)
        await card.button("Paint").click()
        await card.drag(0, 7)
        await wires["stairs"].shows([RED] * 8 + stripes[8:])
        await card.button("Undo").click()
        await wires["stairs"].shows(stripes)

        photo = (await edit(page)).locator(".photo:not(.missing)")
        await page.mouse.click(*await place(photo, 60, 50))
        points = (await save(client, page))["paths"][0]["points"]
        assert np.allclose(points, [[10, 10], [50, 10], [60, 50]], atol=1)
