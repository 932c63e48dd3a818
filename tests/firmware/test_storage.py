"""What the device keeps in flash, and what it does with flash that it cannot trust.

On the host, ESPHome keeps preferences in one file of records: a 4-byte key, a length, the bytes.
"""

import asyncio
import random
import re
import struct
import time
from pathlib import Path

import pytest

from tests.firmware.common import (
    BLUE,
    DARK,
    GREEN,
    RED,
    REFLASHED,
    WHITE,
    animates,
    at_ma,
    zone_lights,
    zone_table,
)
from tests.harness import STANDARD, eventually, rgb
from tools import released

VERSION_1 = Path(__file__).parent / "fixtures/preferences_v1.txt"
TABLE = "7:0:5:0,4000000000:20:10:1"


@pytest.fixture
async def rig(boot):
    return await boot()


def flash(rig):
    return rig.device.preferences / "tm-leds.prefs"


def read_records(rig):
    data, records = flash(rig).read_bytes(), {}
    while data:
        key, length = struct.unpack_from("<IB", data)
        records[key], data = data[5 : 5 + length], data[5 + length :]
    return records


def pack(records):
    return b"".join(struct.pack("<IB", key, len(value)) + value for key, value in records.items())


async def boot_from(rig, data):
    rig.device.kill()
    flash(rig).write_bytes(data)
    await rig.reboot()


async def personalise(rig):
    await rig["eaves"].request("current", red=30, green=21, blue=10)
    await rig["eaves"].request("zones", table=TABLE)
    await rig["eaves"].light(zone=7, color=RED, kelvin=1000)
    await rig["eaves"].light(zone=4_000_000_000, color=BLUE, brightness=200, effect="Scan")
    await rig["stairs"].request("zones", table="1:15:5:0")
    await rig["stairs"].light(color=GREEN)


async def assert_personalised(rig):
    eaves, stairs = rig["eaves"], rig["stairs"]
    eaves.lose_power()
    stairs.lose_power()
    status = await eaves.status()
    assert status["current_ua"] == [30_000, 21_000, 10_000]
    assert zone_table(status) == TABLE
    first, second = zone_lights(status).values()
    assert first | {"on": True, "color": rgb(*RED), "kelvin": 1000} == first
    assert second | {"on": True, "color": rgb(*BLUE), "brightness": 200, "effect": 3} == second
    await eaves.until(
        lambda state: at_ma(30, 21, 10)(state) and state.pixels[:20] == [RED] * 5 + [DARK] * 15
    )
    await animates(eaves, slice(20, 30), looks=2)
    await stairs.shows(GREEN)
    assert zone_table(await stairs.status()) == "1:15:5:0"


async def test_preferences_of_format_1_still_load(rig):
    """The fixture is what `personalise` saved in that format. Never save it again."""
    lines = (line.split() for line in VERSION_1.read_text().splitlines())
    await boot_from(rig, pack({int(key, 16): bytes.fromhex(value) for key, value in lines}))
    await assert_personalised(rig)


async def test_a_dragged_slider_spares_the_flash_and_holds_back_no_save(rig):
    await personalise(rig)
    began, writes, step = time.monotonic(), set(), 0
    await rig["facade"].request("zones", table="1:0:3:0")
    while time.monotonic() - began < 10:
        step += 1
        await rig["eaves"].request("current", red=30, green=21, blue=10)
        await rig["facade"].light(brightness=1 + step % 255)
        await rig["facade"].light(zone=1, brightness=255 - step % 255)
        await asyncio.sleep(0.02)
        writes.add(flash(rig).exists() and flash(rig).read_bytes())
    assert len(writes - {False, b""}) <= 3
    await rig.reboot(power_cut=True)
    await assert_personalised(rig)
    assert zone_table(await rig["facade"].status()) == "1:0:3:0"


async def test_a_dragged_current_is_saved_within_10_s_but_not_at_each_step(rig):
    began, writes, step = time.monotonic(), set(), 0
    await rig["eaves"].request("current", red=29)
    while time.monotonic() - began < 10:
        step += 1
        await rig["eaves"].request("current", green=10 + step % 21)
        await asyncio.sleep(0.02)
        writes.add(flash(rig).exists() and flash(rig).read_bytes())
    assert len(writes - {False, b""}) <= 2
    await rig.reboot(power_cut=True)
    assert (await rig["eaves"].status())["current_ua"][0] == 29_000


async def test_a_save_waits_until_no_single_wire_is_sending(boot, shim):
    rig = await boot(env={"LD_PRELOAD": shim("log_saves")})
    strings = [rig["eaves"], rig["stairs"]]
    for string in strings:
        await string.light(effect="Rainbow")
    await rig["eaves"].request("current", red=19)
    (save_ns,) = await eventually(lambda: re.findall(r"save at (\d+)", rig.device.log()))
    for string in strings:
        await string.passes(lambda _: True, int(save_ns))
        frames = (state.frame for state in string.states)
        assert not any(frame.start_ns < int(save_ns) < frame.latch_ns for frame in frames)


