"""Triggers, partitions, lambdas and YAML effects, beside zones and across reboots."""

import time

import pytest

from tests.firmware.common import BLUE, DARK, GREEN, RED, WHITE, animates, zone_lights
from tests.harness import config, eventually

ORANGE = (255, 37, 0)
KEEPING_MEMORY = ["Glow", "Shared", "Macro", "Helper", "Renewed", "Counted"]


@pytest.fixture
async def rig(boot):
    rig = await boot(config("yaml_users"), env={"ASAN_OPTIONS": "detect_leaks=0"})
    # A first boot ends in a fade to off.
    await rig["bed"].until(lambda state: state.lit == [0, 1])
    await rig.settle()
    return rig


async def esphome_says(rig, name, **wanted):
    def agrees():
        state = rig.client.states.get(name)
        return state and state.to_dict() | wanted == state.to_dict()

    await eventually(agrees, describe=lambda: rig.client.states.get(name))


async def test_a_dimmer_button_comes_back_up_from_its_limit(rig):
    await rig["desk"].native(state=True, brightness=0.5)
    for step, percent in ((-25, 25), (-25, 20), (25, 45), (25, 70), (25, 95)):
        await rig.client.action("dim", step=step / 100)
        await esphome_says(rig, "Desk", brightness=pytest.approx(percent / 100, abs=1e-7))


async def test_written_pixels_show_on_a_light_that_has_faded_out_and_change_no_state(rig):
    await rig["desk"].native(state=True)
    await rig["desk"].shows(WHITE)
    await rig["desk"].native(state=False)
    await rig["desk"].shows(DARK)
    await rig.settle()
    await rig.client.action("show_gauge")
    await rig["desk"].shows([ORANGE] * 4 + [DARK] * 8)
    assert not (await rig["desk"].status())["light"]["on"]


async def test_reading_pixels_does_not_hold_them_in_a_fade(rig):
    await rig["desk"].light(color=BLUE, transition=400)
    await rig["desk"].until(lambda state: state.lit)
    await rig.client.action("read_pixels")
    await rig["desk"].shows(BLUE)


@pytest.mark.parametrize("effect", ["Blink", "Alternate"])
async def test_a_pixel_that_an_effect_leaves_alone_is_steady(rig, effect):
    blink = rig["blink"]
    await blink.native(state=True, brightness=0.5, effect=effect)
    await blink.passes(lambda state: state.pixels[0][0], 0)
    await blink.settled()
    states = await blink.record(0.6)
    assert len({state.pixels[0] for state in states}) == 2
    assert len({state.output_ma[-1, 1] for state in states}) == 1


@pytest.mark.parametrize(
    "effect", ["Blink", "Alternate", "Nested", "Scripted", "Queued", "Launcher"]
)
async def test_an_automation_effect_leaves_a_zone_that_has_left_it(rig, effect):
    blink = rig["blink"]
    await blink.request("zones", table="1:2:4:0")
    await blink.light(brightness=128, effect=effect)
    await blink.light(zone=1, color=BLUE, brightness=255, transition=0)
    own = {(37, 0, 0), (0, 37, 0)}
    # An effect that begins with a wait leaves the string white until its first call.
    await blink.until(lambda state: state.pixels[2:6] == [BLUE] * 4 and state.pixels[0] in own)
    states = await blink.record(0.5)
    assert all(state.pixels[2:6] == [BLUE] * 4 for state in states)
    assert {state.pixels[0] for state in states} == own


@pytest.mark.parametrize(
    ("effect", "action"), [("Scripted", "two_colours"), ("Queued", "one_colour")]
)
async def test_an_effects_script_is_ordinary_when_others_start_it(rig, effect, action):
    blink = rig["blink"]
    await blink.request("zones", table="1:2:4:0")
    await blink.light(brightness=255, effect=effect)
    await animates(blink, looks=2)
    await blink.light(effect="Idle")
    await blink.light(zone=1, color=BLUE, transition=0)
    await blink.until(lambda state: state.pixels[2:6] == [BLUE] * 4)
    await rig.client.action(action)
    await blink.displays(RED)


@pytest.mark.parametrize("on", [False, True])
async def test_a_restored_state_may_fire_triggers_that_call_later_lights(rig, on):
    await rig["bed"].light()
    await rig["bed"].light(on=on)
    await rig["tree"].light(on=0)
    for _ in range(2):
        await rig.reboot()
        await rig.settle()
        await rig["bed"].until(lambda state: state.lit[-1:] == [11 if on else 1])
        await rig["tree"].until(lambda state: state.levels.any(axis=0).tolist() == [0, on, 0])


