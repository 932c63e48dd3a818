"""A faulty link, power cuts and crowds. Afterwards the entities must match the wire."""

import asyncio

import pytest
from aioesphomeapi import APIConnectionError
from homeassistant.config_entries import ConfigEntryState

from custom_components.tm_leds.client import client, lane, session
from custom_components.tm_leds.device import controller
from custom_components.tm_leds.device.target import async_get_target
from tests.harness import Client, eventually

from .board import board_link
from .link import MAC, changing
from .support import (
    BLACK,
    BLUE,
    EAVES,
    FACADE,
    GREEN,
    KEY,
    OTHER_MAC,
    RED,
    RED_CURRENT,
    STAIRS,
    add_zone,
    becomes,
    call,
    has,
    pass_time,
    refused,
    reload,
    repairs,
    set_up,
    turn_on,
)


@pytest.fixture
def rig(run_firmware, tmp_path_factory):
    """The standard firmware, with a board's send buffer."""
    return run_firmware(env=board_link(tmp_path_factory, bytes_per_s=100_000, delay_us=3000))


async def matches_the_wire(hass, rig):
    """Wait until Facade, which has no gamma of ours, shows what its light says."""

    def agree(wire):
        light = hass.states.get(FACADE)
        if light.state != "on":
            return light.state == "off" and not wire.lit
        scale = light.attributes["brightness"] / 255
        wanted = [part * scale for part in light.attributes["rgb_color"]]
        return (abs(wire.levels - wanted) <= 1).all()

    await rig["facade"].until(agree)


async def test_every_entity_is_unavailable_while_the_device_is_away(hass, rig, entry, caplog):
    await add_zone(hass, entry, "Top", 15, 5)
    ours = [e for e in hass.states.async_entity_ids() if "tm_leds" in e or e == "light.top"]
    rig.device.kill()
    await becomes(hass, EAVES, "unavailable")
    assert all(has(hass, entity_id, "unavailable") for entity_id in ours)
    await eventually(lambda: "Error connecting" in str(entry.runtime_data.error))

    rig.start()
    await eventually(lambda: all(has(hass, entity_id) for entity_id in ours))
    assert caplog.text.count("tm-leds is unavailable") == caplog.text.count("tm-leds is back") == 1


async def test_home_assistant_starts_while_a_known_device_is_away(hass, rig, entry):
    await add_zone(hass, entry, "Top", 15, 5)
    await hass.config_entries.async_unload(entry.entry_id)
    rig.device.kill()
    await reload(hass, entry)
    assert entry.state is ConfigEntryState.LOADED
    assert has(hass, EAVES, "unavailable", restored=None)
    assert has(hass, "light.top", "unavailable", restored=None)

    rig.start()
    await becomes(hass, "light.top", "off")
    await turn_on(hass, FACADE, RED)
    await rig["facade"].shows(RED)


async def test_a_device_never_seen_is_tried_again(hass, link):
    await link.unplug()
    entry = await set_up(hass, link.port)
    assert entry.state is ConfigEntryState.SETUP_RETRY
    await link.plug()
    await pass_time(hass, 7)
    await becomes(hass, EAVES)


async def test_a_stalled_handshake_holds_up_neither_start_nor_unload(
    hass, link, linked, monkeypatch
):
    monkeypatch.setattr(controller, "KNOWN_DEVICE_WAIT_S", 0.1)
    link.stall()
    await reload(hass, linked)
    assert has(hass, EAVES, "unavailable", restored=None)
    await eventually(lambda: link.connections == 2)
    async with asyncio.timeout(20):
        assert await hass.config_entries.async_unload(linked.entry_id)


async def test_a_restart_of_home_assistant_changes_nothing_on_the_wire(hass, rig, link, linked):
    await turn_on(hass, FACADE, GREEN, brightness=90)
    link.requests.clear()
    await reload(hass, linked)
    assert has(hass, FACADE, "on", rgb_color=GREEN, brightness=90)
    verbs = {request.split()[0] for request in link.requests}
    assert verbs == {"hello", "describe", "effects", "settings", "palettes", "clock", "watch"}
    await eventually(lambda: link.open_connections == 1)
    await hass.async_stop(force=True)
    await eventually(lambda: link.open_connections == 0)


async def test_a_power_cut_in_mid_transition(hass, rig, entry):
    await turn_on(hass, FACADE, RED, transition=20)
    await rig["facade"].until(lambda state: state.lit)
    rig.device.kill()
    await becomes(hass, FACADE, "unavailable")
    rig.start()
    await matches_the_wire(hass, rig)


