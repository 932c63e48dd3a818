"""Random commands of every kind, to the firmware and to the model. They must agree throughout.

RULE_EXAMPLES=500 runs it for longer.
"""

import asyncio
import os

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from tests.firmware.common import BLUE, DARK, GREEN, RED, WHITE, picture, zone_lights
from tests.harness import Refused, config, eventually, rgb
from tests.rules.model import BUILT_IN, REST, STRING_ONLY, Look, String

EXAMPLES = int(os.environ.get("RULE_EXAMPLES", "25"))
FADE_MS = 40
PARTITION = [10, 11]
TABLES = [
    {},
    {1: [0, 1, 2, 3], 2: [7, 6, 5, 4], 3: [8, 9, 10, 11]},
    {1: [4, 3, 2], 2: [7, 8, 9]},
    {3: [0, 1, 2, 3, 4, 5], 1: [10]},
    {2: list(range(12))},
]

colours = st.sampled_from([RED, GREEN, BLUE, WHITE, (255, 102, 0)])
effects = st.sampled_from([None, "Rainbow", "Scan", "Pattern", "Ramp", "Idle"])
# An index into the string and the zones that it has by then.
lights = st.integers(0, 3)
fades = st.sampled_from([0, 0, FADE_MS])
values = {"brightness": st.sampled_from([51, 102, 204, 255]), "colour": colours, "effect": effects}
fields = st.one_of(
    st.just({"on": False}),
    st.just({}),
    *(st.fixed_dictionaries({name: value}) for name, value in values.items()),
    st.fixed_dictionaries({}, optional=values),
)
commands = st.one_of(
    # Ours reach the zones too, so they come three times as often.
    *(st.tuples(st.just("ours"), lights, fields, fades) for _ in range(3)),
    st.tuples(st.just("core"), fields, fades),
    st.tuples(st.just("yaml_switch"), st.booleans(), fades),
    st.tuples(st.sampled_from(["yaml_toggle", "yaml_on"])),
    st.tuples(st.just("yaml_dim"), st.sampled_from([-51, 51])),
    st.tuples(st.just("yaml_colour"), colours, fades),
    st.tuples(st.just("yaml_effect"), effects),
    st.tuples(st.just("play"), lights, st.lists(colours, max_size=3), st.integers(1, 3), fades),
    st.tuples(st.just("resize"), lights, st.integers(1, 3)),
    st.tuples(st.just("zones"), st.sampled_from(TABLES)),
    st.tuples(st.just("paint"), lights, st.integers(0, 11), st.sampled_from([1, 3, 12])),
    st.tuples(st.just("overlay"), lights, st.sampled_from(["mark", "flash"])),
    st.tuples(st.just("partition"), colours),
    st.tuples(st.just("reboot")),
)


