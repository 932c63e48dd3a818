"""Sensors, energy, the recorder and diagnostics."""

import asyncio
import copy
import itertools
import json
from datetime import timedelta
from unittest.mock import patch

import pytest
from homeassistant.components.recorder import history
from homeassistant.core import callback
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util
from homeassistant.util.file import WriteError
from pytest_homeassistant_custom_component.components.diagnostics import (
    get_diagnostics_for_config_entry,
)
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from custom_components.tm_leds.device import hub
from tests.harness import eventually

from .support import (
    EAVES,
    ENERGY,
    FACADE,
    KEY,
    RED,
    STAIRS,
    WHITE,
    add_zone,
    becomes,
    call,
    has,
    reload,
    set_up,
    turn_on,
)

LIMITING = "binary_sensor.tm_leds_eaves_budget_limiting"


def value(hass, entity_id):
    return float(hass.states.get(entity_id).state)


async def test_current_and_power_agree_with_the_chips(hass, rig, entry):
    await turn_on(hass, EAVES, RED)
    draw_ma = (await rig["eaves"].shows(RED)).draw_ma
    current = "sensor.tm_leds_eaves_estimated_current"
    await eventually(lambda: value(hass, current) == pytest.approx(draw_ma, rel=0.01))
    assert value(hass, "sensor.tm_leds_eaves_power") == pytest.approx(draw_ma * 0.012, rel=0.01)
    assert has(hass, EAVES, estimated_current_ma=value(hass, current))


async def test_entities_exist_only_where_they_have_a_meaning(hass, entry):
    assert sorted(e for e in hass.states.async_entity_ids() if "stairs" in e) == [
        "binary_sensor.tm_leds_stairs_problem",
        "button.tm_leds_stairs_identify",
        "light.tm_leds_stairs",
        "sensor.tm_leds_stairs_estimated_current",
        "sensor.tm_leds_stairs_late_refills",
    ]


async def test_limiting_shows_while_the_budget_dims_the_string(hass, entry):
    await turn_on(hass, EAVES, WHITE)
    assert has(hass, LIMITING, "off")
    await call(hass, "set_current", EAVES, red=30, green=30, blue=30)
    await becomes(hass, LIMITING, "on")
    await turn_on(hass, EAVES, RED)
    await becomes(hass, LIMITING, "off")


@pytest.mark.parametrize(("fault", "cause"), [("start", "start"), ("stall", "stalled")])
async def test_a_failed_line_is_a_problem_and_the_others_run(hass, run_firmware, fault, cause):
    rig = run_firmware(env={"TM_LEDS_FAULT": f"eaves:{fault}"})
    await set_up(hass, rig.device.port)
    await becomes(hass, "binary_sensor.tm_leds_eaves_problem", "on", cause=cause)
    assert has(hass, "binary_sensor.tm_leds_stairs_problem", "off")
    await turn_on(hass, STAIRS, RED)
    await rig["stairs"].shows(RED)


async def test_the_recorder_leaves_out_what_changes_fast(recorder_mock, hass, entry):
    began = dt_util.utcnow()
    await call(hass, "identify", FACADE, channel=7)
    assert {"estimated_current_ma", "dmx_channel"} <= hass.states.get(FACADE).attributes.keys()
    await async_wait_recording_done(hass)
    states = await recorder_mock.async_add_executor_job(
        history.get_significant_states, hass, began, None, [FACADE]
    )
    for state in states[FACADE]:
        assert "chipset" in state.attributes
        assert not {"estimated_current_ma", "dmx_channel"} & state.attributes.keys()


@pytest.fixture
def totals(hass, monkeypatch):
    """Every energy total that is shown, with the total saved ten times a second."""
    monkeypatch.setattr(hub, "ENERGY_SAVE_INTERVAL", timedelta(seconds=0.1))
    shown = []

    @callback
    def note(event):
        state = event.data["new_state"]
        if state and state.entity_id == ENERGY and state.state not in ("unavailable", "unknown"):
            shown.append(float(state.state))

    hass.bus.async_listen("state_changed", note)
    yield shown
    assert shown == sorted(shown)


