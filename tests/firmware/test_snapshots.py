"""Protocol 3: the device says all that it shows, and takes it back at once."""

import json
import time
from pathlib import Path

import numpy as np
import pytest

from tests.firmware.common import (
    BLUE,
    DARK,
    GREEN,
    LINEAR,
    RED,
    REFLASHED,
    WHITE,
    animates,
    colours,
    picture,
)
from tests.firmware.test_looks import EPOCH, set_clock
from tests.firmware.test_storage import boot_from, pack
from tests.harness import STANDARD, Refused, config
from tests.harness.clock import Clock
from tests.harness.looks import (
    ALONG_STRING,
    HAS_SHARE,
    ON,
    WANTS_PICTURE,
    bytes_of,
    flat,
    head,
    look,
    pieces,
    snapshot,
    text_of,
)
from tools.firmware import ROOT

VERSION_3 = Path(__file__).parent / "fixtures/preferences_v3.txt"
TABLE = "1:0:3:0,2:9:3:1"


def three(first, middle, last):
    return [first] * 3 + [middle] * 6 + [last] * 3


def put(looks):
    return [f"look zone={part} look={text}" for part, text in looks.items()]


def painted(colors, zone=None, **fields):
    """Return the request that gives the string, the rest or a zone a picture."""
    text = look(flags=ON if zone else ON | ALONG_STRING, picture=colors, **fields)
    where = "" if zone is None else f" zone={zone}"
    return f"look{where} look={text} colors={text_of(flat(colors))}"


async def refusal(awaitable):
    with pytest.raises(Refused) as caught:
        await awaitable
    return caught.value.answer["error"], caught.value.answer["field"]


@pytest.fixture
async def zoned(string):
    await string.request("zones", table=TABLE)
    return string


async def test_both_halves_have_one_version(linear):
    manifest = json.loads((ROOT / "custom_components/tm_leds/manifest.json").read_text())
    hello = await linear.client.request("hello")
    assert hello["version"] == manifest["version"], "Run script/version."


async def test_a_snapshot_comes_back_in_one_frame(zoned):
    await zoned.play(effect="Blend", colors=[RED, BLUE])
    await zoned.light(zone=1, on=0)
    await zoned.play(zone=2, effect="Chase", colors=[GREEN, RED], size=1, speed=0, brightness=90)
    before, looks = (await zoned.settled()).pixels, snapshot(await zoned.status(protocol=3))
    await zoned.light(color=WHITE, brightness=255, effect=0)
    await zoned.shows(WHITE)

    began_ns = time.monotonic_ns()
    assert snapshot(await zoned.set(*put(looks))) == looks
    await zoned.shows(before)
    assert all(state.pixels in ([WHITE] * 12, before) for state in zoned.since(began_ns))


async def test_the_rest_is_set_alone(zoned):
    await zoned.light(color=RED)
    await zoned.request("look", zone=0, look=look(BLUE))
    await zoned.shows(three(RED, BLUE, RED))
    await zoned.request("look", zone=0, look=look(flags=0))
    await zoned.shows(three(RED, DARK, RED))
    await zoned.request("look", look=look(GREEN))
    await zoned.shows(GREEN)


async def test_a_part_goes_straight_to_its_own_entry(zoned):
    await zoned.light(on=0)
    began_ns = time.monotonic_ns()
    entries = "light on=1 color=16777215", "light zone=1 on=0", "light zone=2 on=1 color=255"
    await zoned.set(*entries, shared="transition=300")
    await zoned.shows(three(DARK, WHITE, BLUE))
    states = zoned.since(began_ns)
    assert len({state.pixels[5] for state in states}) > 2
    assert not any(state.levels[:3].any() or state.levels[9:, :2].any() for state in states)


async def test_a_dark_part_keeps_what_it_would_show(boot):
    eaves = (await boot(config("rules")))["eaves"]
    await eaves.play(effect="Pattern", colors=[RED, BLUE], size=6)
    dark = (await eaves.light(on=0, protocol=3))["rest"]
    await eaves.light(color=GREEN, effect=0)
    await eaves.request("look", look=dark)
    await eaves.shows(DARK)
    await eaves.light(brightness=255, protocol=3)
    await eaves.shows([RED] * 6 + [BLUE] * 6)