class Player:
    """Each method sends a command to the firmware, and does the same to the model."""

    def __init__(self, rig):
        self.rig, self.string, self.model = rig, rig["eaves"], String(12)

    def _zone(self, light):
        choices = [REST, *self.model.zones]
        return choices[light % len(choices)]

    async def start_afresh(self):
        await self.string.request("zones")
        await self.string.light(color=WHITE, brightness=255, effect=0)
        await self.string.light(on=0)
        self.model = String(12)

    async def ours(self, light, fields, ms):
        zone = self._zone(light)
        if zone and fields.get("effect") in STRING_ONLY:
            return
        await self.string.light(
            zone=zone,
            on=fields.get("on", True),
            brightness=fields.get("brightness"),
            color=fields.get("colour"),
            effect=fields.get("effect") or (0 if "effect" in fields else None),
            transition=ms,
        )
        self.model.command(zone, **fields)

    async def play(self, light, colours, size, ms):
        zone = self._zone(light)
        await self.string.play(
            zone=zone, effect="Pattern", colors=colours or None, size=size, transition=ms
        )
        self.model.command(zone, effect="Pattern", play={"colours": tuple(colours), "size": size})

    async def resize(self, light, size):
        zone = self._zone(light)
        looks = [self.model.looks[zone]] if zone else self.model.parts().values()
        running = {look.effect for look in looks} & BUILT_IN
        if not running:
            with pytest.raises(Refused, match="no_effect"):
                await self.string.play(zone=zone, size=size)
        elif running == {"Pattern"}:
            await self.string.play(zone=zone, size=size)
            self.model.resize(zone, size)

    def _esphome_command(self, fields, names_transition):
        # ESPHome resumes an effect only for a turn-on that names nothing at all.
        self.model.command(**fields, resumes=not names_transition)

    async def core(self, fields, ms):
        await self.string.native(
            state=fields.get("on", True),
            brightness=fields["brightness"] / 255 if "brightness" in fields else None,
            rgb=tuple(part / 255 for part in fields["colour"]) if "colour" in fields else None,
            effect=fields.get("effect") or ("None" if "effect" in fields else None),
            transition_length=ms / 1000 or None,
        )
        self._esphome_command(fields, bool(ms))

    async def yaml_switch(self, on, ms):
        await self.rig.client.action("switch", power=on, ms=ms)
        self._esphome_command({} if on else {"on": False}, True)

    async def yaml_on(self):
        await self.rig.client.action("turn_on")
        self.model.command()

    async def yaml_toggle(self):
        await self.rig.client.action("toggle")
        self.model.command(**{"on": False} if self.model.whole().on else {})

    async def yaml_dim(self, step):
        await self.rig.client.action("dim", step=step / 255)
        whole = self.model.whole()
        self.model.command(brightness=min(max(whole.on * whole.brightness + step, 51), 255))

    async def yaml_colour(self, colour, ms):
        red, green, blue = (part / 255 for part in colour)
        await self.rig.client.action("colour", r=red, g=green, b=blue, ms=ms)
        self.model.command(colour=colour)

    async def yaml_effect(self, effect):
        await self.rig.client.action("effect", effect_name=effect or "None")
        self.model.command(effect=effect)

    async def zones(self, table):
        await self.finish_fades()
        entries = (f"{n}:{min(p)}:{len(p)}:{int(p[0] > p[-1])}" for n, p in table.items())
        await self.string.request("zones", table=",".join(entries) or None)
        self.model.set_zones(table)

    async def paint(self, light, start, count):
        zone = self._zone(light)
        size = len(self.model.zones.get(zone, range(12)))
        count = min(count, size)
        start %= size - count + 1
        await self.string.request("paint", zone=zone, start=start, colors=picture(count))
        self.model.paint(zone, start, picture(count))

    async def overlay(self, light, pattern):
        zone, stays = self._zone(light), pattern == "mark"
        duration = 60_000 if stays else 30
        await self.string.request(
            "overlay", zone=zone, pattern=pattern, color=GREEN, duration=duration
        )
        self.model.marks.pop(zone, None)
        if stays:
            self.model.marks[zone] = GREEN

    async def partition(self, colour):
        await self.finish_fades()
        await self.rig.native("End", state=True, rgb=tuple(part / 255 for part in colour))
        self.model.write(PARTITION, colour)
        await self.rig.settle()

    async def reboot(self):
        await self.rig.reboot()
        self.model.reboot()
        self.model.write(PARTITION, DARK)

    async def finish_fades(self):
        await asyncio.sleep(1.1 * FADE_MS / 1000)
        await self.rig.client.request("hello")
        await self.rig.client.request("hello")

    def _report(self, look, mixed):
        effect = 0 if mixed or not look.effect else self.string.effects.index(look.effect) + 1
        state = {"on": look.on, "brightness": look.brightness, "color": rgb(*look.colour)}
        has_style = not mixed and look.settings != ((), 1)
        return state | {"kelvin": 0, "effect": effect, "picture": mixed, "style": has_style}

    async def check(self, history):
        model, whole = self.model, self.model.whole()
        status = await self.string.status()
        for light in filter(None, [status["light"], status["rest"], *zone_lights(status).values()]):
            light["style"] = "style" in light
        assert status["light"] == self._report(whole, model.is_mixed()), history
        parts = {part: self._report(look, look.picture) for part, look in model.parts().items()}
        assert status["rest"] == parts.pop(REST, None), history
        assert zone_lights(status) == parts, history

        def core_agrees():
            light, relay = (self.rig.client.states.get(name) for name in ("Eaves", "Relay"))
            if not light or not relay:
                return False
            shown = (light.brightness, light.red, light.green, light.blue)
            return (
                light.state,
                relay.state,
                light.effect,
                np.multiply(shown, 255).round().tolist(),
            ) == (
                whole.on,
                whole.on,
                whole.effect or "None",
                [whole.brightness, *whole.colour],
            )

        def pixels_agree():
            states = self.string.states
            return states and all(map(matches, model.shown(), states[-1].pixels, strict=True))

        await eventually(core_agrees, describe=lambda: (history, whole, self.rig.client.states))
        await eventually(
            pixels_agree, describe=lambda: (history, model.shown(), self.string.states[-1])
        )


def matches(wanted, pixel):
    if not isinstance(wanted, Look):
        return wanted is None or abs(np.subtract(wanted, pixel)).max() <= 1
    share = wanted.brightness / 255
    if wanted.effect == "Scan":
        return pixel == DARK or matches(np.multiply(wanted.colour, share), pixel)
    return min(pixel) == 0 and 189 * share <= max(pixel) <= 256 * share


@pytest.mark.timeout(600 + 5 * EXAMPLES)
async def test_the_firmware_keeps_the_rules(boot, record_property):
    player, loop, steps = Player(await boot(config("rules"))), asyncio.get_running_loop(), 0

    async def play(table, script):
        nonlocal steps
        await player.start_afresh()
        history = []
        for name, *arguments in [("zones", table), *script]:
            history.append((name, *arguments))
            await getattr(player, name)(*arguments)
            # Half of the commands that fade are followed by the next while they still do.
            if arguments[-1:] != [FADE_MS] or len(history) % 2:
                await player.check(history)
            steps += 1
        await player.check(history)
        player.string.forget()

    @settings(
        max_examples=EXAMPLES,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(st.sampled_from(TABLES), st.lists(commands, min_size=25, max_size=25))
    def holds(table, script):
        asyncio.run_coroutine_threadsafe(play(table, script), loop).result()

    await asyncio.to_thread(holds)
    assert steps >= 26 * EXAMPLES
    record_property("steps", steps)
