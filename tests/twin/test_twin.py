"""The same YAML on a bare stock strip and on ours, in one firmware, does the same.

docs/moving-over.md lists where ours differs on purpose.
"""

import asyncio
import json
import re
from pathlib import Path

import numpy as np
import pytest
import yaml

from tests.firmware.common import animates
from tests.harness import eventually

HERE = Path(__file__).parent
# Stock rounds twice before gamma, which stretches a step to about three.
TOLERANCE = 4
NOTE = (
    r'printf("\\n\1 \2 %d %.9f %.9f %.9f %.9f %.9f %s;\\n", id(\1).remote_values.is_on(), '
    + ", ".join(
        rf"id(\1).remote_values.get_{name}()"
        for name in ("brightness", "color_brightness", "red", "green", "blue")
    )
    + r", id(\1).get_effect_name().c_str()); fflush(stdout);"
)


def on(**fields):
    return {"light.turn_on": {"id": "LIGHT", **fields}}


def control(**fields):
    return {"light.control": {"id": "LIGHT", **fields}}


def write(first, last, **fields):
    return {
        "light.addressable_set": {"id": "LIGHT", "range_from": first, "range_to": last, **fields}
    }


def dim(step, **limits):
    return {
        "light.dim_relative": {
            "id": "LIGHT",
            "relative_brightness": step,
            "brightness_limits": limits,
        }
    }


def code(text):
    return {"lambda": text}


def on_output(text):
    """Code that another component runs from its own loop."""
    return code(
        "auto &it = *static_cast<light::AddressableLight *>(id(LIGHT).get_output());" + text
    )


OFF, TOGGLE = {"light.turn_off": "LIGHT"}, {"light.toggle": "LIGHT"}
NEXT, PREVIOUS = {"light.effect.next": "LIGHT"}, {"light.effect.previous": "LIGHT"}
ORANGE = {"red": 1, "green": 0.6, "blue": 0}
RED, GREEN, BLUE = ({"red": 0, "green": 0, "blue": 0, name: 1} for name in ("red", "green", "blue"))
NOW = {"transition_length": "0s"}
# It stays at its start for as long as a test takes.
SLOWLY = {"transition_length": "1h"}
DATA = on_output(
    "it.set_effect_active(true); it.range(2, 4) = Color(0, 255, 255); it.schedule_show();"
)
NO_DATA = on_output("it.set_effect_active(false);")
UNPUBLISHED = code("id(LIGHT).turn_on().set_publish(false).set_save(false).perform();")
TAIL_ON = {"light.turn_on": {"id": "tail_X", "brightness": 0.9, "red": 0, "green": 1, "blue": 1}}
IS_ON = {"if": {"condition": {"light.is_on": "LIGHT"}, "then": [code("NOTE(LIGHT, is_on)")]}}
LIMITS = {"min_brightness": 0.2, "limit_mode": "DO_NOTHING"}

