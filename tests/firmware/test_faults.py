"""Power cuts, failing lines and clocks that wrap."""

import asyncio
import time

import pytest
from aioesphomeapi.api_pb2 import ExecuteServiceArgument, ExecuteServiceRequest

from tests.firmware.common import (
    BLUE,
    CHIPS,
    DARK,
    GREEN,
    LINEAR,
    RED,
    REFLASHED,
    SECOND_NS,
    WHITE,
    animates,
    at_ma,
    distinct,
    longest_gap_ns,
    only_rises,
    picture,
)
from tests.harness import Refused, eventually


@pytest.mark.parametrize("on", [True, False], ids=["picture", "off"])
async def test_a_string_that_loses_power_alone_is_right_again_within_2_s(linear, on):
    wanted = picture(12) if on else [DARK] * 12
    strings = [linear[chip] for chip in CHIPS]
    await linear["tm1829"].request("current", red=11, green=12, blue=13)
    for string in strings:
        await string.request("paint", start=0, colors=picture(12))
        await string.light(on=on)
    await linear.settle()
    await linear.disconnect()
    losses = [string.lose_power() for string in strings]
    for string, lost_ns in zip(strings, losses, strict=True):
        back = await string.passes(lambda state: state.pixels == wanted, lost_ns)
        assert back.time_ns - lost_ns < 2 * SECOND_NS
    back = await linear["tm1829"].passes(at_ma(11, 12, 13), losses[0])
    assert back.time_ns - losses[0] < 2 * SECOND_NS


async def test_a_tm1829_gets_its_current_back_during_an_effect(linear):
    string = linear["tm1829"]
    await string.light(effect="Rainbow")
    await animates(string)
    lost_ns = string.lose_power()
    assert (await string.passes(at_ma(20, 20, 20), lost_ns)).time_ns - lost_ns < 2 * SECOND_NS


async def test_after_a_power_cut_in_mid_transition_the_status_matches_the_wire(linear):
    for chip in CHIPS:
        await linear[chip].light(color=GREEN)
    await linear.reboot()
    for chip in CHIPS:
        await linear[chip].light(color=BLUE, transition=30_000)
    await asyncio.gather(*(animates(linear[chip], looks=2) for chip in CHIPS))
    await linear.reboot(power_cut=True)
    for string in (linear[chip] for chip in CHIPS):
        light = (await string.status())["light"]
        colour = tuple(light["color"].to_bytes(3))
        assert light["on"]
        assert colour in (GREEN, BLUE)
        assert ((await string.settled()).levels == string.clamped(colour)).all()


