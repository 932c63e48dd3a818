"""Choosing, designing and keeping looks in the card."""

import asyncio
import re
from itertools import groupby

import pytest
from playwright.async_api import expect

from tests.firmware.common import animates
from tests.harness import eventually
from tests.integration.link import changing
from tools.demo_client import RefusedError, connect

from .browser import PHONE, photograph

STAIRS = "light.house_stairs"
RED, GREEN, BLUE, WHITE, DARK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255), (0, 0, 0)


def repeated(*colours):
    return (list(colours) * 100)[:100]


async def test_list_is_searched_and_shows_each_effect_moving(client, visitor, wires):
    card = await visitor.card(STAIRS, **PHONE)
    await expect(card.picture).to_be_visible()
    assert (await card.root.bounding_box())["height"] <= 425
    await card.button("Look").tap()
    effects = (await client.send("tm_leds/look/list", entity_ids=[STAIRS]))["effects"]
    await expect(card.root.locator(".moving")).to_have_count(sum(e["built_in"] for e in effects))

    search = card.field("Search effects and looks")
    await search.fill("nothing like it")
    await expect(card.root.get_by_text("Try a shorter word")).to_be_visible()
    await search.fill("EMBERS flames")
    await expect(card.root.locator(".choice:visible")).to_have_count(1)
    sample = card.button("Fire").locator(".sample")
    first = await photograph(sample)
    assert first[..., 0].mean() > 2 * first[..., 2].mean()

    async def has_moved():
        return (await photograph(sample) != first).any()

    await eventually(has_moved)
    await search.fill("yaml")
    await card.button("Candy").tap()
    await wires["stairs"].until(lambda state: state.lit)
    await expect(card.button("Candy")).to_have_attribute("aria-pressed", "true")
    await expect(card.button("Settings")).to_be_hidden()
    await expect(card.button("Save as")).to_be_hidden()


async def test_search_forgives_and_an_open_list_follows_the_looks(client, visitor, wires):
    name = "Grandma's"
    await client.call("light.turn_on", STAIRS, rgb_color=GREEN, transition=0)
    await client.call("tm_leds.save_look", STAIRS, name=name)
    card = await visitor.card(STAIRS)
    await card.button("Look").click()
    search = card.field("Search effects and looks")
    for typed in ("Grandma\u2019s", "grandmas"):
        await search.fill(typed)
        await expect(card.root.locator(".choice:visible")).to_have_text([re.compile(name)])

    await client.call("light.turn_on", STAIRS, rgb_color=BLUE, transition=0)
    sample = card.button(name).locator(".dots")
    await expect(sample).to_have_css("background-image", re.compile(r"rgb\(0, 255, 0\)"))
    await client.call("tm_leds.save_look", STAIRS, name=name)
    await expect(sample).to_have_css("background-image", re.compile(r"rgb\(0, 0, 255\)"))

    await card.button(f"Rename or delete {name}").click()
    await card.field("Name of the look").fill("Fire")
    await card.button("Rename").click()
    await expect(card.notice).to_contain_text("name of an effect")
    await card.button("Cancel").click()
    await expect(card.notice).to_be_hidden()

    await search.fill("kwanzaa")
    await card.button("Palette Kwanzaa").click()
    await wires["stairs"].shows(repeated(RED, DARK, GREEN))
    for _ in range(2):
        await card.button("Look").click()
    await expect(search).to_be_empty()


async def test_a_swatch_is_marked_only_while_the_light_shows_it(client, visitor, wires):
    await client.call("tm_leds.play", STAIRS, effect="Pattern", colors=[RED])
    await client.call("tm_leds.save_look", STAIRS, name="Ruby")
    await client.call("light.turn_on", STAIRS, effect="off", rgb_color=WHITE, transition=0)
    card = await visitor.card(STAIRS)
    marked = card.root.locator(".swatch[aria-pressed=true]:visible")
    await card.field("Hue").click(position={"x": 1, "y": 10})
    await wires["stairs"].shows(RED)

    for action, data, count in [
        ("light.turn_on", {"effect": "Ruby"}, 1),
        ("light.turn_on", {"effect": "Rainbow"}, 0),
        ("tm_leds.gradient", {"colors": [RED, BLUE]}, 0),
    ]:
        await client.call("light.turn_on", STAIRS, effect="off", rgb_color=GREEN, transition=0)
        await expect(marked).to_have_attribute("aria-label", "Green")
        await client.call(action, STAIRS, **data)
        await expect(card.button("Green")).to_have_attribute("aria-pressed", "false")
        await expect(marked).to_have_count(count)
        assert "0, 255, 0" not in await card.root.locator("ha-card").get_attribute("style")


