"""What the card draws, against what the chip models decode from the pins."""

import numpy as np
import pytest
from playwright.async_api import expect

from tests.harness import eventually

from .browser import PHONE, Card, on_screen, photograph


def random_colours(count):
    return np.random.default_rng(count).integers(0, 256, (count, 3)).tolist()


async def steady(wire):
    """The state once a fade has ended with most pixels lit."""

    async def probe():
        first, *_, last = await wire.record(1.1)
        same = (first.output_ma == last.output_ma).all()
        return last if same and len(last.lit) > len(last.levels) / 2 else None

    return await eventually(probe)


@pytest.mark.parametrize(("name", "set_ma"), [("eaves", 20), ("stairs", 15), ("facade", 20)])
async def test_picture_is_the_light_that_the_wire_asks_for(client, visitor, wires, name, set_ma):
    entity, wire = f"light.house_{name}", wires[name]
    card = await visitor.card(entity)
    count = len((await wire.shows((0, 0, 0))).levels)
    await card.shows(np.zeros((count, 3)))

    await client.call("tm_leds.set_pixels", entity, colors=random_colours(count))
    bright = await steady(wire)
    await card.shows(on_screen(bright.output_ma / set_ma))

    # A TM1829 now dims with its current, which its bytes do not show.
    await client.call("light.turn_on", entity, brightness=150, transition=0)
    await wire.until(lambda state: state.draw_ma < bright.draw_ma * 0.7)
    await card.shows(on_screen((await steady(wire)).output_ma / set_ma))


async def test_half_brightness_looks_about_half_as_bright(client, visitor, wires):
    await client.call("light.turn_on", "light.house_stairs", brightness=128, transition=0)
    state = await wires["stairs"].until(lambda state: state.lit)
    assert state.levels.max() < 40
    card = await visitor.card("light.house_stairs")

    async def looks_half():
        return (abs((await card.dots())[:, 3:] - 120) < 20).all()

    await eventually(looks_half)


async def test_card_of_a_reversed_zone_shows_and_paints_it_in_its_own_direction(visitor, wires):
    card = await visitor.card("light.garage")
    await card.button("Paint").click()
    await expect(card.button("Zones")).to_be_hidden()
    await card.drag(0, 2)
    await wires["eaves"].until(lambda state: state.lit == [147, 148, 149])
    await card.shows([(255, 0, 0)] * 3 + [(0, 0, 0)] * 22)


async def test_1_and_2048_pixels_are_each_legible_on_a_phone(client, visitor, shed):
    page = await visitor.dashboard(
        {"entity": "light.shed_strip"}, {"entity": "light.shed_dot"}, **PHONE
    )
    for index, (name, count) in enumerate([("strip", 2048), ("dot", 1)]):
        await client.call("tm_leds.set_pixels", f"light.shed_{name}", colors=random_colours(count))
        state = await shed.rig[name].until(lambda state: state.lit)
        card = Card(page, index)
        await card.root.scroll_into_view_if_needed()
        await card.shows(on_screen(state.output_ma / 15))
        assert 3.5 <= (await card.dots())[:, 2].min() <= 32
        box = await card.picture.bounding_box()
        assert box["x"] + box["width"] <= PHONE["width"]
        assert box["height"] <= PHONE["height"] / 2


async def test_columns_sets_the_length_of_a_row(visitor):
    card = await visitor.card("light.house_stairs", {"columns": 17})
    heights = (await card.dots())[:, 1]
    assert (abs(heights - heights[0]) < 2).sum() == 17


async def test_dim_string_looks_lit_and_zone_marks_show_among_lit_pixels(client, visitor):
    card = await visitor.card("light.house_eaves", {"columns": 25})
    await client.call("light.turn_on", "light.house_eaves", brightness_pct=10, transition=0)

    async def all_between(low, high):
        return (((colours := (await card.dots())[:, 3:]) >= low) & (colours <= high)).all()

    await eventually(lambda: all_between(95, 110))
    await client.call("light.turn_on", "light.house_eaves", brightness_pct=100, transition=0)
    await eventually(lambda: all_between(150, 255))
    screen = await photograph(card.picture)
    for colour, rows in [((79, 195, 247), 2), ((255, 183, 77), 3), ((186, 104, 200), 1)]:
        is_line = (abs(screen - colour) < 8).all(axis=2).mean(axis=1) > 0.8
        assert (np.diff(is_line.astype(int)) == 1).sum() == rows


async def test_zigzag_runs_every_second_row_backwards(visitor, wires):
    card = await visitor.card("light.house_stairs", {"columns": 10, "zigzag": True})
    await card.button("Paint").click()
    await card.drag(10, 12)
    await wires["stairs"].until(lambda state: state.lit == [17, 18, 19])
    await card.press("Shift+ArrowRight", "Shift+ArrowDown")
    await wires["stairs"].until(lambda state: state.lit == [16, 17, 18, 19, 23])
    await card.shows([(255 * (dot in (10, 11, 12, 13, 23)), 0, 0) for dot in range(100)])


async def test_a_matrix_is_drawn_as_one_and_a_gap_as_a_gap(client, visitor, wires):
    page = await visitor.dashboard(
        {"entity": "light.house_sign"}, {"entity": "light.house_fence", "columns": 60}
    )
    sign, fence = Card(page, 0), Card(page, 1)
    dots = await sign.dots()
    assert np.ptp(dots[:, 1].reshape(8, 24), axis=1).max() < 2
    await sign.button("Paint").click()
    await sign.drag(1, 49)
    await wires["sign"].until(lambda state: state.lit == [13, 14, 15])

    await client.call("tm_leds.set_pixels", "light.house_fence", start=27, colors=["red"] * 8)
    await wires["fence"].until(lambda state: state.lit == [29, 59])
    await fence.shows([(255 * (dot in (27, 28)), 0, 0) for dot in range(54)])
    steps = np.diff((await fence.dots())[:, 0])
    assert np.rint(steps / np.median(steps)).tolist() == [1] * 27 + [7] + [1] * 25
