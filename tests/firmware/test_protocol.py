"""The requests, answers and refusals of docs/protocol.md."""

import asyncio
import json
import time

import pytest

from tests.firmware.common import (
    BLUE,
    DARK,
    GREEN,
    RED,
    REFLASHED,
    STOCK,
    WHITE,
    WIRING,
    animates,
    zone_lights,
)
from tests.harness import Client, Refused, eventually, rgb
from tests.harness.looks import bytes_of, set_text, snapshot, text_of


async def refusal(answer):
    with pytest.raises(Refused) as caught:
        await answer
    return caught.value.answer


def syntax(field):
    return {"error": "syntax", "field": field}


def outside(field, least, most):
    return {"error": "range", "field": field, "min": least, "max": most}


def unsupported(field):
    return {"error": "unsupported", "field": field}


# For standard.yaml: $eaves is a TM1829 of 30 pixels with zone 7 on pixels 2 to 6.
REFUSALS = {
    "": {"error": "syntax"},
    "dance": {"error": "syntax"},
    "HELLO": {"error": "syntax"},
    'hello \x00\xff"\\': {"error": "syntax"},
    "hello x=1": syntax("x"),
    "describe": syntax("string"),
    "describe string=3": outside("string", 0, 2),
    "describe string=-1": syntax("string"),
    "describe string=": syntax("string"),
    "describe string": {"error": "syntax"},
    "watch": syntax("revision"),
    "light $eaves": syntax("on"),
    "light $eaves on=0 on=0": syntax("on"),
    "light $eaves on=true": syntax("on"),
    "light $eaves on=2": outside("on", 0, 1),
    "light $eaves on=0 speed=1": syntax("speed"),
    'light $eaves on=0 "\\=1': {"error": "syntax"},
    "light $eaves on=1 brightness=0": outside("brightness", 1, 255),
    "light $eaves on=1 brightness=256": outside("brightness", 1, 255),
    "light $eaves on=1 brightness=1.5": syntax("brightness"),
    "light $eaves on=1 brightness=4294967297": {"field": "brightness"},
    "light $eaves on=1 brightness=18446744073709551617": {"field": "brightness"},
    "light $eaves on=1 color=0xFF": syntax("color"),
    "light $eaves on=1 color=16777216": outside("color", 0, 0xFFFFFF),
    "light $eaves on=1 color=255 kelvin=999": outside("kelvin", 1000, 12_000),
    "light $eaves on=1 color=255 kelvin=12001": outside("kelvin", 1000, 12_000),
    "light $eaves on=1 color=255 effect=999": {"error": "range", "field": "effect", "min": 0},
    "light $eaves on=0 transition=86400001": outside("transition", 0, 86_400_000),
    "light $eaves zone=8 on=0": {"error": "no_zone"},
    "light $stairs zone=7 on=1": {"error": "no_zone"},
    "play $eaves speed=10": {"error": "no_effect"},
    "play $eaves effect=0": {"error": "range", "field": "effect", "min": 1},
    "play $eaves effect=1 speed=101": outside("speed", 0, 100),
    "play $eaves effect=1 size=0": outside("size", 1, 20_000),
    "play $eaves effect=1 spacing=20001": outside("spacing", 0, 20_000),
    "play $eaves effect=1 colors=" + "AAAA" * 17: outside("colors", 1, 16),
    "play $eaves effect=1 epoch=9007199254740993": syntax("epoch"),
    "play $eaves effect=1 offset=1": syntax("length"),
    "play $eaves effect=1 offset=0 length=29": outside("length", 30, 65_535),
    "play $eaves effect=1 offset=11 length=40": outside("offset", 0, 10),
    "play $eaves color=255": syntax("effect"),
    "effects $eaves start=0": outside("start", 1, 65_535),
    "style id=1": {"error": "gone"},
    "clock at=1": syntax("time"),
    "current $eaves red=9": outside("red", 10, 30),
    "current $eaves red=25 green=31": outside("green", 10, 30),
    "current $eaves blue=276": outside("blue", 10, 30),
    "current $eaves total=60": {"field": "total"},
    "current $stairs red=15": {"error": "unsupported"},
    "current $facade red=20": {"error": "unsupported"},
    "zones $eaves table=1:0:5:0,2:4:5:0": {"error": "overlap"},
    "zones $eaves table=1:3:1:0,2:0:9:1": {"error": "overlap"},
    "zones $eaves table=1:26:5:0": {"error": "past_end"},
    "zones $eaves table=1:30:1:0": {"error": "past_end"},
    "zones $eaves table=1:4294967295:2:0": {"error": "past_end"},
    "zones $eaves table=1:65536:2:0": {"error": "past_end"},
    "zones $eaves table=1:0:0:0": {"field": "table"},
    "zones $eaves table=0:0:5:0": {"field": "table"},
    "zones $eaves table=4294967297:0:5:0": {"field": "table"},
    "zones $eaves table=1:0:5:2": {"field": "table"},
    "zones $eaves table=1:0:5:0,1:5:5:0": {"field": "table"},
    "zones $eaves table=1:0:5": syntax("table"),
    "zones $eaves table=1:0:5:0:0": syntax("table"),
    "zones $eaves table=1:0:5:0,": syntax("table"),
    "zones $eaves table=" + ",".join(f"{n}:{n}:1:0" for n in range(1, 10)): outside("table", 0, 8),
    "paint $eaves colors=AAAA": syntax("start"),
    "paint $eaves start=0": syntax("colors"),
    "paint $eaves start=0 colors=": {"field": "colors"},
    "paint $eaves start=0 colors=AAAAAA==": syntax("colors"),
    "paint $eaves start=0 colors=AAAAAA*A": syntax("colors"),
    "paint $eaves start=30 colors=AAAA": outside("start", 0, 29),
    "paint $eaves start=29 colors=AAAAAAAA": outside("colors", 1, 1),
    "paint $eaves zone=7 start=5 colors=AAAA": outside("start", 0, 4),
    "paint $eaves zone=7 start=0 colors=" + "AAAA" * 6: outside("colors", 1, 5),
    "gradient $eaves colors=AAAA": outside("colors", 2, 64),
    "gradient $eaves colors=" + "AAAA" * 65: outside("colors", 2, 64),
    "progress $eaves amount=10001 color=1": outside("amount", 0, 10_000),
    "progress $eaves amount=1": syntax("color"),
    "progress $eaves amount=1 color=1 background=16777216": outside("background", 0, 0xFFFFFF),
    "pixels $eaves start=30": outside("start", 0, 29),
    "pixels $eaves zone=1 start=0": {"error": "no_zone"},
    "wire $eaves start=30": outside("start", 0, 29),
    "wire $eaves zone=7 start=0": syntax("zone"),
    "overlay $eaves pattern=disco duration=9000": {"field": "pattern"},
    "overlay $eaves pattern=flash": syntax("duration"),
    "overlay $eaves pattern=flash duration=3600001": outside("duration", 0, 3_600_000),
    "overlay $eaves pattern=flash duration=9000 period=99": outside("period", 100, 60_000),
    "overlay $eaves pattern=mark duration=9000 start=30": outside("start", 0, 29),
    "overlay $eaves pattern=mark duration=9000 start=28 count=3": outside("count", 1, 2),
    "probe $eaves channel=1 duration=9000": {"error": "unsupported"},
    "probe $facade channel=0 duration=9000": outside("channel", 1, 4096),
    "probe $facade channel=4097 duration=9000": outside("channel", 1, 4096),
    "probe $facade channel=9 last=8 duration=9000": outside("last", 9, 4096),
    "probe $facade channel=9 duration=86400001": outside("duration", 0, 86_400_000),
    "probe $facade channel=9 last=10 period=60001 duration=9000": outside("period", 100, 60_000),
}