async def test_a_refused_entry_does_not_stop_the_others(zoned):
    status = await zoned.set(
        f"look zone=77 look={look(RED)}",
        f"look zone=1 look={look(GREEN)}",
        f"look zone=2 look={look(effect=999)}",
        f"look zone=0 look={look(picture=[RED])}",
        "zones",
    )
    assert status["refused"] == {"entries": 0b11101, "error": "no_zone", "field": "zone"}
    await zoned.shows(three(GREEN, DARK, DARK))


async def test_what_is_no_look_is_refused(zoned):
    chase = bytes_of((await zoned.play(effect="Chase", protocol=3))["rest"])
    too_fast = chase[:33] + b"\xff" + chase[34:]
    for text in (
        "AAAA",
        "!",
        "A" * 200,
        look(kelvin=12_001),
        *map(text_of, (chase[:-1], too_fast)),
    ):
        assert await refusal(zoned.request("look", look=text)) == ("syntax", "look")
    short = zoned.request("look", look=look(picture=[RED]), colors=[RED])
    assert await refusal(short) == ("range", "colors")
    assert await refusal(zoned.set(*["light on=1"] * 23)) == ("range", "entries")


async def test_a_picture_has_its_checksum_for_an_id_and_is_read_while_dark(zoned):
    await zoned.request("paint", start=0, colors=(colors := picture(12)))
    status = await zoned.light(on=0, protocol=3)
    (number,) = {head(text)["picture"] for text in snapshot(status).values()}
    assert number == head(look(picture=colors))["picture"]
    assert colours(await zoned.request("picture", id=number, start=0)) == colors
    assert await refusal(zoned.request("picture", id=number + 1, start=0)) == ("gone", "id")


async def test_one_picture_fades_into_another(zoned):
    old, new = [RED, BLUE] * 6, [BLUE, GREEN] * 6
    await zoned.set(painted(old))
    await zoned.shows(old)
    began_ns = time.monotonic_ns()
    await zoned.set(painted(new), shared="transition=400")
    await zoned.shows(new)
    levels = np.array([state.levels for state in zoned.since(began_ns)], int)
    assert len(np.unique(levels[:, 0, 0])) > 3
    assert (np.diff(levels, axis=0) * np.sign(np.subtract(new, old)) >= 0).all()
    assert (abs(levels.sum(axis=2) - 255) <= 2).all()


async def test_a_picture_shows_again_where_a_zone_was(string):
    await string.request("paint", start=0, colors=(colors := picture(12)))
    await string.request("zones", table="1:2:4:0")
    await string.play(zone=1, effect="Chase")
    await animates(string)
    status = await string.request("zones", protocol=3)
    await string.shows(colors)
    # A zone's own picture takes the place of the string's, so the device cannot be sure.
    assert head(status["rest"])["flags"] & WANTS_PICTURE


async def test_a_long_request_shows_only_when_it_is_complete(boot):
    rig = await boot(REFLASHED)
    roof, colors = rig["roof"], picture(2048)
    text = f"paint string={roof.index} start=0 colors={text_of(flat(colors))} protocol=3"
    *first, last = pieces(text)
    for piece in first:
        assert await rig.client.send(piece) == {}
    assert await refusal(rig.client.send(first[1])) == ("gone", "id")
    assert await refusal(rig.client.send(pieces(text, number=2)[-1])) == ("gone", "id")
    assert not (await roof.settled()).lit
    assert head((await rig.client.send(last))["rest"])["picture"]
    assert colours(await roof.request("pixels", start=2000)) == colors[2000:]
    assert await refusal(rig.client.send(last)) == ("gone", "id")


async def test_pieces_that_never_end_are_dropped(boot, tmp_path, monkeypatch):
    clock = Clock(tmp_path, monkeypatch)
    rig = await boot(LINEAR, **clock.options())
    first, last = pieces(f"light string={rig['medium'].index} on=1", size=12)
    await rig.client.send(first)
    await clock.run(rig, 11, step_s=1)
    assert await refusal(rig.client.send(last)) == ("gone", "id")
    assert not (await rig["medium"].status())["light"]["on"]
    assert await refusal(rig.client.send("piece id=1 size=99999 at=0;x")) == ("range", "size")


