"""Playlists in the card, and looks to and from a file."""

import json

from playwright.async_api import expect

from .browser import PHONE
from .test_looks import BLUE, GREEN, RED, STAIRS


async def test_playlist_is_made_reordered_played_and_skipped(client, visitor, wires):
    for name, colour in (("Grass", GREEN), ("Sea", BLUE)):
        await client.call("light.turn_on", STAIRS, rgb_color=colour, transition=0)
        await client.call("tm_leds.save_look", STAIRS, name=name)
    card, stairs = await visitor.card(STAIRS, **PHONE), wires["stairs"]
    name = "<b>Favourites</b>"
    await card.button("Look").tap()
    await card.button("New playlist").tap()
    await card.field("Name of the playlist").fill("sea")
    await expect(card.root.get_by_text("There is already a look called Sea.")).to_be_visible()
    await card.field("Name of the playlist").fill(name)
    choice = card.root.get_by_role("combobox", name="Look to add")
    await choice.focus()
    await card.press("ArrowDown", "S", "e", "Tab", "Enter")
    await expect(card.root.locator(".turns .name")).to_have_text(["Sea"])
    await card.field("Seconds for Sea").fill("0")
    for look in ("Fire", "Grass", "Rainbow"):
        await choice.select_option(look)
        await card.button("Add it to the playlist").tap()
    await card.button("Remove Fire").tap()
    await card.button("Move Grass up").tap()
    await card.field("Fade in seconds").fill("0")
    await card.button("Save").tap()

    await card.button(name).tap()
    await stairs.shows(GREEN)
    await card.button("Next look").tap()
    await stairs.shows(BLUE)
    await expect(card.root.locator("header")).to_contain_text(f"Sea · {name}")
    for button, colour in [("Previous look", GREEN), ("Undo", BLUE), ("Undo", GREEN)]:
        await card.button(button).tap()
        await stairs.shows(colour)

    await card.button(f"Change {name}").tap()
    await card.button("Remove Grass").tap()
    await card.field("Name of the playlist").fill("Two")
    await card.button("Save").tap()
    await stairs.shows(BLUE)
    await expect(card.root.locator("header")).to_contain_text("Sea · Two")
    for button in ("Change Two", "Delete", "Really delete"):
        await card.button(button).tap()
    await expect(card.button("Next look")).to_be_hidden()
    assert await card.root.locator("b").count() == 0


async def test_looks_are_downloaded_and_files_imported(visitor, wires, tmp_path):
    card = await visitor.card(STAIRS)
    await card.button("Look").click()
    async with card.page.expect_download() as download:
        await card.button("Download the looks").click()
    await (await download.value).save_as(own := tmp_path / "own.json")
    presets = {
        "1": {"n": "<i>Glow</i>", "seg": [{"start": 0, "stop": 30, "fx": 0, "col": [RED]}]},
        "2": {"n": "Night", "on": False},
    }
    (wled := tmp_path / "wled_presets.json").write_text(json.dumps(presets), "utf-8-sig")
    (other := tmp_path / "other.json").write_text("[1, 2")

    async def pick(path):
        async with card.page.expect_file_chooser() as chooser:
            await card.button("Import looks, or WLED's presets").click()
        await (await chooser.value).set_files(path)

    await pick(own)
    await expect(card.root.get_by_text("Imported: 0. Skipped: 4.")).to_be_visible()
    await pick(other)
    await expect(card.notice).to_contain_text("JSON")
    await pick(wled)
    await card.root.get_by_text("Imported: 1. Skipped: 1.").click()
    await expect(card.root.get_by_text("Night: It switches the lights off.")).to_be_visible()
    await card.button("<i>Glow</i>").click()
    await wires["stairs"].shows(RED)