async def test_a_refused_request_names_its_cause_and_changes_nothing(boot, subtests):
    rig = await boot()
    await rig["eaves"].request("zones", table="7:2:5:0")
    await rig["eaves"].light(color=GREEN)
    await rig["eaves"].light(zone=7, color=RED)

    async def reported():
        statuses = [await string.status() for string in rig.strings.values()]
        return [
            [status[key] for key in ("light", "zones", "current_ua", "probe")]
            for status in statuses
        ]

    await rig.settle()
    began, before = time.monotonic_ns(), await reported()
    shown = {name: string.states[-1].pixels for name, string in rig.strings.items()}
    for text, wanted in REFUSALS.items():
        with subtests.test(text[:70]):
            for name, string in rig.strings.items():
                text = text.replace(f"${name}", f"string={string.index}")
            answer = await refusal(rig.client.send(text))
            assert answer | wanted == answer
    await rig.settle()
    assert await reported() == before
    for name, string in rig.strings.items():
        assert all(state.pixels == shown[name] for state in string.since(began))


async def test_a_picture_longer_than_the_string_is_refused_whole(boot):
    roof = (await boot(REFLASHED))["roof"]
    answer = await refusal(roof.request("paint", start=0, colors=[RED] * 8000))
    assert answer == outside("colors", 1, 2048)
    assert not (await roof.settled()).lit


