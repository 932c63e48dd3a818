"""The switch, the sensor and the diagnostics."""

import asyncio
from pathlib import Path

import pytest

from custom_components.tm_leds.diagnostics import async_get_config_entry_diagnostics
from tests.firmware.test_storage import flash, pack
from tests.integration.conftest import hass as hass
from tests.integration.support import becomes, call, has, set_up, turn_off
from tools.packets import ddp

from .common import DARK, GREEN, PORCH_OFFSET, RED, plain, stays

PORCH = "light.tm_leds_porch"
SWITCH, SENSOR = "switch.tm_leds_porch_allow_streaming", "binary_sensor.tm_leds_porch_streaming"


@pytest.fixture
async def entry(hass, rig):
    return await set_up(hass, rig.device.port)


def frame(color):
    return ddp(plain(color, 10), PORCH_OFFSET, push=True)


async def test_the_sensor_names_the_sender_and_turning_off_ends_it(hass, rig, entry, sender):
    assert has(hass, SENSOR, "off", protocol=None)
    assert not hass.states.get("binary_sensor.tm_leds_plain_streaming")
    assert not hass.states.get("switch.tm_leds_plain_allow_streaming")
    sender("127.0.0.9")("ddp", frame(RED), b"?")
    await becomes(hass, SENSOR, "on", protocol="ddp", sender="127.0.0.9")
    assert has(hass, PORCH, "off")
    shown = await entry.runtime_data.session.frame("0/Porch")
    assert shown.colors == plain(RED, 10)
    counts = (await async_get_config_entry_diagnostics(hass, entry))["stream_packets"]
    assert counts["0/Porch"] == {"shown": 1, "dropped": 0, "malformed": 1}
    await turn_off(hass, PORCH)
    await rig["porch"].shows(DARK)
    await becomes(hass, SENSOR, "off")


async def test_the_switch_ends_a_stream_and_outlives_a_power_cut(hass, rig, entry, send):
    send("ddp", frame(RED))
    await rig["porch"].shows(RED)
    await call(hass, "switch.turn_off", SWITCH)
    assert has(hass, SWITCH, "off")
    assert has(hass, SENSOR, "off")
    await rig["porch"].shows(DARK)
    await asyncio.sleep(4)
    await rig.reboot(power_cut=True)
    send("ddp", frame(GREEN))
    await rig["mirror"].shows(GREEN)
    await stays(rig["porch"], DARK)
    await hass.config_entries.async_reload(entry.entry_id)
    await becomes(hass, SWITCH, "off")
    await call(hass, "switch.turn_on", SWITCH)
    send("ddp", frame(GREEN))
    await rig["porch"].shows(GREEN)


async def test_a_switch_stored_in_format_1_is_read(rig):
    await rig.disconnect()
    rig.device.stop()
    key, value = (Path(__file__).parent / "switch_v1.txt").read_text().split()
    flash(rig).write_bytes(pack({int(key, 16): bytes.fromhex(value)}))
    await rig.reboot()
    assert (await rig["porch"].status())["stream"] == ["off", 0]
    assert (await rig["roof"].status())["stream"] == ["idle", 0]