async def test_look_is_designed_saved_renamed_and_deleted(client, visitor, wires):
    card, stairs = await visitor.card(STAIRS), wires["stairs"]
    await card.choose("Pattern")
    await card.button("Colours").click()
    await card.button("Candy Cane").click()
    # The budget dims this a little.
    await stairs.shows(repeated(RED, WHITE), within=15)
    for name in ("Add a colour", "Blue", "Move the colour forward"):
        await card.button(name).click()
    await stairs.shows(repeated(RED, BLUE, WHITE))
    for name in ("Colour 3", "Remove the colour", "Settings"):
        await card.button(name).click()
    await expect(card.field("Size")).to_be_visible()
    await expect(card.field("Speed")).to_be_hidden()

    await card.field("Size").hover()
    await card.page.mouse.down()
    await stairs.until(lambda state: state.pixels[:15] == [RED] * 15)
    await card.page.mouse.up()
    await card.field("Size").fill("2")
    await card.field("Spacing").fill("1")
    await stairs.shows(design := repeated(RED, RED, DARK, BLUE, BLUE, DARK))
    await card.field("Reverse").check()
    await stairs.shows(design[::-1])

    name = "<b>Fête</b> {name} 门"
    await card.button("Save as").click()
    await card.field("Name of the look").fill("chase")
    await card.button("Save").click()
    await expect(card.notice).to_contain_text("chase is the name of an effect")
    await card.field("Name of the look").fill("carnival")
    await card.button("Save").click()
    await expect(card.button("Replace")).to_be_visible()
    await card.field("Name of the look").fill(name)
    await card.button("Save").click()
    await expect(card.root.locator("header")).to_contain_text(name)

    await card.button("Effect").click()
    await card.button(f"Rename or delete {name}").click()
    assert await card.root.locator("b").count() == 0
    await card.field("Name of the look").fill("CARNIVAL")
    await card.button("Rename").click()
    await expect(card.notice).to_contain_text("already a saved look called Carnival")
    await card.field("Name of the look").fill("Flag")
    await card.button("Rename").click()
    await card.button("Rainbow").click()
    await stairs.until(lambda state: len(set(state.pixels)) > 20)
    await card.button("Flag").click()
    await stairs.shows(design[::-1])

    for button in ("Rename or delete Flag", "Delete", "Really delete"):
        await card.button(button).click()
    await expect(card.button("Look")).to_have_text("Pattern (custom)")
    listed = (await client.states())[STAIRS]["attributes"]["effect_list"]
    assert {name, "Flag", "Carnival"} & set(listed) == {"Carnival"}


async def test_picture_is_saved_and_undo_brings_back_the_effect(client, visitor, wires):
    await client.call("tm_leds.play", STAIRS, effect="Pattern", colors=[BLUE, GREEN])
    card, stairs = await visitor.card(STAIRS), wires["stairs"]
    await card.button("Paint").click()
    await card.drag(0, 3)
    await stairs.shows(picture := [RED] * 4 + repeated(BLUE, GREEN)[4:])
    await card.button("Save the picture").click()
    await card.field("Name of the look").fill("Sketch")
    await card.button("Save").click()
    await expect(card.root.get_by_text("Saved as Sketch.")).to_be_visible()
    await card.button("Undo").click()
    await stairs.shows(repeated(BLUE, GREEN))
    await expect(card.root.locator("header")).to_contain_text("Pattern (custom)")
    await card.button("Light").click()
    await card.choose("Sketch")
    await stairs.shows(picture)


