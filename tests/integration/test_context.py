"""Who changed a light, as the logbook and Adaptive Lighting read it."""

import asyncio

import pytest
from homeassistant.core import Context

from tests.harness import eventually

from .support import BLACK, BLUE, BOTTOM, RED, STAIRS, TOP, becomes, has, stairs, turn_on


async def run(hass, action, entity_id, context=None, *, blocking=True, **data):
    context = context or Context()
    data["entity_id"] = entity_id
    await hass.services.async_call(*action.split("."), data, blocking, context)
    return context


def contexts(hass):
    return [hass.states.get(light).context for light in (STAIRS, BOTTOM, TOP)]


@pytest.mark.parametrize(
    ("action", "data"), [("light.turn_on", {}), ("tm_leds.progress", {"percent": 100})]
)
async def test_lights_that_a_call_changes_carry_its_context(hass, zones, action, data):
    untouched = hass.states.get(BOTTOM).context
    context = await run(hass, action, TOP, **data)
    assert contexts(hass) == [context, untouched, context]
    context = await run(hass, "light.turn_on", STAIRS, rgb_color=BLUE)
    assert contexts(hass) == [context] * 3


async def test_calls_that_wait_in_line_keep_their_own_contexts(hass, link, zones):
    changes = []
    hass.bus.async_listen("state_changed", changes.append)
    link.stall()
    calls = asyncio.gather(run(hass, "light.turn_on", TOP), run(hass, "light.turn_off", STAIRS))
    await eventually(lambda: link.sent("light"))
    link.resume()
    on, off = await calls
    await hass.async_block_till_done()
    for light in (STAIRS, TOP):
        causes = {}
        for change in sorted(changes, key=lambda event: event.time_fired_timestamp):
            if change.data["entity_id"] == light:
                causes.setdefault(change.data["new_state"].state, change.context)
        assert causes == {"on": on, "off": off}


async def test_another_clients_change_is_not_put_down_to_the_last_call(hass, rig, zones):
    await rig.connect()
    context = await run(hass, "light.turn_on", TOP)
    await rig["stairs"].native(state=False)
    await becomes(hass, TOP, "off")
    assert context not in contexts(hass)
    await rig.disconnect()


async def adapt(hass, lights):
    """As Adaptive Lighting does: one context, and unawaited calls to each light that is on."""
    context = Context()
    for light in [light for light in lights if has(hass, light, "on")]:
        for data in ({"brightness": 255}, {"color_temp_kelvin": 2700}):
            await run(hass, "light.turn_on", light, context, blocking=False, transition=0.1, **data)
    await hass.async_block_till_done()
    return context


async def test_adapting_zones_leaves_the_dark_ones_dark(hass, rig, zones):
    await turn_on(hass, TOP, RED, brightness=50)
    context = await adapt(hass, [TOP, BOTTOM])
    assert has(hass, TOP, color_temp_kelvin=2700, brightness=255)
    assert hass.states.get(TOP).context == hass.states.get(STAIRS).context == context
    await rig["stairs"].until(lambda s: s.lit == [15, 16, 17, 18, 19] and s.pixels[19][0] == 255)


async def test_adapting_a_string_lights_all_of_it(hass, rig, zones):
    await turn_on(hass, TOP, RED)
    await rig["stairs"].shows(stairs(BLACK, BLACK, RED))
    context = await adapt(hass, [STAIRS])
    assert has(hass, BOTTOM, "on", color_temp_kelvin=2700)
    assert contexts(hass) == [context] * 3
    await rig["stairs"].until(lambda state: len(state.lit) == 20 and len(set(state.pixels)) == 1)