async def test_a_power_cut_in_mid_picture_shows_none_of_it(hass, rig, link, linked):
    link.truncate = "paint"
    painting = asyncio.create_task(call(hass, "set_pixels", FACADE, colors=[RED] * 12))
    await eventually(lambda: link.sent("paint"))
    await rig["facade"].record(0.3)
    rig.device.kill()
    await refused("cannot_connect", painting)
    rig.start()
    await matches_the_wire(hass, rig)
    assert not any(state.lit for state in rig["facade"].states)


async def test_what_was_acknowledged_10_s_before_a_power_cut_is_kept(hass, rig, link, linked):
    await add_zone(hass, linked, "Top", 15, 5)
    await call(hass, "set_current", EAVES, red=27)
    await rig["eaves"].record(10)
    rig.device.kill()
    await becomes(hass, EAVES, "unavailable")
    link.requests.clear()
    rig.start()
    await becomes(hass, "light.top")
    assert has(hass, RED_CURRENT, "27")
    assert not link.sent("zones")


async def test_a_short_stall_only_delays_the_answer(hass, rig, link, linked):
    link.stall()
    command = asyncio.create_task(turn_on(hass, FACADE, RED))
    await rig["facade"].record(0.3)
    assert not command.done()
    assert has(hass, FACADE, "off")
    link.resume()
    await command
    assert has(hass, FACADE, "on")
    assert link.connections == 1


async def test_a_long_stall_fails_every_waiting_command(hass, rig, link, linked, impatient):
    link.stall()
    for message in await asyncio.gather(
        *(refused("cannot_connect", turn_on(hass, FACADE, color)) for color in (RED, GREEN, BLUE))
    ):
        assert "no answer within 2 s" in message
    assert has(hass, FACADE, "unavailable")
    assert len(link.sent("light")) == 1
    link.resume()
    await matches_the_wire(hass, rig)


async def test_a_half_open_link_is_noticed_with_no_command(hass, rig, link, linked):
    link.half_open()
    await rig.connect()
    await rig["facade"].light(color=BLUE)
    await rig.disconnect()
    assert has(hass, FACADE, "off")
    await pass_time(hass, session.WATCH_PARK_S + lane.ANSWER_TIMEOUT_S)
    await becomes(hass, FACADE, "on", rgb_color=BLUE)


async def test_a_lost_answer_brings_a_new_connection(hass, rig, link, linked, impatient):
    link.rewrite = lambda request, answer: None if request.startswith("light") else answer
    await refused("cannot_connect", turn_on(hass, FACADE, RED))
    await becomes(hass, FACADE, "on", rgb_color=RED)
    assert link.connections > 1


async def test_a_bug_in_a_listener_costs_one_connection_and_no_more(
    hass, rig, link, linked, caplog
):
    stop = linked.runtime_data.async_listen("0/Facade", lambda: stop() or 1 / 0)
    await rig.connect()
    await rig["facade"].light()
    await rig.disconnect()
    await eventually(lambda: link.connections == 2)
    await becomes(hass, FACADE, "on")
    assert "ZeroDivisionError" in caplog.text
    caplog.clear()


@pytest.mark.parametrize("key", [None, KEY], ids=["plain", "encrypted"])
async def test_a_flapping_link(hass, rig, make_link, key):
    link = await make_link(rig, key=key)
    await set_up(hass, link.port, key=key)
    for step in range(12):
        await eventually(lambda: link.open_connections)
        command = asyncio.create_task(turn_on(hass, FACADE, (255, 20 * step, 0)))
        # The cut falls at a different point of the handshake or the command each time.
        await asyncio.sleep(step / 200)
        await link.cut()
        (result,) = await asyncio.gather(command, return_exceptions=True)
        assert result is None or result.translation_key == "cannot_connect"
    await eventually(lambda: link.open_connections)
    await matches_the_wire(hass, rig)
    assert not hass.config_entries.flow.async_progress()
    assert not repairs(hass)


async def test_all_api_slots_are_taken(hass, rig, link, linked):
    await link.unplug()
    await becomes(hass, FACADE, "unavailable")
    crowd = []
    with pytest.raises(APIConnectionError):  # noqa: PT012
        for _ in range(30):
            crowd.append(await Client(rig.device.port).connect())
    await crowd[0].request("light", string=2, on=1, color=GREEN)
    tries = link.connections
    await link.plug()
    await eventually(lambda: link.connections >= tries + 2)
    assert has(hass, FACADE, "unavailable")
    assert not hass.config_entries.flow.async_progress()

    for other in crowd:
        await other.close()
    await becomes(hass, FACADE, "on", rgb_color=GREEN)


