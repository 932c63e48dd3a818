"""The doorbell or alert, from its source to the wire."""

import time

from homeassistant.util import dt as dt_util

from tests.integration.support import BLACK, BLUE, GREEN, RED, STAIRS, call

BELL, LEAK, AT_HOME = "event.bell", "binary_sensor.leak", "input_boolean.at_home"


async def automate(home, **inputs):
    await home.set(BELL, "unknown")
    await home.set(LEAK, "off")
    defaults = {"lights": [STAIRS], "sources": [BELL, LEAK]}
    await home.automate("notification", **defaults | inputs)


async def ring(home):
    await home.set(BELL, rung := dt_util.utcnow().isoformat())
    return rung


async def test_device_restores_a_picture_by_itself(home):
    picture = [RED, GREEN] * 10
    await call(home.hass, "set_pixels", STAIRS, colors=picture)
    await automate(home, pattern="flash", color=list(BLUE), duration_seconds=1)
    began_ns = time.monotonic_ns()
    await ring(home)
    await home.shut_down()
    await home.wire.passes(lambda state: state.pixels == [BLUE] * 20, began_ns)
    await home.shows(picture)


async def test_dark_zone_pulses_and_goes_dark_though_another_light_is_away(home):
    await home.set("light.shed", "unavailable")
    await automate(home, lights=["light.shed", await home.add_zone("porch", 5, 5)])
    began_ns = time.monotonic_ns()
    await home.set(LEAK, "on")
    state = await home.wire.passes(lambda state: state.pixels[5][2] > 50, began_ns)
    assert state.lit == [5, 6, 7, 8, 9]
    assert home.hass.states.get(STAIRS).state == "off"
    assert len(home.commands) == 1


async def test_each_ring_counts_but_a_source_that_only_comes_back_does_not(home):
    await automate(home)
    await ring(home)
    rung = await ring(home)
    await home.set(LEAK, "on")
    assert len(home.commands) == 3
    await home.set(LEAK, "on", battery=5)
    for entity_id, state in [(BELL, rung), (LEAK, "on")]:
        await home.set(entity_id, "unavailable")
        await home.set(entity_id, state)
    await home.set(LEAK, "off")
    await home.restart()
    assert len(home.commands) == 3
    await home.set(BELL, "unavailable")
    await ring(home)
    assert len(home.commands) == 4


async def test_alert_repeats_while_it_is_on_through_an_outage_and_a_restart(home):
    await automate(home, repeat_while_on=True, duration_seconds=60)
    await home.set(LEAK, "on")
    await home.unplug()
    await home.wait(seconds=61)
    await home.plug()
    assert len(home.commands) == 1
    await home.wait(seconds=61)
    assert len(home.commands) == 2
    await home.restart()
    assert len(home.commands) == 3
    await home.set(LEAK, "off")
    await home.wait(seconds=61)
    assert len(home.commands) == 3


async def test_conditions_silence_it(home):
    await home.set(AT_HOME, "off")
    await automate(home, only_if=[{"condition": "state", "entity_id": AT_HOME, "state": "on"}])
    await ring(home)
    await home.keeps(BLACK)
    assert home.commands == []
    await home.set(AT_HOME, "on")
    await home.run_by_hand()
    await home.wire.until(lambda state: state.lit)