# The light, and the steps. A step is an action, or a list of actions that run together.
SCRIPTS = {
    "on_boot": ("booted", []),
    "on_boot_after_initial_state": ("late", []),
    "switching": ("plain", [on(), on(), OFF, OFF, TOGGLE, TOGGLE, on(**NOW), [OFF, on()]]),
    "colours": (
        "plain",
        [
            on(brightness=0.45, **ORANGE),
            control(blue=0.5),
            control(color_brightness=0.5),
            on(color="navy", brightness=1),
            control(state=False, red=1, color_brightness=1),
            control(brightness=0.7),
            on(),
            control(brightness=0),
            on(),
            on(brightness=0),
            on(),
        ],
    ),
    "dimming": (
        "plain",
        [
            on(brightness=0.5),
            *[dim(-0.25, **LIMITS)] * 2,
            *[dim(0.25, **LIMITS)] * 3,
            dim(-1),
            dim(0.1),
        ],
    ),
    "conditions": ("plain", [[on(), IS_ON], IS_ON, [OFF, IS_ON], IS_ON, [on(**NOW), IS_ON]]),
    "written_pixels": (
        "plain",
        [
            write(0, 1, **ORANGE),
            on(brightness=0.8, **NOW),
            write(2, 3, red=0, green=1, blue=0),
            write(3, 5, blue=0.5),
            [on(brightness=1), write(0, 0, **ORANGE)],
            OFF,
            write(0, 3, **ORANGE),
            {"light.turn_off": {"id": "LIGHT", **NOW}},
            write(0, 3, **ORANGE),
        ],
    ),
    "unpublished_calls": (
        "plain",
        [
            on(),
            code("id(LIGHT).make_call().set_rgb(0, 1, 0).set_publish(false).perform();"),
            on(brightness=0.6),
        ],
    ),
    "flashes": (
        "plain",
        [
            on(flash_length="100ms", **ORANGE),
            on(brightness=0.7),
            on(flash_length="100ms", brightness=1, **ORANGE),
            control(state=False, flash_length="100ms"),
            [on(flash_length="100ms", **ORANGE), on(flash_length="100ms", brightness=1)],
            [on(flash_length="10s", **ORANGE), on(brightness=0.9)],
        ],
    ),
    "soft_flashes": (
        "soft",
        [on(), on(flash_length="200ms", **ORANGE), OFF, on(flash_length="200ms")],
    ),
    "choosing_effects": (
        "plain",
        [
            on(brightness=0.9, **ORANGE),
            on(effect="Still"),
            PREVIOUS,
            on(green=1),
            on(brightness=0.6),
            on(),
            on(effect="Ramp"),
            on(flash_length="100ms", red=1, green=0, blue=0),
            OFF,
            on(),
            OFF,
            on(brightness=1),
            NEXT,
            on(effect="None"),
            on(effect="Rainbow"),
        ],
    ),
    "effects_that_end_themselves": ("plain", [on(effect="Once"), on(effect="Handover")]),
    "an_effect_that_starts_with_the_fade_in": ("stairs", [on(**RED), OFF, TOGGLE, [OFF, on()]]),
    "an_effect_starts_on_the_pixels_as_they_show": (
        "shelf",
        [
            [on(**ORANGE, **SLOWLY), on(effect="Climb")],
            on(effect="None", **BLUE),
            [on(**RED, **SLOWLY), on(effect="Climb")],
            on(effect="None", brightness=0.6, **ORANGE),
            on(effect="Climb", brightness=1, **BLUE),
            on(effect="None"),
            control(state=False, **SLOWLY),
            on(effect="Climb", **GREEN),
            on(effect="None"),
            on(flash_length="1h", **RED),
            on(effect="Climb", **BLUE),
        ],
    ),
    "an_effect_that_lets_go": (
        "shelf",
        [
            on(**RED),
            on(effect="Listen"),
            on(**BLUE),
            on(brightness=0.6, **NOW),
            write(0, 1, **GREEN),
            on(flash_length="100ms", **ORANGE),
            on(brightness=1),
            OFF,
            on(),
            on(**GREEN),
            on(effect="Climb", **RED),
            on(effect="Listen"),
            on(),
            on(**ORANGE, **NOW),
        ],
    ),
    "an_effect_that_lets_go_and_still_writes": (
        "shelf",
        [on(**RED), on(effect="Marker"), on(**BLUE), on(**ORANGE, **NOW)],
    ),
    "an_effect_that_lets_go_and_takes_hold_again": (
        "shelf",
        [
            on(**ORANGE),
            on(effect="While Red"),
            on(**BLUE, **NOW),
            on(**GREEN, **NOW),
            on(**BLUE),
            on(**RED, **SLOWLY),
            on(**ORANGE, **NOW),
        ],
    ),
    "a_network_effect_and_its_data": (
        "shelf",
        [
            on(effect="Network", **RED),
            on(**BLUE),
            DATA,
            on(**ORANGE),
            NO_DATA,
            on(**GREEN),
            [on(**RED, **SLOWLY), DATA],
            [NO_DATA, UNPUBLISHED],
            DATA,
            [NO_DATA, on(brightness=0.7, **NOW)],
            OFF,
            on(),
        ],
    ),
    "a_trigger_that_commands_its_light": ("eager", [on(brightness=0.8), OFF, TOGGLE]),
    "a_partition_in_a_trigger": ("bed", [on(**ORANGE), OFF, on()]),
    "a_partition_in_an_effect": ("host", [on(effect="Caller"), OFF]),
    "a_partition_beside_its_string": (
        "host",
        [
            TAIL_ON,
            on(brightness=0.7),
            TAIL_ON,
            {"light.turn_on": {"id": "tail_X", "effect": "Ramp"}},
            {"light.turn_off": "tail_X"},
            OFF,
        ],
    ),
}