async def test_a_trigger_that_a_zone_fires_does_not_command_its_string(rig):
    tree = rig["tree"]
    await tree.request("zones", table="1:0:4:0")
    await tree.light(brightness=255, effect=0)
    await tree.light(on=0, transition=0)
    await tree.light(zone=1, color=BLUE, brightness=255)
    await tree.shows([BLUE] * 4 + [DARK] * 8)
    await rig.reboot()
    assert (await tree.settled()).pixels == [BLUE] * 4 + [DARK] * 8

    await tree.light(zone=1, on=0)
    await tree.shows(DARK)
    await rig.settle()
    status = await tree.status()
    assert not status["light"]["on"]
    assert zone_lights(status)[1]["brightness"] == 255


async def test_a_trigger_that_a_picture_fires_does_not_replace_it(rig):
    await rig["tree"].light(brightness=255)
    await rig["tree"].shows(GREEN)
    await rig["tree"].native(state=False, transition_length=0)
    await rig["tree"].request("progress", amount=5000, color=RED)
    assert (await rig["tree"].settled()).lit == [0, 1, 2, 3, 4, 5]
    assert (await rig["tree"].status())["light"]["picture"]


async def test_a_relay_follows_a_zone_and_later_calls_are_ordinary(rig):
    string = rig["relayed"]
    await string.request("zones", table="1:0:4:0")
    await string.light(zone=1, color=BLUE)
    await esphome_says(rig, "Relay", state=True)
    await string.shows(RED)
    await string.light(on=0)
    await esphome_says(rig, "Relay", state=False)

    await string.light(zone=1)
    await esphome_says(rig, "Relay", state=True)
    await string.light(zone=1, on=0, transition=200)
    await esphome_says(rig, "Relay", state=False)
    await string.shows(DARK)


async def test_zones_leave_a_partition_beside_them_lit(rig):
    eaves = rig["eaves"]
    await rig.native("Left", state=True)
    await eaves.shows([WHITE] * 4 + [DARK] * 8)
    began = time.monotonic_ns()
    await eaves.request("zones", table="1:8:4:0")
    await eaves.light(zone=1, color=BLUE)
    await eaves.shows([WHITE] * 4 + [DARK] * 4 + [BLUE] * 4)
    await eaves.request("gradient", zone=1, colors=[RED, RED])
    await eaves.request("zones", table="1:6:6:0")
    await eaves.light(zone=1, on=0)
    await eaves.request("zones")
    assert (await eaves.settled()).lit == [0, 1, 2, 3]
    assert all(state.pixels[:4] == [WHITE] * 4 for state in eaves.since(began))


@pytest.mark.parametrize("effect", KEEPING_MEMORY)
async def test_a_lambda_that_keeps_memory_fills_a_zone_of_any_size(rig, effect):
    roof = rig["roof"]
    # More sizes than the lambda has copies.
    for count in (10, 20, 30, 40, 50, 60, 150, 3, 149):
        await roof.request("zones", table=f"1:0:{count}:0")
        await roof.light(zone=1, effect=effect)
        await roof.until(lambda state, count=count: state.lit == list(range(count)))
        await animates(roof)
    await roof.light(effect=effect)
    await roof.until(lambda state: len(state.lit) == 150)
    await animates(roof)


@pytest.mark.parametrize("effect", KEEPING_MEMORY)
@pytest.mark.parametrize("order", [(1, 2), (2, 1), (None, 1)], ids=str)
async def test_a_lambda_that_keeps_memory_runs_in_lights_of_different_sizes(rig, effect, order):
    roof = rig["roof"]
    await roof.request("zones", table="1:0:10:0,2:10:140:0")
    for zone in order:
        # With a brightness of its own, a zone leaves the string's effect.
        await roof.light(zone=zone, effect=effect, brightness=250 + (zone or 0))
        await roof.until(lambda state: state.lit)
    await roof.until(lambda state: len(state.lit) == 150)
    await animates(roof, slice(0, 10))
    await animates(roof, slice(10, 150))