@pytest.mark.parametrize("cut", ["device", "client"])
async def test_a_half_sent_picture_is_never_shown(linear, cut):
    medium = linear["medium"]
    key = (await linear.client.api.list_entities_services())[1][0].key
    text = f"paint string={medium.index} start=0 colors={'/wAA' * 120}"
    request = ExecuteServiceRequest(key=key, args=[ExecuteServiceArgument(string_=text)])
    body = request.SerializeToString()
    # The API's plain framing: a zero, the length and the type as varints, and the message.
    hello = b"\0\0\1"
    message = bytes([0, len(body) & 0x7F | 0x80, len(body) >> 7, 42]) + body

    async def send(data):
        _, writer = await asyncio.open_connection("127.0.0.1", linear.device.port)
        writer.write(hello + data)
        await linear.settle()
        return writer

    writer = await send(message[: len(message) // 2])
    if cut == "device":
        await linear.reboot(power_cut=True)
    writer.close()
    await linear.settle()
    assert not any(state.lit for state in medium.states)

    writer = await send(message)
    await medium.shows(RED)
    writer.close()


@pytest.mark.parametrize(("fault", "problem"), [("start", "start"), ("stall", "stalled")])
@pytest.mark.parametrize("broken", CHIPS)
async def test_a_failing_line_is_reported_and_the_others_run_on(boot, broken, fault, problem):
    rig = await boot(LINEAR, env={"TM_LEDS_FAULT": f"{broken}:{fault}"})
    for chip in CHIPS:
        await rig[chip].light(effect="Rainbow")

    async def is_reported():
        return (await rig[broken].status())["problem"] == problem

    await eventually(is_reported)
    for chip in set(CHIPS) - {broken}:
        await animates(rig[chip], looks=10)
        assert (await rig[chip].status())["problem"] is None


async def test_a_string_with_no_memory_is_reported_and_the_others_run_on(boot, shim):
    # Only the 2048 pixels of the roof need blocks of this size.
    env = {"LD_PRELOAD": shim("heap"), "REFUSE_FROM": "6144", "REFUSE_TO": "16500"}
    rig = await boot(REFLASHED, env=env)
    assert (await rig["roof"].status())["problem"] == "memory"
    await rig["roof"].native(state=True, effect="Rainbow")
    for verb, fields in (("light", {"on": 1}), ("pixels", {"start": 0}), ("wire", {"start": 0})):
        with pytest.raises(Refused) as refusal:
            await rig["roof"].request(verb, **fields)
        assert refusal.value.answer["error"] == "failed"
    await rig["eaves"].light(color=GREEN)
    await rig["eaves"].shows(GREEN)


async def test_a_string_with_no_memory_for_a_second_frame_still_runs(boot, shim):
    # The roof's two frames are the only blocks of this size.
    env = {"LD_PRELOAD": shim("heap"), "REFUSE_FROM": "6147", "REFUSE_TO": "6147", "GRANT": "1"}
    rig = await boot(REFLASHED, env=env)
    roof = rig["roof"]
    before = (await roof.light(effect="Rainbow"))["frames"]

    # A moving string's trace grows faster than a busy machine reads it, so it is read afterwards.
    async def has_moved():
        return (await roof.status())["frames"] >= before + 5

    await eventually(has_moved)
    await roof.light(color=GREEN)
    await roof.shows(GREEN)
    assert distinct(roof.states) >= 5
    assert "slower for lack of memory" in rig.device.log()


# 2^32 ms is a whole number of 2^32 us, so both clocks wrap there.
@pytest.mark.parametrize(
    "wrap_ns", [2**31 * 10**3, 2**31 * 10**6, 2**32 * 10**6], ids=["us sign", "ms sign", "both"]
)
async def test_everything_carries_on_when_the_clocks_wrap(boot, shim, wrap_ns):
    env = {"LD_PRELOAD": shim("shift_clock"), "CLOCK_SHIFT_NS": "0"}
    rig = await boot(LINEAR, env=env)
    # Only now is the build certain to be over.
    rig.device.stop()
    rig.device.env["CLOCK_SHIFT_NS"] = str(wrap_ns - time.monotonic_ns() - 2 * SECOND_NS)
    await rig.reboot(text=LINEAR)
    fading, moving, covered, still = (
        rig[name] for name in ("tm1829", "tm512bce", "tm1934", "medium")
    )
    await fading.request("current", red=19)
    await fading.light(color=WHITE, transition=3000)
    await moving.light(effect="Rainbow")
    await covered.light(color=BLUE)
    await covered.request("overlay", pattern="mark", start=0, duration=3000)
    await still.light(color=RED)
    assert (await covered.until(lambda state: state.lit == [0])).time_ns < wrap_ns

    assert (await covered.shows(BLUE)).time_ns > wrap_ns + SECOND_NS
    await fading.until(at_ma(19, 20, 20))
    await still.until(lambda state: state.time_ns > wrap_ns + 1.5 * SECOND_NS)
    assert only_rises(fading.states)
    assert distinct(fading.since(wrap_ns)) > 5
    assert distinct(moving.since(wrap_ns)) > 5
    assert longest_gap_ns(state for state in fading.states if state.sets_current) < SECOND_NS
    for string in rig.strings.values():
        assert longest_gap_ns(string.states) < SECOND_NS
        assert (await string.status())["problem"] is None

    # The save that was pending at the wrap still happens.
    await eventually(lambda: any(rig.device.preferences.iterdir()), seconds=10)
    await rig.settle()
    await rig.reboot(power_cut=True)
    assert (await fading.status())["current_ua"][0] == 19_000