async def use_energy(hass, totals):
    """Light Eaves until the total has risen."""
    await becomes(hass, EAVES)
    before = (await eventually(lambda: totals))[-1]
    levels = itertools.cycle((254, 255))

    async def risen():
        # Each command brings a fresh counter, which otherwise comes every 10 s.
        await turn_on(hass, EAVES, WHITE, brightness=next(levels))
        return totals[-1] > before + 2e-6

    await eventually(risen)


async def test_energy_is_fit_for_the_dashboard_and_follows_the_counter(hass, rig, totals, entry):
    await use_energy(hass, totals)
    assert has(
        hass,
        ENERGY,
        device_class="energy",
        state_class="total_increasing",
        unit_of_measurement="kWh",
    )
    await rig.connect()
    counter_kwh = (await rig["eaves"].status())["energy_uwh"] / 1e9
    await eventually(lambda: totals[-1] >= counter_kwh)
    assert totals[-1] <= (await rig["eaves"].status())["energy_uwh"] / 1e9
    await rig.disconnect()


async def test_energy_rises_through_restarts_of_either_half(hass, rig, totals, entry):
    await use_energy(hass, totals)
    await reload(hass, entry)
    await use_energy(hass, totals)
    rig.device.kill()
    await becomes(hass, EAVES, "unavailable")
    rig.start()
    await use_energy(hass, totals)


async def test_energy_holds_when_both_halves_lose_power(hass, hass_storage, rig, totals, entry):
    await use_energy(hass, totals)
    # What is on the disk at this instant is all that a power cut leaves.
    disk, last_shown = copy.deepcopy(hass_storage), totals[-1]
    rig.device.kill()
    await hass.config_entries.async_unload(entry.entry_id)
    hass_storage.update(disk)
    totals[:] = [last_shown]
    rig.start()
    await reload(hass, entry)
    await use_energy(hass, totals)


async def test_energy_that_could_not_be_saved_is_not_shown(hass, totals, entry):
    await use_energy(hass, totals)
    with patch.object(Store, "_async_write_data", side_effect=WriteError("full")) as write:
        await hass.async_block_till_done()
        shown = totals[-1]
        for brightness in (100, 200, 255):
            failures = write.call_count
            await turn_on(hass, EAVES, brightness=brightness)
            await eventually(lambda failures=failures: write.call_count > failures)
        await asyncio.sleep(0)
        assert totals[-1] == shown
    await eventually(lambda: totals[-1] > shown)


async def test_energy_is_not_saved_with_each_report(hass, hass_storage, entry):
    key = f"tm_leds.{entry.entry_id}.energy"
    saved = hass_storage[key]
    for brightness in range(1, 50):
        await turn_on(hass, EAVES, brightness=brightness)
    await hass.async_block_till_done()
    assert hass_storage[key] is saved


async def test_diagnostics_have_the_strings_and_not_the_key(hass, hass_client, rig, make_link):
    link = await make_link(rig, key=KEY)
    entry = await set_up(hass, link.port, key=KEY)
    await add_zone(hass, entry, "Top", 15, 5)
    reports = [await get_diagnostics_for_config_entry(hass, hass_client, entry)]
    await link.unplug()
    await becomes(hass, EAVES, "unavailable")
    reports.append(await get_diagnostics_for_config_entry(hass, hass_client, entry))
    await hass.config_entries.async_unload(entry.entry_id)
    reports.append(await get_diagnostics_for_config_entry(hass, hass_client, entry))

    connected, away, unloaded = reports
    assert connected["device"]["strings"][0]["facts"]["chipset"] == "TM1829"
    assert list(connected["statuses"]["0/Stairs"]["spans"]) == [str(connected["zones"][0]["id"])]
    assert "UnreachableError" in away["error"]
    assert unloaded["entry"]["encryption_key"] == "**REDACTED**"
    assert KEY not in json.dumps(reports)
