"""Lights on a photo, and tracing them in the editor."""

import asyncio
import shutil

import numpy as np
from PIL import Image
from playwright.async_api import expect

from tests.harness import eventually

from .browser import DASHBOARD, Card, photograph, save_dashboard
from .conftest import GUEST
from .firefox import firefox

STAIRS, FACADE = "light.house_stairs", "light.house_facade"
RED, GREEN, BLUE, DARK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
# Until the card has loaded, a placeholder stands there, whose editor is YAML.
EDITABLE = "hui-card-edit-mode:has(tm-leds-card)"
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
        for (x, y), colour in colours.items():
            # A place may fall between two dots.
            column = width * x // 100
            near = screen[height * y // 100, column - 4 : column + 5]
            seen[x, y] = min(near, key=lambda each: abs(each - colour).max())
        return all(abs(seen[place] - colour).max() < 70 for place, colour in colours.items())

    await eventually(probe, describe=lambda: seen)


async def place(photo, x, y):
    await photo.scroll_into_view_if_needed()
    box = await photo.bounding_box()
    return box["x"] + box["width"] * x / 100, box["y"] + box["height"] * y / 100


async def edit(page):
    await page.get_by_role("button", name="Edit dashboard").click()
    await page.locator(EDITABLE).first.click()
    return page.locator("tm-leds-card-editor")


async def save(client, page):
    await page.locator("hui-dialog-edit-card").get_by_role("button", name="Save").click()
    await expect(page.locator("tm-leds-card-editor")).to_be_hidden()
    return await saved_card(client)


async def saved_card(client):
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
    facade = await wires["facade"].until(lambda s: 0 < s.pixels[0][2] < s.pixels[149][2])
    # The blend goes on where it left off. A TM512BCE applies its gamma itself.
    (red, _, blue), (next_red, _, next_blue) = stairs.pixels[99], facade.pixels[0]
    assert abs((blue / red) ** (1 / 2.8) - next_blue / next_red) < 0.02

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

    await button("Set the centre").click()
    await page.mouse.click(*await place(photo, 30, 80))

    config = await save(client, page)
    assert np.allclose(config["center"], [30, 80], atol=1)
    assert config["image"].startswith("media-source://image_upload/")
    keyed, pointed = config["paths"]
    assert keyed["points"] == [[55, 55], [49.5, 50]]
    assert keyed["entity"] != pointed["entity"] == STAIRS
    assert np.allclose(pointed["points"], [[10, 40], [70, 40]], atol=1)
    await client.call("light.turn_on", STAIRS, rgb_color=GREEN, transition=0)
    await looks(Card(page), {(40, 40): GREEN, (40, 80): (0, 0, 64)})


async def test_a_path_is_closed_by_its_first_point_on_a_photo_that_stays_put(client, visitor):
    page = await visitor.dashboard({"image": HOUSE["image"], "entity": STAIRS}, width=1300)
    editor = await edit(page)
    photo = editor.locator(".photo:not(.missing)")
    await photo.click(trial=True)
    before = await photo.bounding_box()
    for number, corner in enumerate([(20, 20), (60, 20), (60, 70)], 1):
        await page.mouse.click(*await place(photo, *corner))
        await expect(editor.get_by_role("button", name=f"Point {number}")).to_be_visible()
        assert await photo.bounding_box() == before
    await editor.get_by_role("button", name="Point 1").click()
    await editor.get_by_role("button", name="Add a path").click()

    closed, empty = (await save(client, page))["paths"]
    assert np.allclose(closed["points"], [(20, 20), (60, 20), (60, 70), (20, 20)], atol=1)
    assert empty["points"] == []
    await expect(Card(page).root.locator("header")).to_contain_text("Stairs")
    await expect(Card(page).button("All")).to_be_hidden()


async def test_a_photo_that_did_not_load_is_tried_again(demo, visitor):
    late = demo.server.folder / "www/late.svg"
    card = Card(await visitor.dashboard(HOUSE | {"image": f"/local/{late.name}"}))
    await expect(card.notice).to_contain_text("is being tried again")
    await asyncio.to_thread(shutil.copy, late.with_name("house.svg"), late)
    await expect(card.root.locator(".photo:not(.missing)")).to_be_visible()
    await expect(card.notice).to_be_hidden()
    visitor.complaints[:] = [each for each in visitor.complaints if late.name not in each]


async def test_main_paths_work_in_firefox(demo, client, wires, tmp_path):
    stairs, url = wires["stairs"], f"{demo.server.url}/{DASHBOARD}/0"

    async def shows(selector, colour):
        return (abs(await page.photograph(selector) - colour) < 40).all(axis=2).sum() > 200

    async with firefox(tmp_path) as page:
        await save_dashboard(client, {"entity": STAIRS, "columns": 20}, HOUSE)
        await page.goto(url)
        await page.box(".picture")
        await page.box(".photo:not(.missing)")
        # Logging in left the first page while it was loading the card, which Firefox logs.
        page.errors.clear()
        await page.click("Green")
        await stairs.shows(GREEN)
        await eventually(lambda: shows(".picture", GREEN))
        await eventually(lambda: shows(".photo", GREEN))

        await page.click("Look")
        for name in ("Pattern", "Colours", "Kwanzaa", "Settings"):
            await page.click(name)
        await stairs.shows(([RED, DARK, GREEN] * 34)[:100])
        await page.drag("input", (5, 50), (50, 50), name="Size")
        await stairs.until(lambda state: state.pixels[:15] == [RED] * 15)
        await page.click("Paint")
        await page.click("Blue")
        await page.drag(".layers", (2, 10), (38, 10))
        await stairs.until(lambda state: state.pixels.count(BLUE) == 8)
        await page.click("Undo")
        await stairs.until(lambda state: state.pixels[:15] == [RED] * 15)

        await save_dashboard(client, HOUSE)
        await page.goto(f"{url}?edit=1")
        await page.click("", EDITABLE)
        await page.drag(".tracer .photo:not(.missing)", (60, 50))
        await page.box("button", "Point 3")
        await page.drag(".tracer .photo", (10, 10), (20, 30))
        await page.click("Save", "ha-button")

        async def is_saved():
            points = (await saved_card(client))["paths"][0]["points"]
            return len(points) == 3 and np.allclose(points, [[20, 30], [50, 10], [60, 50]], atol=1)

        await eventually(is_saved)


async def test_one_button_makes_a_light_whose_effects_know_the_photo(client, visitor, wires):
    card = Card(await visitor.dashboard(HOUSE | {"name": "Front <b>"}))
    await card.button("Make one light").click()
    await client.wait_for_state("light.front_b", "off")
    await expect(card.button("Make one light")).to_be_hidden()
    await client.call(
        "tm_leds.play", "light.front_b", effect="Pattern", colors=[RED, BLUE], size=60
    )
    await card.button("Look").click()
    await card.button("Settings").click()
    await card.root.get_by_role("combobox", name="Direction").select_option(label="To the right")
    await looks(card, {(12, 10): RED, (12, 95): RED, (78, 95): BLUE, (90, 50): BLUE})
    await card.field("Reverse").check()
    await looks(card, {(12, 10): BLUE, (12, 95): BLUE, (78, 95): RED, (90, 50): RED})

    # The same light follows a path that was deleted since.
    card = Card(
        await visitor.dashboard({**HOUSE, "name": "Front <b>", "paths": HOUSE["paths"][:2]})
    )
    await card.button("Update Front <b> from the photo").click()
    await expect(card.root.get_by_role("button", name="from the photo")).to_be_hidden()

    async def has_one_member():
        return (await client.states())["light.front_b"]["attributes"]["group_entities"] == [STAIRS]

    await eventually(has_one_member)


async def test_only_an_administrator_is_offered_the_button(visitor):
    card = Card(await visitor.dashboard(HOUSE, credentials=GUEST))
    await expect(card.root.locator(".photo:not(.missing)")).to_be_visible()
    await expect(card.button("Look")).to_be_visible()
    await expect(card.button("Make one light")).to_be_hidden()


async def test_a_combined_light_is_drawn_and_painted_as_one_string(client, visitor, wires):
    data = {"name": "Pair", "lights": ["light.garage", STAIRS], "reversed": STAIRS}
    await client.send("call_service", domain="tm_leds", service="combine", service_data=data)
    card = await visitor.card("light.pair", {"columns": 30})
    await card.button("Paint").click()
    await card.drag(23, 26)
    await wires["eaves"].until(lambda state: state.lit == [125, 126])
    await wires["stairs"].until(lambda state: state.lit == [98, 99])
    await card.shows([(255 * (23 <= dot <= 26), 0, 0) for dot in range(125)])
    await card.button("Undo").click()
    await wires["stairs"].until(lambda state: not state.lit)
