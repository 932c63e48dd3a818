"""Built-in effects with settings: `play`, the catalogue, the shared clock, and what is stored."""

import time
from pathlib import Path

import pytest

from tests.firmware.common import (
    BLUE,
    DARK,
    EFFECTS,
    GREEN,
    RED,
    STOCK,
    WIRING,
    animates,
    colours,
    zone_lights,
)
from tests.firmware.test_storage import boot_from, pack
from tests.harness import Refused, config, eventually

VERSION_2 = Path(__file__).parent / "fixtures/preferences_v2.txt"
EPOCH = 1_800_000_000_000


async def pages(ask, verb):
    entries, start = [], 1
    while start:
        answer = await ask(verb, start=start)
        entries, start = entries + answer[verb], answer["next"]
    return entries


async def style(rig, light):
    answer = await rig.client.request("style", id=light["style"])
    return answer | {"colors": colours(answer)}


async def set_clock(rig, time_ms):
    """Returns how far the shared clock is ahead of the traces' clock, in ms."""
    at_ms = (await rig.client.request("clock"))["ms"]
    await rig.client.request("clock", at=at_ms, time=time_ms)
    now_ms = time.monotonic_ns() // 1_000_000
    return time_ms - (now_ms - (now_ms - at_ms) % 2**32)


async def test_the_device_lists_its_effects_and_palettes(linear, string):
    effects = await pages(string.request, "effects")
    assert string.effects[:8] == EFFECTS
    assert [each["number"] for each in effects] == list(range(1, len(string.effects) + 1))
    assert len(effects) >= 32
    pattern = effects[string.effects.index("Pattern")]
    assert pattern | {"speed": None, "size": 1, "spacing": 0, "colors": ""} == pattern
    palettes = await pages(linear.client.request, "palettes")
    assert len({each["name"] for each in palettes}) == len(palettes) >= 30
    assert all(1 <= len(colours(each)) <= 16 for each in palettes)


async def test_built_in_effects_follow_the_yamls_own_whose_names_win(boot):
    parent = (await boot(STOCK))["parent"]
    assert parent.effects[:2] == ["White", "Ramp"]
    assert parent.effects[7:9] == ["Rainbow", "Color Wipe"]
    assert (await pages(parent.request, "effects"))[0]["number"] == 8
    with pytest.raises(Refused, match="unsupported"):
        await parent.play(effect="Ramp")


async def test_pattern_has_its_colours_size_spacing_and_direction(linear, string):
    light = (await string.play(effect="Pattern", colors=[RED, BLUE], size=2, spacing=1))["light"]
    wanted = [RED, RED, DARK, BLUE, BLUE, DARK] * 2
    await string.shows(wanted)
    settings = {"colors": [RED, BLUE], "speed": 50, "size": 2, "spacing": 1, "reverse": False}
    assert await style(linear, light) == settings

    await string.play(reverse=1, brightness=255)
    await string.shows(wanted[::-1])
    await string.light(color=GREEN)
    await string.shows([DARK, GREEN, GREEN] * 4)
    assert "style" not in (await string.light(effect="Pattern"))["light"]
    await string.shows(GREEN)
    with pytest.raises(Refused, match="gone"):
        await style(linear, light)


async def test_a_still_effect_sends_no_new_frames(string):
    for fields in ({"effect": "Pattern"}, {"effect": "Rainbow", "speed": 0}):
        await string.play(**fields)
        await string.settled()
        frames = (await string.status())["frames"]
        await string.record(0.1)
        assert (await string.status())["frames"] == frames


async def test_a_change_of_speed_makes_no_jump(linear):
    string = linear["medium"]
    await string.play(effect="Scan", color=RED)
    await string.until(lambda state: state.lit and state.lit[0] >= 3)
    began = time.monotonic_ns()
    for speed in (70, 0, 50, 10, 70):
        await string.play(speed=speed)
        await string.settled()
    states = string.since(began)
    places = [state.lit[0] for state in states]
    assert places == sorted(places)
    # 70 is less than 2.5 times the default 10 pixels a second.
    assert places[-1] - places[0] <= 25 * (states[-1].time_ns - began) / 1e9 + 2


async def test_joined_zones_and_strings_are_one_long_light(linear, string):
    await string.request("zones", table="1:0:4:1,2:8:4:0")
    look = {"effect": "Pattern", "colors": [RED, GREEN, BLUE], "size": 3, "length": 20}
    await string.play(zone=2, offset=0, **look)
    await string.play(zone=1, offset=4, **look)
    await linear["tm512bce"].play(offset=8, **look)
    whole = ([RED] * 3 + [GREEN] * 3 + [BLUE] * 3) * 3
    await string.shows(whole[7:3:-1] + [DARK] * 4 + whole[:4])
    await linear["tm512bce"].shows(whole[8:20])