async def test_with_no_memory_pieces_are_refused_and_a_picture_comes_at_once(boot, shim):
    # The 120 pixels of the old picture, and the whole text.
    env = {"LD_PRELOAD": shim("heap"), "REFUSE_FROM": "360", "REFUSE_TO": "360"}
    rig = await boot(LINEAR, env=env)
    medium = rig["medium"]
    assert await refusal(rig.client.send("piece id=1 size=360 at=0;x")) == ("memory", "size")
    await medium.set(painted([RED] * 120))
    await medium.set(painted([BLUE] * 120), shared="transition=600000")
    await medium.shows(BLUE)


async def test_the_parts_of_a_saved_look_keep_their_proportions(zoned):
    flags = ON | ALONG_STRING | HAS_SHARE
    looks = {
        0: look(RED, flags=flags, saved=9, share=65535),
        1: look(GREEN, flags=flags, saved=9, share=32768, level=32768),
        2: look(BLUE, flags=flags & ~ON, saved=9),
    }
    await zoned.set(*put(looks))
    await zoned.light(brightness=100)
    await zoned.shows(dimmed := three((0, 50, 0), (100, 0, 0), DARK))
    await zoned.light(on=0)
    await zoned.shows(DARK)
    assert head((await zoned.light(protocol=3))["light"])["saved"] == 9
    await zoned.shows(dimmed)

    status = await zoned.light(zone=2, protocol=3)
    assert [head(text)["saved"] for text in snapshot(status).values()] == [9, 9, 0]
    assert head(status["light"])["saved"] == 0


async def test_a_reflash_with_another_list_brings_back_the_same_effects(boot):
    rig = await boot()
    await rig["eaves"].request("zones", table="1:0:4:0")
    await rig["eaves"].play(effect="Pattern", colors=[GREEN, BLUE], size=3)
    await rig["eaves"].play(zone=1, effect="Pattern", colors=[RED])
    await rig["eaves"].request("name", zone=0, saved=77)
    number = rig["eaves"].effects.index("Pattern")
    await rig.reboot(text=config("rules"))
    assert rig["eaves"].effects.index("Pattern") != number
    await rig["eaves"].shows([RED] * 4 + [BLUE] * 2 + [GREEN] * 3 + [BLUE] * 3)
    assert head((await rig["eaves"].status(protocol=3))["rest"])["saved"] == 77

    await rig["eaves"].light(effect="Ramp")
    await rig.reboot(text=STANDARD)
    light = (await rig["eaves"].status())["light"]
    assert (light["on"], light["effect"]) == (True, 0)


@pytest.mark.parametrize("reboots", [False, True])
async def test_effects_go_on_when_the_shared_clock_is_put_back(linear, string, reboots):
    medium = linear["medium"]
    await set_clock(linear, EPOCH)
    await medium.play(effect="Chase", epoch=EPOCH)
    await string.play(effect="Fill", colors=[RED], speed=100, epoch=EPOCH - 5000)
    await string.shows(RED)
    if reboots:
        await linear.reboot()
    for shared_ms in (EPOCH - 3_600_000, EPOCH + 9000):
        await set_clock(linear, shared_ms)
        await animates(medium)
        await string.shows(RED)


async def personalise(rig):
    stairs = rig["stairs"]
    await stairs.request("zones", table="5:0:5:0,6:15:5:1")
    await stairs.play(effect="Pattern", colors=[RED, GREEN], size=5)
    await stairs.play(zone=5, effect="Pattern", colors=[BLUE], spacing=1)
    await stairs.light(zone=6, on=0)
    await stairs.set(
        *(f"name zone={z} saved=7 share={s}" for z, s in ((0, 65535), (5, 65535), (6, 0)))
    )
    await stairs.light(on=0)


async def test_preferences_of_format_3_still_load(boot):
    """The fixture is what `personalise` saved in that format. Never save it again."""
    rig = await boot()
    lines = (line.split() for line in VERSION_3.read_text().splitlines())
    await boot_from(rig, pack({int(key, 16): bytes.fromhex(value) for key, value in lines}))
    assert head((await rig["stairs"].light(protocol=3))["light"])["saved"] == 7
    await rig["stairs"].shows([BLUE, DARK] * 2 + [BLUE] + [GREEN] * 5 + [RED] * 5 + [DARK] * 5)