# These lights of ours have a zone slot.
WITH_A_ZONE = ("stairs", "shelf", "porch")
# Ways for a call that is no effect's to come late.
LATE_CALLS = {
    "after_a_delay": [{"delay": "10ms"}, on(**BLUE)],
    "after_a_wait": [
        {"wait_until": {"condition": code("return false;"), "timeout": "10ms"}},
        on(**BLUE),
    ],
    "in_a_script": [{"script.execute": "turn_blue_X"}],
    "from_a_timer": [
        code(
            "App.scheduler.set_timeout(id(LIGHT).get_output(), 10,"
            " [] { id(LIGHT).turn_on().set_rgb(0, 0, 1).perform(); });"
        )
    ],
}


def twins(template):
    """Return the two versions of a part of the YAML."""
    text = re.sub(
        r"NOTE\((\w+), (\w+)\)",
        lambda note: json.dumps(note.expand(NOTE))[1:-1],
        json.dumps(template),
    )
    return [json.loads(text.replace("_X", f"_{side}")) for side in ("stock", "ours")]


def firmware():
    template = yaml.safe_load((HERE / "twin.yaml").read_text())
    lights = []
    for pin, light in enumerate(template["light"]):
        stock, ours = twins(light | {"name": light["id"]})
        if light["platform"] == "STRIP":
            stock |= {"platform": "bare_strip"}
            ours |= {"platform": "tm_leds", "chipset": "TM1934", "pin": pin}
            ours |= {"max_zones": int(light["id"].removesuffix("_X") in WITH_A_ZONE)}
            ours |= {"max_refresh_rate": "16ms", "builtin_effects": False}
        lights += [stock, ours]
    actions = []
    late_calls = {name: ("porch", [step]) for name, step in LATE_CALLS.items()}
    for name, (light, steps) in (SCRIPTS | late_calls).items():
        for number, step in enumerate(steps):
            text = json.dumps(step if isinstance(step, list) else [step])
            stock, ours = twins(json.loads(text.replace("LIGHT", f"{light}_X")))
            actions.append({"action": f"{name}_{number}", "then": stock + ours})
    stock, ours = twins(template["esphome"]["on_boot"])
    return json.dumps(
        {
            "esphome": {"on_boot": stock + ours},
            "external_components": [{"source": str(HERE / "components")}],
            "api": {"actions": actions},
            "light": lights,
            "script": [each for script in template["script"] for each in twins(script)],
        }
    )


class Twins:
    def __init__(self, rig, light):
        self.rig, self.light, self.ours = rig, light, rig[f"{light}_ours"]

    def stock_frames(self):
        found = re.findall(rf"^{self.light}_stock shows (\w+);", self.rig.device.log(), re.M)
        return [np.frombuffer(bytes.fromhex(text), np.uint8).reshape(-1, 3) for text in found]

    def events(self, side):
        return re.findall(rf"^{self.light}_{side} (?!shows)(.*);", self.rig.device.log(), re.M)

    def state(self, side):
        state = self.rig.client.states.get(f"{self.light}_{side}")
        return state and state.to_dict() | {"key": None}

    async def agree(self, step, stock_frame=-1):
        # Longer than any transition, and then until the firmware has had its turn.
        await asyncio.sleep(0.22)
        await self.rig.settle()

        def views():
            pixels = self.stock_frames()[stock_frame], self.ours.states[-1].levels
            return pixels, *([read("stock"), read("ours")] for read in (self.events, self.state))

        def same():
            pixels, *others = views()
            return is_near(*pixels) and all(stock == ours for stock, ours in others)

        await eventually(same, seconds=5, describe=lambda: f"after {step}: {views()}")


def is_near(stock, ours):
    return abs(stock.astype(int) - ours).max() <= TOLERANCE


@pytest.fixture
async def rig(boot):
    return await boot(firmware())