async def test_an_epoch_keeps_an_effect_on_the_shared_clock_across_a_reboot(linear):
    string = linear["medium"]

    async def is_in_step(ahead_ms):
        await string.settled()
        states = await string.record(0.5)
        # Scan takes 100 ms a step. A frame is written a little before it is sent.
        lags = [
            (state.frame.start_ns / 1e6 + ahead_ms - EPOCH) // 100 - state.lit[0]
            for state in states
        ]
        return min(lags) == 0

    ahead_ms = await set_clock(linear, EPOCH + 2000)
    await string.play(effect="Scan", color=RED, epoch=EPOCH)
    assert await is_in_step(ahead_ms)
    await linear.reboot()
    await string.until(lambda state: state.lit and state.lit[0] < 20)
    assert await is_in_step(await set_clock(linear, EPOCH + 4000))


async def test_setting_the_clock_does_not_move_an_effect_that_keeps_no_step(linear):
    string = linear["medium"]
    await string.light(color=RED, effect="Scan")
    began = time.monotonic_ns()
    await string.settled()
    await set_clock(linear, EPOCH + 6000)
    state = await string.settled()
    assert state.lit[0] <= (state.time_ns - began) / 1e8 + 2


async def test_settings_cross_fade(string):
    await string.play(effect="Pattern", colors=[RED])
    await string.shows(RED)
    began = time.monotonic_ns()
    await string.play(colors=[BLUE], transition=500)
    await string.shows(BLUE)
    assert len({state.pixels[0] for state in string.since(began)}) > 5


async def test_settings_never_run_out(boot):
    rig = await boot(WIRING)
    strings = [string for string in rig.strings.values() if not string.config.tied][:13]
    for string in strings:
        await string.request("zones", table="1:0:1:0,2:1:1:0,3:2:1:0,4:3:1:0")
    for size in range(52):
        await strings[size // 4].play(zone=1 + size % 4, effect="Pattern", size=2 + size)
    lights = [light for each in strings for light in zone_lights(await each.status()).values()]
    assert [(await style(rig, light))["size"] for light in lights] == list(range(2, 54))


async def test_twenty_zones_with_settings_fit_in_one_status(linear):
    medium = linear["medium"]
    ids = range(2**32 - 20, 2**32)
    await medium.request("zones", table=",".join(f"{id_}:{6 * n}:6:0" for n, id_ in enumerate(ids)))
    for n, id_ in enumerate(ids):
        await medium.light(zone=id_, color=(255, 255, 255), kelvin=12_000)
        await medium.play(zone=id_, effect="Pattern", size=2 + n)
    lights = zone_lights(await medium.status())
    assert len({light["style"] for light in lights.values()}) == 20


async def personalise(rig):
    await set_clock(rig, EPOCH)
    stairs = rig["stairs"]
    await stairs.request("zones", table="5:10:10:1")
    await stairs.play(effect="Pattern", colors=[RED, GREEN], size=2, spacing=3)
    await stairs.play(
        zone=5, effect="Pattern", colors=[BLUE, RED], size=4, offset=2, length=30, epoch=EPOCH
    )
    await rig["eaves"].play(effect="Scan", colors=[GREEN], speed=70, reverse=1)


async def assert_personalised(rig):
    rig["stairs"].lose_power()
    rest = [RED] * 2 + [DARK] * 3 + [GREEN] * 2 + [DARK] * 3
    await rig["stairs"].shows(rest + [BLUE] * 4 + [RED] * 4 + [BLUE] * 2)
    settings = await style(rig, (await rig["eaves"].status())["light"])
    assert settings | {"colors": [GREEN], "speed": 70, "reverse": True} == settings
    await animates(rig["eaves"])


async def test_running_looks_outlive_a_power_cut(boot):
    rig = await boot()
    await personalise(rig)
    await eventually(lambda: any(rig.device.preferences.iterdir()))
    await rig.settle()
    await rig.reboot(power_cut=True)
    await assert_personalised(rig)


async def test_preferences_of_format_2_still_load(boot):
    """The fixture is what `personalise` saved in that format. Never save it again."""
    rig = await boot()
    lines = (line.split() for line in VERSION_2.read_text().splitlines())
    await boot_from(rig, pack({int(key, 16): bytes.fromhex(value) for key, value in lines}))
    await assert_personalised(rig)


async def test_the_yaml_action_plays_adjusts_and_refuses(boot):
    rig = await boot(config("rules"))
    eaves = rig["eaves"]
    await rig.client.action("resize", size=2)
    assert not (await eaves.status())["light"]["on"]
    await rig.client.action("play")
    await eaves.shows([RED, (255, 136, 0), BLUE, (0, 1, 2)] * 3)
    await eventually(lambda: rig.client.states["Eaves"].effect == "Pattern")
    await rig.client.action("resize", size=6)
    await eaves.shows([RED] * 6 + [(255, 136, 0)] * 6)
    await rig.client.action("resize", size=0)
    assert (await eaves.settled()).pixels == [RED] * 6 + [(255, 136, 0)] * 6
    assert "size must be from 1 to 20000, not 0" in rig.device.log()

    await rig.client.action("candy_cane")
    palettes = await pages(rig.client.request, "palettes")
    wanted = next(colours(each) for each in palettes if each["name"] == "Candy Cane")
    assert (await style(rig, (await eaves.status())["light"]))["colors"] == wanted
