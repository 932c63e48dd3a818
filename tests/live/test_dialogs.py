"""Home Assistant's own dialogs, gone through in the browser."""

import re

import yaml
from playwright.async_api import expect

from tests.harness import eventually
from tools.firmware import ROOT, free_port

from .browser import DASHBOARD, Card, module
from .conftest import SHED


async def open_picker(visitor):
    page = await visitor.dashboard({"type": "heading", "heading": "Lights"}, width=1300)
    await page.get_by_role("button", name="Edit dashboard").click()
    await page.get_by_role("button", name="Add card").first.click()
    return page, page.locator("hui-dialog-create-card")


async def test_card_is_in_the_picker_and_has_a_visual_editor(client, visitor):
    page, picker = await open_picker(visitor)
    await picker.get_by_role("tab", name="By card").click()
    entry = picker.locator(".card", has_text="TM LEDs").first
    await entry.scroll_into_view_if_needed()
    await expect(entry.locator("tm-leds-card .picture")).to_be_visible()
    await entry.click()

    editor = page.locator("hui-dialog-edit-card")
    preview = editor.locator("tm-leds-card")
    await editor.get_by_role("button", name="String or zone").click()
    await page.locator("ha-picker-combo-box").get_by_text("Stairs", exact=True).click()
    await expect(page.locator("ha-picker-combo-box")).to_be_hidden()
    await expect(preview.locator("header")).to_contain_text("Stairs")
    await editor.get_by_role("textbox", name="Name").fill("Steps")
    await expect(preview.locator("header")).to_contain_text("Steps")
    await editor.get_by_role("spinbutton", name="Pixels in a row").fill("10")
    await editor.get_by_role("switch", name="Show painting").press("Space")
    await expect(preview.get_by_role("button", name="Paint")).to_be_hidden()
    await editor.get_by_role("button", name="Save").click()
    await expect(preview).to_be_hidden()

    config = await client.send("lovelace/config", url_path=DASHBOARD)
    assert config["views"][0]["sections"][0]["cards"][1] == {
        "type": "custom:tm-leds-card",
        "entity": "light.house_stairs",
        "name": "Steps",
        "columns": 10,
        "show_paint": False,
    }
    assert len(await Card(page).dots()) == 100


async def test_card_is_suggested_for_a_zone(visitor):
    _, picker = await open_picker(visitor)
    await picker.get_by_placeholder("Search entities").last.fill("Porch")
    await picker.get_by_text("Porch", exact=True).first.click()
    await expect(picker.locator("tm-leds-card header")).to_contain_text("Porch")


async def test_device_and_zone_are_set_up_in_the_browser(client, visitor, run_firmware):
    rig = run_firmware(SHED)
    page = await visitor.page("config/integrations/dashboard/add?domain=tm_leds")
    await page.get_by_role("button", name="OK", exact=True).click()
    dialog = page.locator("dialog-data-entry-flow")
    await dialog.get_by_role("textbox", name="Host").fill(" 127.0.0.1 ")
    await dialog.get_by_role("spinbutton", name="Port").fill(str(free_port()))
    await dialog.get_by_role("button", name="Submit").click()
    await expect(dialog.get_by_text("Nothing answers as an ESPHome device")).to_be_visible()
    await dialog.get_by_role("spinbutton", name="Port").fill(str(rig.device.port))
    await dialog.get_by_role("button", name="Submit").click()
    await dialog.get_by_role("button", name=re.compile("finish", re.IGNORECASE)).click()
    await client.wait_for_state("light.shed_mono", "off")

    page = await visitor.page("config/integrations/integration/tm_leds")
    dialog = page.locator("dialog-data-entry-flow")
    await page.get_by_role("button", name="Add zone").click()
    await page.locator("dialog-pick-config-entry").get_by_role("button", name="Shed").click()
    await dialog.get_by_role("textbox", name="Name").fill("Shelf")
    await dialog.get_by_role("radio", name="Mono").click()
    await dialog.get_by_role("spinbutton", name="First pixel").fill("10")
    await dialog.get_by_role("spinbutton", name="Last pixel").fill("12")
    await dialog.get_by_role("button", name="Submit").click()
    await expect(dialog.get_by_text("the last pixel of Mono is 11")).to_be_visible()
    await dialog.get_by_role("spinbutton", name="Last pixel").fill("11")
    await dialog.get_by_role("button", name="Submit").click()

    await client.wait_for_state("light.shelf", "off")
    await client.call("light.turn_on", "light.shelf")
    await rig["mono"].until(lambda state: state.lit == [10, 11])


