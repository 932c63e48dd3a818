"""Looks by voice, through Assist's own agent."""

import pytest
from homeassistant.components import conversation
from homeassistant.core import Context
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component

from tests.integration.support import BLUE, EAVES, RED, STAIRS, has, save, save_playlist, turn_on


@pytest.fixture
async def say(home):
    hass = home.hass
    for domain in ("conversation", "intent"):
        assert await async_setup_component(hass, domain, {})
    er.async_get(hass).async_update_entity(STAIRS, name="Roofline")
    await turn_on(hass, STAIRS, RED)
    await save(hass, "Grandma\u2019s 90th")
    await save_playlist(hass, ["Grandma\u2019s 90th", "Rainbow", "Scan"], each=0)
    await home.automate("voice")

    async def say(text):
        result = await conversation.async_converse(hass, text, None, Context(), "en")
        return result.response.speech["plain"]["speech"]

    return say


async def test_a_look_and_its_light_are_found_by_name(home, say):
    assert await say("Set the roof line to fairy lights.") == "Showing Fairy Lights on Roofline."
    assert "Showing Grandma\u2019s 90th" in await say("set the roofline lights to grandmas 90th")
    await home.shows(RED)
    await say("set eaves to twinkle")
    assert has(home.hass, EAVES, effect="Twinkle")


async def test_next_look_steps_what_is_playing(home, say, caplog):
    assert await say("next look") == "No light is playing a playlist."
    assert await say("next look on the roofline") == "Roofline has not played a playlist yet."
    # Only the action knows that, and Home Assistant logs its refusal.
    caplog.clear()
    await say("set the roofline to december")
    assert await say("next look") == "Showing Rainbow."
    assert await say("previous look on the roofline") == "Showing Grandma\u2019s 90th."


async def test_it_says_what_it_cannot_find_and_leaves_assist_its_own_sentences(home, say):
    assert await say("set the roofline to Easter") == "Roofline has no look called Easter."
    assert await say("set the shed to Rainbow") == "I cannot find a light called shed."
    assert await say("next look on the shed") == "I cannot find a light called shed."
    await say("set the roofline to blue")
    await say("set the roofline brightness to 50%")
    await home.shows(BLUE, 50)
    await home.unplug()
    assert "cannot reach" in await say("set the roofline to Rainbow")