async def test_a_power_cut_in_mid_save_loses_nothing_that_was_saved_before(rig, shim):
    await personalise(rig)
    rig.device.env["LD_PRELOAD"] = shim("cut_power_in_save")
    await rig.reboot()
    await rig["facade"].request("zones", table="1:0:3:0")
    await eventually(lambda: not rig.device.running)
    del rig.device.env["LD_PRELOAD"]
    await rig.reboot()
    await assert_personalised(rig)


async def test_a_power_cut_between_two_records_loses_no_current_and_no_zone(rig):
    """An ESP32 writes each record whole or not at all, but may lose power between two."""
    eaves = rig["eaves"]

    def settings(status):
        return status["current_ua"], zone_table(status)

    await personalise(rig)
    was = settings(await eaves.status())
    await rig.reboot()
    old = read_records(rig)
    await eaves.request("current", red=11, green=12, blue=13)
    table = ",".join(f"{n + 1}:{3 * n}:3:0" for n in range(8))
    now = settings(await eaves.request("zones", table=table))
    await eaves.light(color=WHITE, brightness=99)
    await rig.reboot()
    new = read_records(rig)

    changed = [key for key in new if new[key] != old.get(key)]
    assert changed
    for key in changed:
        for records in (old | {key: new[key]}, new | {key: old.get(key, b"")}):
            await boot_from(rig, pack(records))
            currents, zones = settings(await eaves.status())
            assert currents in (was[0], now[0])
            assert set(zones.split(",")) <= set(f"{was[1]},{now[1]}".split(","))
            # Zone 7 is in both tables, so no outcome of the save may drop it.
            assert "7" in (zone.split(":")[0] for zone in zones.split(",")), zones


async def test_corrupt_preferences_fall_back_safely(rig):
    await personalise(rig)
    await rig.reboot()
    good, dice = read_records(rig), random.Random(6)

    def flip(value):
        place = dice.randrange(min(len(value), 48))
        return value[:place] + bytes([value[place] ^ 1 << dice.randrange(8)]) + value[place + 1 :]

    damages = [
        lambda value: b"\xff" * len(value),
        lambda value: bytes(len(value)),
        lambda value: value[1:],
    ]
    damages += [flip] * 12 + [lambda value: dice.randbytes(len(value))] * 6
    images = [pack({key: damage(value) for key, value in good.items()}) for damage in damages]
    images += [pack(good)[: dice.randrange(len(pack(good)))] for _ in range(3)]
    for image in images:
        await boot_from(rig, image)
        status = await rig["eaves"].status()
        assert status["current_ua"] in ([30_000, 21_000, 10_000], [20_000] * 3), image.hex()
        # Each zone has its own record, and damage to its look alone leaves it its place.
        assert zone_table(status) in (TABLE, "", *TABLE.split(",")), image.hex()
        await rig["eaves"].light(color=GREEN, brightness=255, effect=0)
        await rig["eaves"].shows(GREEN)


async def test_preferences_from_another_configuration_never_pass_todays_limits(rig):
    await personalise(rig)
    await rig["eaves"].light(zone=7, effect="Pulse")
    await rig.reboot(text=REFLASHED)

    eaves = await rig["eaves"].status()
    assert eaves["current_ua"] in ([22_000, 21_000, 10_000], [15_000] * 3)
    assert zone_table(eaves) == "7:0:5:0"
    assert zone_lights(eaves)[7]["effect"] == 0
    await rig["eaves"].until(lambda state: state.lit == [0, 1, 2, 3, 4])
    # A TM1934's 15 mA was never chosen for this TM1829, and a new string inherits nothing.
    assert (await rig["stairs"].status())["current_ua"] == [11_000] * 3
    porch = await rig["porch"].status()
    assert (porch["current_ua"], porch["zones"]) == ([12_000] * 3, [])


async def test_a_new_current_in_the_yaml_applies_if_none_was_set_at_run_time(rig):
    await rig["eaves"].request("zones", table="7:0:5:0")
    await rig.reboot(text=REFLASHED)
    await rig["eaves"].until(at_ma(15, 15, 15))


async def test_light_commands_wait_for_the_users_flash_write_interval(rig):
    await rig["eaves"].light(color=RED)
    await rig["stairs"].native(state=True)
    await rig["eaves"].record(3.3)
    assert not flash(rig).exists()
    await rig.reboot()
    assert (await rig["stairs"].status())["light"]["on"]


async def test_what_the_released_firmware_saved_opens_whole(boot):
    rig = await boot(released.firmware(STANDARD))
    await personalise(rig)
    await rig["facade"].native(state=True, rgb=(0, 0.4, 1), brightness=0.2)
    await rig.reboot(text=STANDARD)
    await assert_personalised(rig)
    # That firmware kept its values a hair off, and they are exact again.
    state = await eventually(lambda: rig.client.states.get("Facade"))
    assert (state.brightness, state.red, state.green, state.blue) == (0.2, 0, 0.4, 1)