async def test_a_zone_cannot_run_effects_that_name_their_light(boot):
    parent = (await boot(STOCK))["parent"]
    numbers = [parent.effects.index(name) + 1 for name in ("Call", "Sequence")]
    assert (await parent.request("describe"))["string_effects"] == numbers
    await parent.request("zones", table="1:0:4:0")
    for number in numbers:
        assert await refusal(parent.light(zone=1, effect=number)) == unsupported("effect")


async def test_a_string_with_no_room_for_zones_refuses_them(linear):
    assert await refusal(linear["no_zones"].request("zones", table="1:0:1:0")) == outside(
        "table", 0, 0
    )


async def test_tied_outputs_have_no_current_for_one_colour(boot):
    tied = (await boot(WIRING))["tm1829_tied"]
    assert (await tied.request("describe"))["tied"]
    assert (await refusal(tied.request("current", red=20)))["field"] == "red"


async def test_hello_tells_one_start_from_the_next(boot):
    rig = await boot()
    first = await rig.client.request("hello")
    assert first == {
        "protocol": 3,
        "oldest": 1,
        "version": first["version"],
        "boot": first["boot"],
        "strings": 3,
    }
    assert await rig.client.request("hello") == first
    await rig.reboot()
    assert (await rig.client.request("hello"))["boot"] != first["boot"]


async def test_facts_are_those_of_the_yaml(boot):
    rig = await boot()
    eaves, stairs, facade = [await string.request("describe") for string in rig.strings.values()]
    assert eaves == {
        "key": rig.client.entities["Eaves"].key,
        "device_id": 0,
        "chipset": "TM1829",
        "pixels": 30,
        "order": "BRG",
        "tied": False,
        "gamma": 1.0,
        "adjustable": True,
        "min_ma": 10,
        "max_ma": [30, 30, 30],
        "voltage_mv": 12_000,
        "budget_ma": 2000,
        "max_zones": 8,
        "restores": True,
        "counts_late_refills": True,
        "string_effects": [],
        "dmx": None,
    }
    assert (
        stairs | {"chipset": "TM1934", "adjustable": False, "voltage_mv": 0, "budget_ma": 0}
        == stairs
    )
    assert facade | {"gamma": 2.2, "dmx": {"start": 10, "step": 3, "baud": 250_000}} == facade
    assert (await rig["stairs"].status())["current_ua"] == [15_000] * 3
    assert (await rig["facade"].status())["current_ua"] == [20_000] * 3


