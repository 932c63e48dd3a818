"""What each chip receives, however it is wired."""

import pytest

from tests.firmware.common import (
    CHIPS,
    DARK,
    ORDERS,
    RED,
    SECOND_NS,
    WHITE,
    WIRING,
    animates,
    at_ma,
    longest_gap_ns,
    picture,
)
from tests.models.__main__ import main


@pytest.fixture
async def rig(boot):
    return await boot(WIRING)


def sends(data):
    return lambda state: state.frame.data == bytes.fromhex(data)


@pytest.mark.parametrize("chip", CHIPS)
async def test_bytes_leave_in_each_colour_order(rig, chip):
    for order in ORDERS:
        string = rig[f"{chip}_{order}"]
        await string.request("paint", start=1, colors=[(0x11, 0x22, 0x33)])
        pixel = "".join({"r": "11", "g": "22", "b": "33"}[colour] for colour in order)
        wanted = bytes.fromhex(f"000000 {pixel} 000000 000000")
        await string.until(lambda state, wanted=wanted: state.frame.data.startswith(wanted))


async def test_white_is_fe_ff_ff_in_every_order(rig):
    for order in ORDERS:
        await rig[f"tm1829_{order}"].light(color=WHITE, brightness=255)
        await rig[f"tm1829_{order}"].until(sends("FEFFFF" * 4))


async def test_20_ma_is_ff_52_94(rig):
    await rig["tm1829_rgb"].passes(sends("FF5294" * 4), 0)


async def test_red_on_a_tm1934_has_no_header(rig):
    await rig["tm1934_rgb"].light(color=RED)
    await rig["tm1934_rgb"].until(sends("FF0000" * 4))


@pytest.mark.parametrize("name", ["fast", "tm1829_inverted", "tm1934_inverted", "backup_inverted"])
async def test_high_speed_and_inverted_pins_carry_a_picture(rig, name):
    await rig[name].request("paint", start=0, colors=picture(4))
    await rig[name].shows(picture(4))


@pytest.mark.parametrize(
    ("name", "shortest_ns"), [("tm1829_rgb", 1200), ("fast", 600), ("tm1934_rgb", 1250)]
)
async def test_bits_are_within_5_percent_of_the_shortest_legal(rig, name, shortest_ns):
    await rig[name].request("paint", start=0, colors=picture(4))
    await rig[name].shows(picture(4))
    assert rig[name].chips.lines[0].ranges["bit period"][1] <= shortest_ns / 0.95


async def test_current_is_sent_before_the_first_lit_frame(rig):
    string = rig["lit_at_boot"]
    first_lit = await string.passes(lambda state: state.lit, 0)
    assert at_ma(20, 20, 20)(first_lit)
    # Chips that kept their power may hold any PWM, which a higher current would brighten.
    assert sends("00" * 12)(string.states[0])


async def test_frames_and_currents_are_repeated_every_second(rig):
    off, still, moving, tm1934 = (
        rig[name] for name in ("uneven", "fast", "tm1829_rgb", "tm1934_rgb")
    )
    await still.light(color=RED)
    await moving.light(effect="Rainbow")
    await animates(moving)
    await off.record(2.2)
    for string in (off, still, moving):
        assert longest_gap_ns(state for state in string.states if state.sets_current) < SECOND_NS
        assert (
            string.states[-1].time_ns
            - max(state.time_ns for state in string.states if state.sets_current)
            < SECOND_NS
        )
    for string in (off, still, tm1934):
        pwm = [state for state in string.states if not state.sets_current]
        assert longest_gap_ns(pwm) < SECOND_NS


@pytest.mark.parametrize(
    ("verb", "fields"),
    [
        ("light", {"on": 1, "color": WHITE}),
        ("paint", {"start": 0, "colors": [WHITE] * 4}),
        ("gradient", {"colors": [WHITE, WHITE]}),
        ("progress", {"amount": 5000, "color": WHITE, "background": WHITE}),
        ("overlay", {"pattern": "mark", "duration": 60_000, "start": 0, "count": 4}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
async def test_white_never_reads_as_a_current_command(rig, verb, fields):
    await rig["tm1829_gbr"].request(verb, **fields)
    await rig["tm1829_gbr"].until(sends("FEFFFF" * 4))


async def test_white_from_a_zone_or_from_esphome_is_clamped(rig):
    string = rig["tm1829_brg"]
    await string.native(state=True, rgb=(1, 1, 1), brightness=1)
    await string.until(sends("FEFFFF" * 4))
    await string.light(on=0)
    await string.request("zones", table="1:1:2:0")
    await string.light(zone=1, color=WHITE)
    await string.until(sends("000000 FEFFFF FEFFFF 000000"))


@pytest.mark.parametrize("name", ["tm1934_inverted", "backup_inverted"])
async def test_the_backup_line_is_a_dummy_pixel_and_then_the_string(rig, name):
    string = rig[name]
    string.chips.cut = True
    await string.request("paint", start=0, colors=picture(4))
    state = await string.shows(picture(4))
    assert state.frame.data[3:] == bytes(part for colour in picture(4) for part in colour)


@pytest.mark.parametrize(("cut", "dead"), [(True, []), (False, [0]), (False, [7]), (True, [7])])
async def test_a_tm1934_string_survives_a_cut_line_and_a_dead_chip(boot, cut, dead):
    stairs = (await boot())["stairs"]
    stairs.chips.cut, stairs.chips.dead = cut, set(dead)
    colours = [(255 * (pixel & 1), 255 * (pixel >> 1 & 1), 255) for pixel in range(20)]
    await stairs.request("paint", start=0, colors=colours)
    await stairs.shows([DARK if pixel in dead else colours[pixel] for pixel in range(20)])


@pytest.mark.parametrize("chip", CHIPS)
async def test_the_models_command_reads_a_host_trace(rig, chip, capsys):
    string = rig[f"{chip}_grb"]
    await string.light(color=(255, 128, 0))
    await string.shows((255, 128, 0))
    assert main([chip, str(string.path), "--order", "GRB", "--pixels", "4"]) == 0
    assert "pixels   FF8000 x4\n" in capsys.readouterr().out