async def test_an_overlap_is_named_beside_its_field_on_a_laptop(visitor):
    page = await visitor.page("config/integrations/integration/tm_leds", width=1366, height=650)
    dialog = page.locator("dialog-data-entry-flow")
    await page.get_by_role("button", name="Add zone").click()
    await dialog.get_by_role("textbox", name="Name").fill("Bay")
    await dialog.get_by_role("radio", name="Eaves").click()
    await dialog.get_by_role("spinbutton", name="Last pixel").fill("12")
    await dialog.get_by_role("button", name="Submit").click()
    await expect(dialog.locator("ha-alert", has_text="Porch")).to_be_in_viewport()


async def test_manual_lists_every_option_and_its_examples_work(visitor):
    manual = (ROOT / "docs/card.md").read_text()
    examples = [yaml.safe_load(text) for text in re.findall(r"```yaml\n(.*?)```", manual, re.S)]
    page = await visitor.dashboard(*examples)
    await expect(Card(page).picture).to_be_visible()
    options = await page.evaluate(
        "async url => Object.keys((await import(url)).DEFAULTS)", await module(page, "config.js")
    )
    assert re.findall(r"^\| `(\w+)` \|", manual, re.MULTILINE) == options

    for index, example in enumerate(examples):
        assert example.keys() <= {"type", *options}
        card = Card(page, index)
        await card.root.scroll_into_view_if_needed()
        await expect(card.root.locator("canvas.pixels")).to_be_visible()
        await expect(card.notice).to_be_hidden()
        await expect(card.field("Brightness")).to_have_count(
            int(example.get("show_controls", True))
        )
        await expect(card.root.get_by_role("meter")).to_have_count(
            int(example.get("show_power", "image" not in example))
        )


async def test_bad_option_is_refused_with_its_name(visitor):
    card = await visitor.card("light.house_stairs")
    await expect(card.picture).to_be_visible()
    attempt = """(card, config) => {
      try {
        card.setConfig({ entity: "light.house_stairs", ...config });
      } catch (error) {
        return error.message;
      }
    }"""
    for key, value in [
        ("entity", ["light.a", "light.b"]),
        ("name", {"a": 1}),
        ("columns", 0),
        ("columns", 2.5),
        ("show_power", "no"),
        ("zigzag", 1),
        ("image", 5),
        ("image_brightness", 0),
        ("paths", "roof"),
    ]:
        assert (await card.root.evaluate(attempt, {key: value})).startswith(f"{key} must be")
    paths = [{"entity": "light.house_stairs", "points": [[0, 0], [120, 5]]}]
    assert "paths[0].points must be pairs" in await card.root.evaluate(attempt, {"paths": paths})
    assert len(await card.dots()) == 100


async def test_colours_are_picked_in_an_actions_form(client, visitor, wires):
    for name, action, picks, more in [
        ("Show gradient", "gradient", ["Color 1", "Color 2"], {}),
        ("Set pixels", "set_pixels", ["Color 1"], {}),
        ("Play effect", "play", ["Color 1"], {"effect": "Pattern"}),
    ]:
        page = await visitor.page("config/tools/action")
        form = page.locator("ha-service-control")
        await page.locator("ha-service-picker").click()
        await page.locator("ha-picker-combo-box").get_by_role("textbox").fill(f"tm_leds.{action}")
        await page.locator("ha-picker-combo-box").get_by_text(name, exact=True).first.click()
        await expect(page.locator("ha-picker-combo-box")).to_be_hidden()
        for pick in picks:
            row = form.locator("ha-settings-row", has_text=pick).first
            await row.locator("ha-checkbox").click()
            await row.locator("input[type=color]").fill("#00ff00")

        async def filled_in(form=form, picks=picks):
            data = await form.evaluate("control => control.value.data") or {}
            return list(data.values()).count([0, 255, 0]) == len(picks) and data

        data = await eventually(filled_in)
        await expect(form.locator("ha-yaml-editor")).to_have_count(0)
        await client.call("light.turn_off", "light.house_stairs", transition=0)
        await wires["stairs"].shows((0, 0, 0))
        await client.call(f"tm_leds.{action}", "light.house_stairs", **data, **more)
        await wires["stairs"].until(lambda state: state.pixels[0] == (0, 255, 0))
        await page.close()


async def test_a_new_holiday_offers_the_saved_looks_and_has_none_chosen(visitor):
    page = await visitor.page("config/blueprint/dashboard")
    await page.get_by_text("TM LEDs: holiday looks").click()
    await page.locator("ha-selector-object").get_by_role("button", name="Add").click()
    dialog = page.locator("dialog-form")
    await expect(dialog.get_by_text("First evening")).to_be_visible()
    await expect(dialog.get_by_text("Aurora")).to_have_count(0)
    await dialog.get_by_role("button", name="Saved looks or playlists").click()
    for name in ("Candy Stripes", "December"):
        await expect(page.locator("ha-picker-combo-box").get_by_text(name)).to_be_visible()
