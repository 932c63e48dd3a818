"""Making, changing and deleting zones in the card."""

import pytest
from playwright.async_api import expect

from tools.demo_client import RefusedError, connect

from .conftest import GUEST

STAIRS = "light.house_stairs"


async def test_selection_is_marked_on_the_string_and_becomes_a_light(client, visitor, wires):
    card, stairs = await visitor.card(STAIRS, {"columns": 20}), wires["stairs"]
    await card.button("Zones").click()
    await card.drag(45, 12)
    await stairs.until(lambda state: state.lit == list(range(12, 46)))

    await card.field("Name").fill("Landing")
    await card.button("Save").click()
    await stairs.shows((0, 0, 0))
    await client.wait_for_state("light.landing", "off")
    await client.call("light.turn_on", "light.landing", rgb_color=[0, 0, 255])
    await stairs.shows([(0, 0, 0)] * 12 + [(0, 0, 255)] * 34 + [(0, 0, 0)] * 54)

    await card.button("Landing").click()
    await card.field("Last pixel").fill("19")
    await card.field("Reversed").check()
    await card.button("Save").click()
    await expect(card.field("Name")).to_be_empty()
    attributes = (await client.wait_for_state("light.landing", "on"))["attributes"]
    assert (attributes["pixel_count"], attributes["reversed"]) == (8, True)

    await card.button("Landing").click()
    await card.button("Delete").click()
    assert "light.landing" in await client.states()
    await card.button("Really delete").click()
    await expect(card.button("Landing")).to_be_hidden()
    assert "light.landing" not in await client.states()


async def test_keyboard_selects_and_the_mark_ends_with_the_selection(visitor, wires):
    card, stairs = await visitor.card(STAIRS, {"columns": 20}), wires["stairs"]
    await card.button("Zones").click()
    await card.picture.focus()
    await card.press("ArrowRight", "Shift+ArrowDown", "Shift+ArrowRight")
    await stairs.until(lambda state: state.lit == list(range(1, 23)))
    await card.press("Escape")
    await stairs.shows((0, 0, 0), seconds=5)

    await card.press("Space")
    await stairs.until(lambda state: state.lit == [22])
    # Longer than one mark lasts.
    assert all(state.lit == [22] for state in (await stairs.record(11))[-4:])
    await card.button("Light").click()
    await stairs.shows((0, 0, 0), seconds=5)


async def test_switching_off_ends_the_mark(client, visitor, wires):
    await client.call("light.turn_on", STAIRS, transition=0)
    card, stairs = await visitor.card(STAIRS), wires["stairs"]
    await card.button("Zones").click()
    await card.drag(2, 4)
    await stairs.until(lambda state: state.lit == [2, 3, 4])
    await card.root.get_by_role("switch").click()
    await stairs.shows((0, 0, 0))
    # Longer than the card waits to renew a mark.
    assert not any(state.lit for state in await stairs.record(4.5))


async def test_refused_zone_says_why_and_keeps_what_was_typed(visitor, wires):
    card = await visitor.card("light.house_eaves")
    await card.button("Zones").click()
    await card.button("Gable").click()
    await card.field("First pixel").fill("49")
    await expect(card.root.get_by_role("status")).to_have_text("These pixels overlap Porch.")
    await expect(card.button("Save")).to_be_disabled()
    await card.field("First pixel").fill("150")
    await expect(card.root.get_by_role("status")).to_contain_text("from 0 to 149")
    await expect(card.button("Cancel")).to_be_visible()

    await card.field("First pixel").fill("70")
    await card.field("Name").fill("porch")
    await card.button("Save").click()
    await expect(card.notice).to_contain_text("has a zone called")
    await card.field("Name").fill("  ")
    await card.button("Save").click()
    await expect(card.notice).to_contain_text("Give the zone a name")
    await expect(card.field("First pixel")).to_have_value("70")
    await card.field("First pixel").fill("80")
    await wires["eaves"].until(lambda state: state.lit[:1] == [80])
    await expect(card.notice).to_contain_text("Give the zone a name")


async def test_user_who_is_no_administrator_paints_but_cannot_change_zones(demo, visitor, wires):
    card = await visitor.card(STAIRS, credentials=GUEST)
    await card.button("Paint").click()
    await expect(card.button("Zones")).to_be_hidden()
    await card.drag(0, 1)
    await wires["stairs"].until(lambda state: state.lit == [0, 1])

    async with connect(demo.server.url, GUEST) as guest:
        for verb, fields in [
            ("save", {"name": "Mine", "start": 0, "count": 5}),
            ("delete", {"zone_id": 1}),
        ]:
            with pytest.raises(RefusedError) as refused:
                await guest.send(f"tm_leds/zone/{verb}", entity_id=STAIRS, **fields)
            assert refused.value.code == "unauthorized"


async def test_names_are_shown_as_text(client, visitor):
    name = "<b>Café</b> & <img src=x> 门"
    await client.send("tm_leds/zone/save", entity_id=STAIRS, name=name, start=0, count=5)
    card = await visitor.card(STAIRS, {"name": "<i>Up</i>"})
    await card.button(name).click()
    await expect(card.root.locator("header")).to_contain_text(f"<i>Up</i> · {name}")
    await card.button("Zones").click()
    await card.drag(2, 8)
    await expect(card.root.get_by_role("status")).to_have_text(f"These pixels overlap {name}.")
    assert await card.root.locator("b, i, img").count() == 0
