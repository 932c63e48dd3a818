"""However a line is cut into members, its pixels are those of one string of that length.

For a long run, raise TM_LEDS_LINE_ROUNDS.
"""

import os
import random
from itertools import pairwise

import numpy as np

from tests.harness import eventually

from .combined import LINE, combine
from .support import add_zone, call, pixels, save, turn_off, turn_on

ROUNDS = int(os.environ.get("TM_LEDS_LINE_ROUNDS", "6"))
SHORT, SHORT_PIXELS = ("tm1934", "tm512bce", "no_zones"), 12
ATTRIBUTES = "effect", "brightness", "rgb_color", "pixel_count", "colors", "speed", "size", "mirror"


class Line:
    """The combined light, and the string or zone that it must equal."""

    def __init__(self, hass, pair, seed):
        self.hass, self.pair, self.seed, self.dice = hass, pair, seed, random.Random(seed)
        self.length = self.dice.randint(30, 119) if seed % 2 else 120
        self.plain = "light.tm_leds_medium"
        # For each member, its wire and its pixels there, in the line's order.
        self.runs = []

    async def build(self):
        hass, dice, (first, second) = self.hass, self.dice, self.pair.entries
        for entry in (first, second):
            for subentry_id in list(entry.subentries):
                hass.config_entries.async_remove_subentry(entry, subentry_id)
        await hass.async_block_till_done()
        if self.length != 120:
            await add_zone(hass, first, f"Plain {self.seed}", 0, self.length, "0/medium")
            self.plain = f"light.plain_{self.seed}"
        strings = [
            (0, dice.choice(SHORT)),
            *dice.sample([(1, x) for x in SHORT], self.length // 50),
        ]
        members = [
            (f"light.tm_leds_{name}{'_2' * rig}", self.pair.rigs[rig][name], range(SHORT_PIXELS))
            for rig, name in strings
        ]
        left = self.length - SHORT_PIXELS * len(strings)
        for start, end in pairwise(sorted({0, 1, left, *dice.sample(range(left), 3)})):
            name, turned = f"Z{self.seed} {start}", dice.random() < 0.4
            await add_zone(hass, second, name, start, end - start, "0/medium", reversed=turned)
            own = range(start, end)[:: -1 if turned else 1]
            members.append((f"light.z{self.seed}_{start}", self.pair.rigs[1]["medium"], own))
        dice.shuffle(members)
        turned = [light for light, _, _ in members if dice.random() < 0.5]
        self.runs = [(wire, own[:: -1 if x in turned else 1]) for x, wire, own in members]
        await combine(hass, [light for light, _, _ in members], reversed=turned)

    def color(self):
        return tuple(self.dice.randrange(256) for _ in range(3))

    def colors(self, fewest, most):
        return [self.color() for _ in range(self.dice.randint(fewest, most))]

    async def do(self, action, **data):
        """One call for both, so that both start at the same time."""
        await call(self.hass, action, [LINE, self.plain], **data)

    async def check(self, what):
        what = f"seed {self.seed}: {what}"
        assert await pixels(self.hass, LINE) == await pixels(self.hass, self.plain), what
        line, plain = map(self.hass.states.get, (LINE, self.plain))
        assert line.state == plain.state, what
        for name in ATTRIBUTES:
            assert line.attributes.get(name) == plain.attributes.get(name), f"{what}: {name}"

    async def check_wires(self, what):
        for rig in self.pair.rigs:
            await rig.settle()

        def are_equal():
            wanted = self.pair.rigs[0]["medium"].states[-1].levels[: self.length]
            shown = np.concatenate([wire.states[-1].levels[list(own)] for wire, own in self.runs])
            return (shown == wanted).all()

        await eventually(are_equal, describe=lambda: f"seed {self.seed}: {what}")

    async def play(self, effect):
        dice = self.dice
        settings = {
            "colors": self.colors(1, 4),
            "size": dice.randint(1, 9),
            "spacing": dice.randint(0, 9),
            "reverse": True,
            "mirror": True,
        }
        settings = {name: value for name, value in settings.items() if dice.random() < 0.5}
        await self.do("play", effect=effect, speed=100, **settings)
        await self.do("play", speed=0)
        await self.check(f"{effect} with {settings}")

    def actions(self):
        dice, start = self.dice, self.dice.randrange(self.length - 20)
        return [
            ("gradient", {"colors": self.colors(2, 9)}),
            ("progress", {"percent": dice.uniform(0, 100), "background": self.color()}),
            ("set_pixels", {"start": start, "colors": self.colors(1, 20)}),
            ("set_pixels", {"colors": self.colors(self.length, self.length)}),
            ("light.turn_on", {"brightness": dice.randint(1, 255)}),
            ("light.turn_on", {"rgb_color": self.color()}),
            ("light.turn_on", {"effect": "Pattern"}),
            ("identify", {}),
            ("identify", {"pixel": start, "count": 20, "color": self.color()}),
        ]


async def test_a_line_equals_one_string_for_every_effect_and_action(hass, pair):
    for rig in pair.rigs:
        await rig.connect()
    effects = hass.states.get("light.tm_leds_medium").attributes["effect_list"][1:]
    assert len(effects) > 30
    for seed in range(ROUNDS):
        await (line := Line(hass, pair, seed)).build()
        await line.do("light.turn_on", rgb_color=line.color(), brightness=255, effect="off")
        for effect in effects[seed % 3 :: 3]:
            await line.play(effect)
        await line.check_wires("the last effect")
        for action, data in line.dice.sample(actions := line.actions(), len(actions)):
            await line.do(action, **data)
            await line.check(f"{action} with {data}")
            await line.check_wires(f"{action} with {data}")
            await line.do("identify", duration=0)

        await line.do("gradient", colors=line.colors(2, 5))
        await save(hass, "Mine", line.dice.choice([LINE, line.plain]))
        await turn_off(hass, [LINE, line.plain])
        await line.do("play", effect="Fire")
        await turn_on(hass, [LINE, line.plain], effect="Mine")
        await line.check("a saved picture")
    for rig in pair.rigs:
        await rig.disconnect()