async def test_a_resized_zone_is_exact_until_the_copies_run_out_and_after_a_restart(rig):
    roof = rig["roof"]

    async def shows_ruler(size, count):
        ruler = [(index, size, 0) for index in range(size) for _ in range(max(1, count // size))]
        await roof.shows(ruler[:: max(1, size // count)] + [DARK] * (150 - count))

    await roof.request("zones", table="1:0:1:0")
    await roof.light(zone=1, effect="Ruler")
    for size, count in [(n, n) for n in (1, 10, 50, 40, 30, 20, 10)] + [(50, 100), (10, 5)]:
        await roof.request("zones", table=f"1:0:{count}:0")
        await shows_ruler(size, count)
    await roof.request("zones", table="1:0:100:0")
    await rig.reboot()
    await shows_ruler(100, 100)


@pytest.mark.parametrize("zone", [None, 1], ids=["string", "zone"])
@pytest.mark.parametrize("transition", [0, 100])
async def test_an_effect_that_starts_in_a_fade_in_leaves_the_other_pixels_dark(
    rig, zone, transition
):
    roof = rig["roof"]
    await roof.request("zones", table="1:0:10:0")
    await roof.light(zone=zone, color=RED, transition=600_000)
    await roof.light(zone=zone, effect="Climb", transition=transition)
    await roof.shows([RED] * 3 + [DARK] * 147)


@pytest.mark.parametrize("transition", [0, 100])
async def test_zones_take_commands_under_an_effect_that_has_let_go(rig, transition):
    roof = rig["roof"]
    await roof.request("zones", table="1:0:10:0,2:10:10:0")
    await roof.light(color=RED, transition=0)
    await roof.light(effect="Listen")
    assert (await roof.settled()).pixels == [RED] * 150
    for zone, fields, first, second, rest in (
        (1, {"color": BLUE}, BLUE, RED, RED),
        (1, {"color": GREEN}, GREEN, RED, RED),
        (2, {"color": WHITE, "effect": 0}, GREEN, WHITE, RED),
        (None, {"color": BLUE}, BLUE, BLUE, BLUE),
        (2, {"on": 0}, BLUE, DARK, BLUE),
        (2, {}, BLUE, BLUE, BLUE),
        (None, {"brightness": 51}, *[(0, 0, 51)] * 3),
    ):
        await roof.light(zone=zone, transition=transition, **fields)
        await roof.shows([first] * 10 + [second] * 10 + [rest] * 130)
    assert (await roof.status())["light"]["effect"] == roof.effects.index("Listen") + 1


async def test_a_colour_fades_in_under_an_effect_that_has_let_go(rig):
    roof = rig["roof"]
    await roof.light(color=RED, transition=0)
    await roof.light(effect="Listen")
    await roof.settled()
    began = time.monotonic_ns()
    await roof.light(color=BLUE, transition=1000)
    await roof.shows(BLUE)
    blues = [state.pixels[0][2] for state in roof.since(began)]
    assert blues == sorted(blues)
    assert len(set(blues)) > 3


async def test_the_strings_effect_keeps_its_colour_beside_a_brighter_zone(rig):
    roof = rig["roof"]
    await roof.request("zones", table="1:0:10:0")
    await roof.light(color=RED, brightness=100, effect="Plain")
    await roof.light(zone=1, color=BLUE, brightness=255)
    await esphome_says(rig, "Roof", blue=1, red=0, brightness=1)
    wanted = [BLUE] * 10 + [(100, 0, 0)] * 140
    await roof.shows(wanted)
    assert all(state.pixels == wanted for state in await roof.record(0.1))


@pytest.mark.parametrize("zone", [None, 1], ids=["string", "zone"])
async def test_a_yaml_effect_comes_back_after_off_and_on(rig, zone):
    roof = rig["roof"]
    await roof.request("zones", table="1:0:150:0")
    await roof.light(zone=zone, effect="Pulse")
    await roof.light(zone=zone, on=0)
    await roof.shows(DARK)
    assert (await roof.light(zone=zone))["light"]["effect"] == roof.effects.index("Pulse") + 1
    await animates(roof, looks=6)


@pytest.mark.parametrize("zone", [None, 1], ids=["string", "zone"])
async def test_a_picture_fades_to_a_yaml_effect_through_the_dark(rig, zone):
    roof = rig["roof"]
    await roof.request("zones", table="1:0:150:0")
    await roof.request("gradient", zone=zone, colors=[RED, RED])
    await roof.shows(RED)
    began = time.monotonic_ns()
    await roof.light(zone=zone, effect="Green", transition=1200)
    await roof.shows(GREEN)
    reds, greens, _ = zip(*(state.pixels[0] for state in roof.since(began)), strict=True)
    assert list(reds) == sorted(reds, reverse=True)
    assert list(greens) == sorted(greens)
    assert min(len(set(reds)), len(set(greens))) > 3


async def test_dither_gives_less_than_one_step_and_stops_with_the_light(rig):
    string = rig["dithered"]
    await string.light(brightness=25, transition=0)
    await string.settled()
    states = await animates(string, looks=8)
    assert {len(state.lit) for state in states} <= {4, 5}
    await string.light(on=0, transition=0)
    await string.shows(DARK)
    frames = (await string.status())["frames"]
    await string.record(0.1)
    assert (await string.status())["frames"] == frames


async def test_only_a_command_that_changes_what_is_restored_writes_to_flash(rig):
    flash = rig.device.preferences / "tm-leds.prefs"
    # While it is off, its trigger commands it without end, as on a stock strip.
    await rig["tree"].light()
    await rig["desk"].light(color=RED)
    await eventually(flash.exists)
    await rig.settle()
    written = flash.stat().st_mtime_ns
    await rig["desk"].light(color=RED)
    await rig["dithered"].light(color=GREEN, kelvin=3000)
    await rig["desk"].record(3.3)
    assert flash.stat().st_mtime_ns == written
    await rig.reboot(power_cut=True)
    assert (await rig["desk"].status())["light"]["on"]
