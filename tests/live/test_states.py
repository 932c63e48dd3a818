"""The card when its light cannot be used, and when Home Assistant or the device comes back."""

import asyncio
import re
import socket

from playwright.async_api import expect

from tests.integration.link import changing
from tools import packets

from .browser import Card, module, reconnect


async def test_card_says_that_the_device_is_away_and_recovers(client, visitor, shed):
    paths = [{"entity": f"light.shed_{x}", "points": [[0, 0], [9, 9]]} for x in ("dot", "mono")]
    cards = {"entity": "light.shed_dot"}, {"image": "/local/house.svg", "paths": paths}
    card = Card(await visitor.dashboard(*cards))
    await card.shows([(0, 0, 0)])
    shed.rig.device.kill()
    await expect(card.notice).to_contain_text("The device is not connected")
    house = Card(card.page, 1)
    await expect(house.notice).to_have_text(re.compile(r"^Dot, Mono: The device is not [^:]*$"))
    await expect(card.picture).to_be_hidden()
    await expect(card.root.get_by_role("switch")).to_be_hidden()

    await asyncio.to_thread(shed.rig.start)
    await card.button("Blue").click()
    await card.shows([(0, 0, 255)])
    await expect(card.notice).to_be_hidden()


async def test_card_names_a_line_that_did_not_start(visitor, shed):
    shed.rig.device.env["TM_LEDS_FAULT"] = "dot:start"
    await asyncio.to_thread(shed.rig.device.restart)
    card = await visitor.card("light.shed_dot")
    await expect(card.notice).to_contain_text("output did not start")


async def test_card_says_that_its_zone_no_longer_fits(client, visitor, shed):
    await client.send(
        "tm_leds/zone/save", entity_id="light.shed_mono", name="Bar", start=0, count=4
    )
    await client.wait_for_state("light.bar", "off")
    card = await visitor.card("light.bar")
    await card.shows([(0, 0, 0)] * 4)

    # As a reflash with `max_zones: 0` would leave it.
    shed.rig.device.kill()
    for saved in shed.rig.device.preferences.iterdir():
        saved.unlink()
    shed.link.rewrite = changing("describe", max_zones=0)
    await asyncio.to_thread(shed.rig.start)
    await expect(card.notice).to_contain_text("no longer fits")


async def test_refused_command_is_shown_and_the_slider_goes_back(visitor, shed):
    card = await visitor.card("light.shed_dot")
    await card.shows([(0, 0, 0)])
    refusal = {"error": "range", "field": "brightness", "min": 1, "max": 9}
    shed.link.rewrite = lambda request, answer: (
        refusal if request.startswith("light") else None if request.startswith("watch") else answer
    )
    await card.field("Brightness").fill("70")
    await expect(card.notice).to_contain_text("brightness must be from 1 to 9")
    await expect(card.field("Brightness")).to_have_value("0")


async def test_card_says_what_is_wrong_with_its_entity(visitor):
    reasons = {
        "input_button.doorbell": "input_button.doorbell is not a TM LEDs light",
        "sensor.house_eaves_estimated_current": "is not a TM LEDs light",
        "light.<b>nowhere</b>": "There is no entity light.<b>nowhere</b>.",
        "": "Choose a string or a zone",
    }
    page = await visitor.dashboard(*({"entity": entity} for entity in reasons))
    for index, reason in enumerate(reasons.values()):
        await expect(Card(page, index).notice).to_contain_text(reason)
        await expect(Card(page, index).picture).to_be_hidden()


async def test_picture_and_what_was_typed_outlast_a_reconnection(client, visitor):
    card = await visitor.card("light.house_stairs")
    await card.shows([(0, 0, 0)] * 100)
    await card.button("Paint").click()
    await card.button("Save the picture").click()
    await card.field("Name of the look").fill("Half a na")
    await reconnect(card.page)
    for colour in [(255, 0, 0), (0, 255, 0), (0, 0, 255)]:
        await client.call("light.turn_on", "light.house_stairs", rgb_color=colour, transition=0)
        await card.shows([colour] * 100)
    await expect(card.field("Name of the look")).to_have_value("Half a na")


async def test_card_appears_on_a_page_that_was_opened_during_the_start(visitor):
    card = await visitor.card("light.house_stairs")
    await expect(card.picture).to_be_visible()
    page, has_started = card.page, asyncio.Event()

    async def once_started(route):
        await (route.continue_() if has_started.is_set() else route.fulfill(status=404))

    await page.route("**/tm_leds/**", once_started)
    await page.reload()
    await expect(page.locator("hui-error-card")).to_be_visible()
    has_started.set()
    await expect(card.picture).to_be_visible()
    visitor.complaints.clear()


async def test_card_draws_over_a_light_that_is_off(client, visitor):
    card = await visitor.card("light.garage")
    await client.call("tm_leds.identify", "light.garage", pixel=1, color="blue", duration=60)
    await card.shows([(0, 0, 0), (0, 0, 255)] + [(0, 0, 0)] * 23)
    await expect(card.root.get_by_role("switch")).not_to_be_checked()


async def test_card_shows_a_stream_and_names_its_sender(client, visitor, shed):
    card = await visitor.card("light.shed_strip")
    colours = [(255 * (n % 3 == 0), 255 * (n % 5 == 0), 255) for n in range(2048)]
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.bind(("127.0.0.7", 0))
        for packet in packets.frame("ddp", b"".join(map(bytes, colours)), 1):
            sender.sendto(packet, ("127.0.0.1", packets.PORTS["ddp"]))
    await shed.rig["strip"].shows(colours)
    await card.shows(colours)
    line = card.root.get_by_text("Live: DDP from 127.0.0.7")
    await expect(line).to_be_visible()
    await expect(card.root.get_by_role("switch")).not_to_be_checked()
    await client.call("switch.turn_off", "switch.shed_strip_allow_streaming")
    await expect(line).to_be_hidden()
    await card.shows([(0, 0, 0)] * 2048)


async def test_words_follow_the_language_and_fall_back_to_english(visitor):
    card = await visitor.card("light.house_eaves", locale="de-DE")
    await expect(card.button("Malen")).to_be_visible()
    await expect(card.button("Porch")).to_be_visible()
    placeholders = """async url => Object.entries((await import(url)).default).map(
      ([key, text]) => [key, (text.match(/{\\w+}/g) ?? []).sort()])"""
    english, german = [
        await card.page.evaluate(placeholders, await module(card.page, f"words/{code}.js"))
        for code in ("en", "de")
    ]
    assert all(entry in english for entry in german)
    await card.page.close()
    card = await visitor.card("light.house_eaves", locale="fi-FI")
    await expect(card.button("Paint")).to_be_visible()