async def test_two_clients_command_at_once(hass, rig, link, linked):
    async def other_client():
        for step in range(60, 120):
            await rig["facade"].light(color=(0, step, 255), brightness=step)

    await rig.connect()
    await asyncio.gather(
        *(turn_on(hass, FACADE, (255, step, 0), brightness=step) for step in range(1, 60)),
        other_client(),
    )
    await rig.settle()
    await matches_the_wire(hass, rig)
    assert link.most_commands_in_flight == 1
    await rig.disconnect()


async def test_a_status_that_arrives_late_does_not_undo_a_newer_one(hass, link, linked):
    dark = "AP//////AAAAAAAAAAAAAAAAAAA"

    def aged(request, answer):
        if request.startswith("watch"):
            for status in answer["strings"]:
                status |= {"revision": 1, "light": dark, "rest": dark}
        return answer

    link.rewrite = aged
    watches = len(link.sent("watch"))
    await turn_on(hass, FACADE, RED)
    await eventually(lambda: len(link.sent("watch")) > watches)
    assert has(hass, FACADE, "on")


async def test_past_the_queue_a_command_is_refused_at_once(hass, rig, link, linked, monkeypatch):
    monkeypatch.setattr(lane, "ANSWER_TIMEOUT_S", 120)
    link.stall()
    first = asyncio.create_task(turn_on(hass, FACADE, RED))
    await eventually(lambda: link.sent("light"))
    waiting = [
        asyncio.create_task(turn_on(hass, FACADE, GREEN))
        for _ in range(lane.MAX_WAITING_REQUESTS + 1)
    ]
    (last,), rest = await asyncio.wait(waiting, return_when=asyncio.FIRST_COMPLETED)
    assert "512 requests are waiting" in await refused("busy", last)

    # Commands whose callers have gone are not sent, and the one in flight is still waited for.
    for task in (first, *rest):
        task.cancel()
    final = asyncio.create_task(call(hass, "gradient", STAIRS, colors=[BLUE, BLUE]))
    link.resume()
    await final
    assert (len(link.sent("light")), link.most_commands_in_flight) == (1, 1)
    await rig["facade"].shows(RED)


@pytest.mark.parametrize("key", [None, KEY], ids=["plain", "encrypted"])
async def test_another_device_at_the_address_is_left_alone(hass, rig, make_link, monkeypatch, key):
    monkeypatch.setattr(client, "WRONG_DEVICE_REST_S", 0.2)
    link = await make_link(rig, key=key)
    await set_up(hass, link.port, key=key)
    link.mac = OTHER_MAC
    await link.cut()
    link.requests.clear()
    await eventually(lambda: "wrong_device" in repairs(hass))
    assert has(hass, EAVES, "unavailable")
    assert not link.requests
    assert not hass.config_entries.flow.async_progress()

    link.mac = MAC
    await becomes(hass, EAVES)
    assert not repairs(hass)


@pytest.mark.parametrize(
    "rewrite",
    [
        changing("light", light={"on": "yes"}),
        changing("light", string=0),
        lambda request, answer: "{" if request.startswith("light") else answer,
    ],
)
async def test_a_bad_answer_fails_its_command_alone(hass, link, linked, rewrite):
    link.rewrite = rewrite
    await refused("bad_reply", turn_on(hass, FACADE, RED))
    await becomes(hass, FACADE, "on")
    assert has(hass, EAVES, "off")


@pytest.mark.parametrize("change", [{"strings": [{}]}, {"revision": 0}, {"error": "syntax"}])
async def test_bad_reports_raise_a_repair_until_they_stop(hass, link, linked, change):
    link.rewrite = changing("watch", **change)
    await asyncio.gather(turn_on(hass, FACADE, RED), return_exceptions=True)
    await eventually(lambda: "bad_reply" in repairs(hass))
    link.rewrite = changing("watch")
    await becomes(hass, FACADE, "on")
    assert not repairs(hass)


async def test_a_string_without_memory_refuses_the_whole_action(hass, rig, link, linked):
    def short_of_memory(request, answer):
        for status in answer.get("strings", []) if request.startswith("watch") else []:
            status["problem"] = "memory" if status["string"] == 1 else None
        return answer

    link.rewrite = short_of_memory
    await link.cut()
    await becomes(hass, "binary_sensor.tm_leds_stairs_problem", "on", cause="memory")
    await refused("no_memory", call(hass, "progress", [FACADE, STAIRS], percent=50))
    await rig["facade"].shows(BLACK)
    assert not link.sent("progress")


async def test_a_request_on_a_session_that_has_ended_fails_at_once(hass, link, linked):
    target, old = async_get_target(hass, STAIRS), linked.runtime_data.session
    await link.unplug()
    await becomes(hass, STAIRS, "unavailable")
    await refused("cannot_connect", target.async_pixels())
    with pytest.raises(lane.UnreachableError):
        await old.frame("0/Stairs")