async def test_a_colour_is_scaled_up_and_its_kelvin_lasts_until_the_next(string):
    light = (await string.light(color=(51, 20, 0), kelvin=2700))["light"]
    assert (light["color"], light["kelvin"]) == (rgb(255, 100, 0), 2700)
    await string.shows((255, 100, 0))
    assert (await string.light(brightness=9))["light"]["kelvin"] == 2700
    await string.native(rgb=(0, 0, 1))
    assert (await string.status())["light"]["kelvin"] == 0
    assert (await string.light(color=DARK))["light"]["on"]
    await string.shows(DARK)


async def test_a_colour_given_during_an_effect_keeps_the_effect(string):
    effect = (await string.light(color=RED, effect="Scan"))["light"]["effect"]
    assert (await string.light(color=BLUE))["light"]["effect"] == effect
    await string.until(lambda state: set(state.pixels) == {BLUE, DARK})


async def test_a_watch_waits_for_a_change_and_gives_only_that_string(linear, string):
    await linear.settle()
    revision = 0

    async def until_changed():
        nonlocal revision
        answer = await linear.client.request("watch", revision=revision)
        assert answer["revision"] > revision or not answer["strings"]
        revision = answer["revision"]
        return answer["strings"]

    assert len(await until_changed()) == len(linear.strings)
    # Each string may report once more, when its first frame has been measured.
    while (await asyncio.wait([waiting := asyncio.create_task(until_changed())], timeout=1.5))[0]:
        await waiting
    await string.native(state=True, rgb=(1, 0, 0))
    (status,) = await waiting
    assert (status["string"], status["light"]["color"]) == (string.index, rgb(*RED))


async def test_an_effect_is_reported_at_most_once_a_second(linear, string):
    revision = (await string.light(effect="Twinkle"))["revision"]
    statuses, end = [], time.monotonic() + 3
    while time.monotonic() < end:
        answer = await linear.client.request("watch", revision=revision)
        revision = answer["revision"]
        statuses += [status for status in answer["strings"] if status["string"] == string.index]
    assert 1 <= len(statuses) <= time.monotonic() - end + 3 + 2


async def test_frames_counts_new_frames_and_not_refreshes(string):
    await string.light(effect="Rainbow")
    await animates(string, looks=20)

    async def fps():
        return (await string.status())["fps"]

    await eventually(fps)
    await string.light(color=RED, effect=0)
    await string.shows(RED)
    await string.settled()
    frames = (await string.request("zones"))["frames"]
    assert 20 <= frames <= len(string.states)
    await string.record(1.1)
    assert (await string.request("zones"))["frames"] <= frames + 1


async def test_every_string_of_a_large_device_is_reported(boot):
    rig = await boot(WIRING)
    revision, seen = 0, set()
    while len(seen) < len(rig.strings):
        answer = await rig.client.request("watch", revision=revision)
        assert answer["strings"], f"only {sorted(seen)} were reported"
        seen |= {status["string"] for status in answer["strings"]}
        revision = answer["revision"]
    assert seen == set(range(len(rig.strings)))


async def test_two_clients_command_at_once_and_both_see_the_result(linear, string):
    await string.request("zones", table="1:0:6:0,2:6:6:0")
    other = await Client(linear.device.port).connect()

    async def drag(client, zone):
        for brightness in range(1, 101):
            fields = {"zone": zone, "on": 1, "color": WHITE, "brightness": brightness * zone}
            status = await client.request("light", string=string.index, **fields)
            assert zone_lights(status)[zone]["brightness"] == brightness * zone

    try:
        await asyncio.gather(drag(linear.client, 1), drag(other, 2))
        await string.shows([(100,) * 3] * 6 + [(200,) * 3] * 6)
        revision = (await other.request("watch", revision=0))["revision"]
        watches = [client.request("watch", revision=revision) for client in (linear.client, other)]
        *answers, _ = await asyncio.gather(*watches, string.light(on=0))
        assert all(answer["revision"] > revision for answer in answers)
    finally:
        await other.close()