@pytest.mark.parametrize(
    ("script", "zone"),
    [(name, None) for name in SCRIPTS]
    + [(name, "1:1:3:0") for name, (light, _) in SCRIPTS.items() if light in WITH_A_ZONE],
)
async def test_states_triggers_and_pixels_are_those_of_a_stock_strip(rig, script, zone):
    light, steps = SCRIPTS[script]
    pair = Twins(rig, light)
    if zone:
        await pair.ours.request("zones", table=zone)
    await pair.agree("boot")
    for number, step in enumerate(steps):
        before = len(pair.stock_frames()) - 1
        await rig.client.action(f"{script}_{number}")
        # Stock cuts a soft flash's way back short if that began late. Ours has to arrive.
        is_soft_flash = light == "soft" and "flash_length" in json.dumps(step)
        await pair.agree(step, before if is_soft_flash else -1)
    assert any(frame.any() for frame in pair.stock_frames())


async def start(rig, light, effect):
    pair = Twins(rig, light)
    await pair.agree("boot")
    seen = len(pair.stock_frames()), len(pair.ours.states)
    for side in ("stock", "ours"):
        await rig.native(
            f"{light}_{side}", state=True, rgb=(1, 0.6, 0), brightness=0.8, effect=effect
        )
    return pair, lambda: (
        pair.stock_frames()[seen[0] :],
        [s.levels for s in pair.ours.states[seen[1] :]],
    )


@pytest.mark.parametrize("effect", ["Idle", "Empty"])
async def test_a_late_call_that_is_not_the_effects_reaches_every_pixel(rig, effect):
    pair, _ = await start(rig, "porch", effect)
    await pair.ours.request("zones", table="1:0:3:0")
    for name in LATE_CALLS:
        await pair.ours.light(zone=1, color=(255, 0, 0), brightness=204)
        await pair.ours.until(lambda state: state.pixels[0] != state.pixels[-1])
        await rig.client.action(f"{name}_0")
        await pair.agree(name)


async def stop(rig, pair):
    for side in ("stock", "ours"):
        await rig.native(f"{pair.light}_{side}", state=False)


@pytest.mark.parametrize(
    ("light", "effect", "looks"),
    [
        ("plain", "Scan", 5),
        ("plain", "Wipe", 3),
        ("plain", "Pulse", 2),
        ("plain", "Strobe", 2),
        ("plain", "Quiet", 2),
        ("plain", "Blink", 2),
        ("plain", "Dark", 2),
        ("host", "Switcher", 2),
    ],
)
async def test_an_effect_goes_through_the_same_pictures(rig, light, effect, looks):
    pair, frames = await start(rig, light, effect)
    # Past the start, where the two are a moment apart.
    await pair.ours.record(0.4)
    begun = [len(each) for each in frames()]

    def pictures():
        return [
            list({frame.tobytes(): frame for frame in each[first:]}.values())
            for each, first in zip(frames(), begun, strict=True)
        ]

    def same():
        stock, ours = pictures()
        return (
            len(stock) >= looks
            and all(any(is_near(frame, other) for other in ours) for frame in stock)
            and all(any(is_near(other, frame) for other in stock) for frame in ours)
        )

    await eventually(same, describe=pictures)
    assert pair.state("ours")["effect"] == effect
    assert set(pair.events("stock")) == set(pair.events("ours"))


@pytest.mark.parametrize(
    "effect", ["Twinkle", "Random Twinkle", "Fireworks", "Candle", "Flicker", "Random"]
)
async def test_a_random_effect_moves_in_the_same_colours_and_stops(rig, effect):
    pair, frames = await start(rig, "plain", effect)
    await animates(pair.ours, looks=8)

    def outputs_used():
        return [np.array(each).any(axis=(0, 1)).tolist() for each in frames() if each]

    await eventually(
        lambda: len(used := outputs_used()) == 2 and used[0] == used[1], describe=outputs_used
    )
    assert max(frame.max() for frame in frames()[1]) <= (255 if effect == "Flicker" else 137)
    assert pair.state("ours")["effect"] == effect
    await stop(rig, pair)
    await pair.ours.shows(0)
    await eventually(lambda: pair.events("ours")[-1].startswith("off 0"))