async def test_undo_brings_back_a_join_and_each_zones_effect(client, visitor, wires):
    eaves = wires["eaves"]
    look = {"effect": "Pattern", "colors": [BLUE, GREEN], "size": 7, "join": True}
    await client.call("tm_leds.play", [STAIRS, "light.house_eaves"], **look)
    joined = (([BLUE] * 7 + [GREEN] * 7) * 18)[100:250]
    card = await visitor.card("light.house_eaves")
    await card.button("Paint").click()
    await card.shows(joined)
    await card.drag(60, 62)
    await eaves.shows(joined[:60] + [(254, 0, 0)] * 3 + joined[63:], within=1)
    await card.button("Undo").click()
    await expect(card.root.locator("header")).to_contain_text("Pattern (custom)")
    await eaves.shows(joined, within=1)

    await client.call("tm_leds.play", "light.gable", effect="Chase", colors=[GREEN])
    await client.call("tm_leds.gradient", "light.porch", colors=[BLUE, BLUE])
    await expect(card.root.locator("header")).to_contain_text("Mixed")
    await card.drag(48, 52)
    await eaves.until(lambda state: state.levels[48:53, 0].all())
    await card.button("Undo").click()
    await animates(eaves, slice(50, 125))
    state = await eaves.until(lambda state: not state.levels[:, 0].any())
    assert (abs(state.levels[:50].astype(int) - BLUE) <= 1).all()
    assert (abs(state.levels[125:].astype(int) - joined[125:]) <= 1).all()


async def test_firmware_without_play_offers_its_effects_by_name(client, visitor, shed):
    shed.link.rewrite = changing("hello", protocol=1)
    await client.rest("POST", f"/api/config/config_entries/entry/{shed.entry_id}/reload")
    await client.wait_for_state("light.shed_dot", "off")
    card = await visitor.card("light.shed_dot")
    await card.choose("Rainbow")
    await shed.rig["dot"].until(lambda state: state.lit)
    await expect(card.button("Rainbow")).to_have_attribute("aria-pressed", "true")
    await expect(card.button("Settings")).to_be_hidden()
    await expect(card.button("Carnival")).to_be_disabled()
    assert shed.link.sent("play") == []


async def test_a_saved_looks_sample_has_its_bands(client):
    looks = (await client.send("tm_leds/look/list", entity_ids=[STAIRS]))["looks"]
    samples = {look["name"]: look["colors"] for look in looks}
    assert samples["Candy Stripes"] == (([[255, 0, 0]] * 4 + [[255, 255, 255]] * 4) * 4)[:30]
    assert [len(list(band)) for _, band in groupby(samples["Carnival"])] == [5] * 6


async def test_commands_check_names_and_rights(demo, client):
    for fields, reason in [
        ({"name": "Nothing", "new_name": "Else"}, "no saved look called Nothing"),
        ({"name": "Carnival", "new_name": " "}, "1 to 255 characters"),
        ({"name": "Carnival", "new_name": "fire"}, "name of an effect"),
    ]:
        with pytest.raises(RefusedError, match=reason):
            await client.send("tm_leds/look/rename", **fields)
    for name in ("CARNIVAL", "Carnival"):
        await client.send("tm_leds/look/rename", name="carnival", new_name=name)
        stored = demo.server.folder / ".storage/tm_leds.saved_looks"
        assert f'"{name}"' in await asyncio.to_thread(stored.read_text)

    login = {"username": "outsider", "password": "a password for tests"}
    user = (await client.send("config/auth/create", name="Outsider", group_ids=[]))["user"]
    await client.send("config/auth_provider/homeassistant/create", user_id=user["id"], **login)
    async with connect(demo.server.url, login) as other:
        for verb, fields in [
            ("list", {"entity_ids": [STAIRS]}),
            ("rename", {"name": "Carnival", "new_name": "Mine"}),
        ]:
            with pytest.raises(RefusedError) as refused:
                await other.send(f"tm_leds/look/{verb}", **fields)
            assert refused.value.code == "unauthorized"