# The most that each number of a status can be. 10**14 µWh is a year at 11 kW.
WIDEST = {
    "string": 99,
    "revision": 2**32 - 1,
    "brightness": 255,
    "color": 0xFFFFFF,
    "kelvin": 12_000,
    "effect": 999,
    "style": 10**8 - 1,
    "id": 2**32 - 1,
    "current_ua": [120_000] * 3,
    "draw_ma": 2**32 // 1000,
    "fps": 9999.9,
    "frames": 2**32 - 1,
    "energy_uwh": 10**14 - 1,
    "problem": "stalled",
    "probe": 0,
    "quiet": [2**32 // 1000, 1, 9999.9, 99],
    "late_refills": 2**32 - 1,
    "reversed": False,
    "picture": False,
    "limiting": False,
    # Only a light that is on names its settings.
    "on": True,
}


def widest(value, key=None):
    """A key that is not in WIDEST raises, so a new one has to be given its room here."""
    if isinstance(value, dict):
        return {key: widest(each, key) for key, each in value.items()}
    return [widest(each) for each in value] if key in ("strings", "zones") else WIDEST[key]


async def test_the_widest_status_fits_an_answer(linear, record_property):
    medium = linear["medium"]
    await medium.request("zones", table=",".join(f"{n + 1}:{n}:1:0" for n in range(20)))
    ids = {(await medium.play(effect="Pattern", size=n))["light"]["style"] for n in range(2, 40)}
    assert len(ids) == 38
    assert max(ids) <= WIDEST["style"]
    status = await medium.status()
    lights = [status["light"], status["rest"], *zone_lights(status).values()]
    assert sum("style" in light for light in lights) == 22
    await medium.native(state=False, flash_length=60)
    dark = await medium.status()
    assert not any(light["on"] or "style" in light for light in zone_lights(dark).values())

    for zone in status["zones"]:
        del zone["start"], zone["count"]
    answer = widest({"strings": [status], "revision": 0})
    (status,) = answer["strings"]
    status["stream"] = ["artnet", 2**32 - 1]
    # The most digits that the places of 20 zones on 20,000 pixels can have.
    start = 20_000
    for zone, count in zip(status["zones"], [100] * 2 + [1000] * 18, strict=True):
        zone.update(start=(start := start - count), count=count)
    size = len(json.dumps(answer, separators=",:"))
    record_property("bytes", size)
    # The firmware keeps one byte more than it needs for the answer's end.
    assert size < 4096


async def test_the_widest_snapshot_fits_an_answer_and_a_request(linear, record_property):
    medium, ids = linear["medium"], range(2**32 - 20, 2**32)
    await medium.request("zones", table=",".join(f"{id_}:{n}:1:0" for n, id_ in enumerate(ids)))
    await medium.play(effect="Chase", colors=[RED] * 16, offset=0, length=200, line=1)
    status = await medium.status(protocol=3)
    looks = {key: status.pop(key) for key in ("light", "mixed", "rest", "zones")} | {"lists": 65535}
    # In a playlist, a look has one more byte.
    looks["light"] = looks["rest"] = text_of(bytes_of(looks["rest"]) + b"\0")
    for zone in looks["zones"]:
        zone[1:] = 19_999, 1000, 1, looks["rest"]
    answer = widest({"strings": [status], "revision": 0})
    refused = {"entries": 2**22 - 1, "error": "range", "field": "x" * 16, "min": 0, "max": 2**32}
    answer["strings"][0] |= looks | {"stream": ["artnet", 2**32 - 1], "refused": refused}
    size = len(json.dumps(answer, separators=",:"))
    record_property("bytes", size)
    assert size < 4096

    entries = [f"look zone={part} look={look}" for part, look in snapshot(looks).items()]
    assert len(set_text(99, entries, "transition=86400000")) <= 4000
