"""Nothing that a user made is lost by one tap, and scrolling changes no light."""

from playwright.async_api import expect

from tests.harness import eventually

from .browser import PHONE, SPACER, Card
from .test_house import FACADE, HOUSE
from .test_looks import BLUE, DARK, GREEN, RED, STAIRS, repeated

BANDS = {"effect": "Pattern", "colors": [BLUE, GREEN], "size": 2}
SHOWN = repeated(BLUE, BLUE, GREEN, GREEN)


async def attributes(client, light=STAIRS):
    return (await client.states())[light]["attributes"]


async def test_undo_brings_back_what_was_there_before_any_change(client, visitor, wires):
    await client.call("tm_leds.set_pixels", STAIRS, colors=(flag := repeated(GREEN, DARK)))
    await client.call("tm_leds.save_look", STAIRS, name="Flag")
    await client.call("tm_leds.play", STAIRS, **BANDS)
    card, stairs = await visitor.card(STAIRS), wires["stairs"]
    undo, switch = card.button("Undo"), card.root.get_by_role("switch")

    await card.choose("Pattern")
    await expect(undo).to_be_disabled()
    for change in (card.button("Rainbow").click, lambda: card.field("Brightness").fill("40")):
        await change()
        await stairs.until(lambda state: state.pixels != SHOWN)
        await undo.click()
        await stairs.shows(SHOWN)

    # A light that is off keeps the look that it would show next.
    await client.call("light.turn_off", STAIRS, transition=0)
    await card.button("Paint").click()
    await card.drag(0, 0)
    await stairs.until(lambda state: state.lit == [0])
    await undo.click()
    await expect(switch).not_to_be_checked()
    await switch.click()
    await stairs.shows(SHOWN)

    await card.drag(0, 1)
    await card.drag(4, 5)
    await stairs.shows(painted := [RED, RED, GREEN, GREEN, RED, RED, *SHOWN[6:]])
    await card.button("Light").click()
    await card.button("Flag").click()
    await stairs.shows(flag)
    await undo.click()
    await stairs.shows(painted)
    await card.button("Flag").click()
    await stairs.shows(flag)


async def test_a_finger_that_scrolls_from_a_slider_changes_nothing(client, visitor):
    await client.call("tm_leds.play", STAIRS, effect="Chase", speed=20, size=3)
    before = (await attributes(client))["snapshot"]
    card = Card(await visitor.dashboard({"entity": STAIRS}, SPACER, **PHONE))

    async def scroll_from(label):
        await card.root.evaluate("card => card.scrollIntoView({block: 'center'})")
        box = await card.field(label).bounding_box()
        x, y = box["x"] + 0.8 * box["width"], box["y"] + box["height"] / 2
        await card.swipe((x, y), (x + 3, y - 90))

        async def has_scrolled():
            return (await card.field(label).bounding_box())["y"] < box["y"] - 30

        await eventually(has_scrolled)

    for label in ("Brightness", "Hue"):
        await scroll_from(label)
    await card.button("Look").click()
    await card.button("Settings").click()
    for label in ("Speed", "Size"):
        await scroll_from(label)
    await expect(card.button("Undo")).to_be_disabled()
    assert (await attributes(client))["snapshot"] == before

    await card.field("Speed").tap()
    await expect(card.button("Undo")).to_be_enabled()


async def test_a_double_tap_does_not_answer_its_own_question(client, visitor):
    await client.call("tm_leds.play", STAIRS, **BANDS)
    await client.call("tm_leds.save_look", STAIRS, name="Mine")
    await client.send("tm_leds/zone/save", entity_id=STAIRS, name="Top", start=0, count=5)
    await client.call("light.turn_on", STAIRS, effect="Rainbow")
    card = await visitor.card(STAIRS)

    async def is_left_standing(button, question):
        await card.double_tap(card.button(button))
        await expect(card.button(question)).to_be_enabled()

    await card.button("Look").click()
    await card.button("Save as").click()
    await card.field("Name of the look").fill("mine")
    await is_left_standing("Save", "Replace")
    await card.button("Effect").click()
    await card.button("Rename or delete Mine").click()
    await is_left_standing("Delete", "Really delete")
    await card.button("Zones").click()
    await card.button("Top").click()
    await is_left_standing("Delete", "Really delete")

    looks = (await client.send("tm_leds/look/list", entity_ids=[STAIRS]))["looks"]
    assert [look["effect"] for look in looks if look["name"] == "Mine"] == ["Pattern"]
    assert "light.top" in await client.states()


async def test_dimming_the_house_keeps_its_looks_and_its_dark_lights(client, visitor, wires):
    await client.call("tm_leds.play", STAIRS, **BANDS, brightness=41)
    await client.call("light.turn_on", FACADE, brightness=255, transition=0)
    card = Card(await visitor.dashboard(HOUSE))
    await expect(card.field("Brightness")).to_have_value("100")
    await client.call("light.turn_off", FACADE, transition=0)
    await expect(card.field("Brightness")).to_have_value("16")

    await card.field("Brightness").fill("50")
    await expect(card.root.locator("header")).to_contain_text("50% · Pattern (custom)")
    await card.field("Brightness").fill("0")
    await wires["stairs"].shows(DARK)
    await card.field("Brightness").fill("100")
    await wires["stairs"].shows(SHOWN)
    assert (await client.states())[FACADE]["state"] == "off"
