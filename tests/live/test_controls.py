"""The card's controls and painting, by mouse, touch and keyboard, down to the wire."""

import re

from playwright.async_api import expect

from tests.harness import eventually

from .browser import PHONE, SPACER, Card

RED, GREEN, BLUE, DARK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)


async def test_power_colour_brightness_and_effect_reach_the_wire(visitor, wires):
    card, stairs = await visitor.card("light.house_stairs"), wires["stairs"]
    switch = card.root.get_by_role("switch", name="Power")
    await switch.click()
    await stairs.until(lambda state: len(state.lit) == 100)
    await expect(switch).to_be_checked()

    await card.button("Green").click()
    await stairs.shows(GREEN)
    await card.field("Hue").fill("240")
    await stairs.shows(BLUE)
    await card.field("Colour temperature").fill("2000")
    await stairs.until(lambda state: state.pixels[0][0] > state.pixels[0][1] > state.pixels[0][2])
    await expect(card.field("Colour temperature")).to_have_attribute("aria-valuetext", "2000 K")
    await card.field("Other colour").fill("#ff0000")
    await stairs.shows(RED)
    await card.field("Brightness").click()
    await stairs.shows((37, 0, 0), within=4)
    await card.choose("Rainbow")
    await stairs.until(lambda state: len(set(state.pixels)) > 20)
    await expect(card.root.locator("header")).to_contain_text(re.compile(r"\d+% · Rainbow"))

    await switch.click()
    await stairs.shows(DARK)


async def test_choosing_a_zone_turns_the_controls_to_its_pixels(visitor, wires):
    card = await visitor.card("light.house_eaves")
    await card.button("Gable").click()
    await card.button("Green").click()
    await wires["eaves"].shows([DARK] * 50 + [GREEN] * 75 + [DARK] * 25)
    await card.button("All").click()
    await expect(card.button("Look")).to_have_text("Mixed")
    await card.button("Red").click()
    await wires["eaves"].shows(RED)


async def test_draw_is_shown_against_the_budget_and_current_can_be_set(client, visitor, wires):
    card = await visitor.card("light.house_eaves")
    # 150 dark pixels at 4.7 mA, from 12 V.
    await expect(card.root.get_by_text("705 mA of 5 A · 8.5 W")).to_be_visible()
    await expect(card.root.get_by_text("Limiting")).to_be_hidden()
    await client.call("light.turn_on", "light.house_eaves")
    await expect(card.root.get_by_text("Limiting")).to_be_visible()
    await expect(card.root.get_by_role("meter")).to_have_attribute(
        "aria-valuenow", re.compile(r"^(9[5-9]|100)$")
    )

    await card.button("20 mA").click()
    await card.field("Green current").press("End")
    await wires["eaves"].until(lambda state: state.current_ma[0].tolist() == [20, 30, 20])
    await expect(card.button("20 / 30 / 20 mA")).to_be_visible()


async def test_mouse_drag_paints_every_pixel_that_it_crosses(visitor, wires):
    card, stairs = await visitor.card("light.house_stairs", {"columns": 25}), wires["stairs"]
    await card.button("Paint").click()
    await card.drag(3, 20)
    await stairs.shows([DARK] * 3 + [RED] * 18 + [DARK] * 79)

    await card.button("Blue").click()
    await card.drag(10, 85)
    state = await stairs.until(lambda state: state.pixels[85] == BLUE)
    assert [at for at, colour in enumerate(state.pixels) if colour == BLUE] == [10, 35, 60, 85]
    assert state.pixels.count(RED) == 17

    await card.button("Fill").click()
    await stairs.shows(BLUE)
    await card.button("Clear").click()
    await stairs.shows(DARK)

    await card.button("Undo").click()
    await stairs.shows(BLUE)
    await card.button("Undo").click()
    await stairs.shows(state.levels)
    await card.picture.press("Control+z")
    await stairs.shows([DARK] * 3 + [RED] * 18 + [DARK] * 79)
    await card.button("Undo").click()
    await stairs.shows(DARK)
    await expect(card.root.get_by_role("switch")).not_to_be_checked()
    await expect(card.button("Undo")).to_be_disabled()


async def test_finger_paints_only_with_the_paint_tool_and_otherwise_scrolls(visitor, wires):
    page = await visitor.dashboard({"entity": "light.house_stairs", "columns": 10}, SPACER, **PHONE)
    card = Card(page)
    await card.button("Paint").tap()
    await card.swipe(*await card.points(94, 4))
    await wires["stairs"].until(lambda state: state.lit == list(range(4, 100, 10)))
    top = (await card.root.bounding_box())["y"]

    await card.button("Light").tap()
    await expect(card.button("Light")).to_have_attribute("aria-pressed", "true")
    await card.swipe(*await card.points(96, 6))

    async def has_scrolled():
        return (await card.root.bounding_box())["y"] < top - 50

    await eventually(has_scrolled)
    assert (await wires["stairs"].record(0.6))[-1].lit == list(range(4, 100, 10))


async def test_keyboard_alone_switches_dims_and_paints(visitor, wires):
    card, stairs = await visitor.card("light.house_stairs", {"columns": 20}), wires["stairs"]
    await expect(card.picture).to_be_visible()
    await card.root.get_by_role("switch").press("Space")
    await stairs.until(lambda state: state.lit)
    await card.field("Brightness").press("Home")
    await stairs.shows(DARK)
    await card.field("Brightness").press("End")
    await stairs.until(lambda state: state.levels.min() > 128)

    await card.button("Paint").press("Enter")
    await card.button("Clear").press("Enter")
    await card.button("Light").focus()
    await card.press("Shift+Tab", "ArrowRight", "Space", "ArrowDown")
    await expect(card.picture).to_have_attribute("aria-valuetext", "Pixel 21")
    await card.press("Shift+ArrowRight", "Shift+ArrowRight", "End", "Enter")
    await stairs.until(lambda state: state.lit == [1, 21, 22, 23, 99])


async def test_single_colour_string_has_levels_and_a_total_current(visitor, shed):
    card, mono = await visitor.card("light.shed_mono"), shed.rig["mono"]
    await card.button("60 mA").click()
    await expect(card.field("Hue")).to_be_hidden()
    await card.field("Total current").press("End")
    await mono.until(lambda state: state.current_ma[0].sum() == 90)

    await card.button("Paint").click()
    await expect(card.button("Red")).to_be_hidden()
    await card.drag(0, 1)
    await card.button("Medium").click()
    await card.drag(4, 4)
    state = await mono.until(lambda state: state.lit == [0, 1, 4])
    assert state.output_ma[4].sum() < state.output_ma[0].sum() / 2

    async def looks_so():
        reds = (await card.dots())[:, 3]
        return reds[0] > 250 and 100 < reds[4] < 200 and reds[2] == 0

    await eventually(looks_so)


async def test_a_scene_brings_a_picture_back_in_the_middle_of_a_fade(client, wires):
    light, wire = "light.house_stairs", wires["stairs"]
    bar = [(255, 0, 0)] * 50 + [(0, 0, 0)] * 50
    await client.call("tm_leds.progress", light, percent=50, color="red")
    data = {"scene_id": "bar", "snapshot_entities": [light]}
    await client.send("call_service", domain="scene", service="create", service_data=data)
    await client.wait_for_state("scene.bar", "unknown")
    await client.call("light.turn_on", light, rgb_color=[0, 255, 0], brightness=90, transition=60)
    await wire.until(lambda state: state.pixels[99] != (0, 0, 0))
    await client.call("scene.turn_on", "scene.bar")
    await wire.shows(bar)
