"""Build any state, take a snapshot, do anything, put it back: the pixels and states are the same.

For a long run, raise TM_LEDS_SNAPSHOT_ROUNDS. TM_LEDS_SNAPSHOT_SEED is the first round's seed.
"""

import os
import random
import time
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pytest
from homeassistant.exceptions import ServiceValidationError

from tests.harness import config

from .support import (
    BLUE,
    add_zone,
    apply,
    as_stored,
    becomes,
    call,
    lights,
    load_looks_again,
    reload,
    restore,
    save,
    set_up,
    snapshot,
    turn_on,
)

ROUNDS = int(os.environ.get("TM_LEDS_SNAPSHOT_ROUNDS", "30"))
FIRST_SEED = int(os.environ.get("TM_LEDS_SNAPSHOT_SEED", "0"))
STRINGS = {f"light.tm_leds_{name}": name for name in ("tm1934", "tm512bce")}
PIXELS = 12
EFFECTS = ["Pattern", "Blend", "Spotlights", "Chase", "Comet", "Rainbow", "Fire", "Fill"]
# A fade rounds the mix of two colours, and then its brightness.
ROUNDING = 3


def flattened(value, ignored, path=()):
    """Yield each plain value with its path, so that a failure shows only what differs."""
    if not isinstance(value, dict | list):
        yield path, value
        return
    for key, each in value.items() if isinstance(value, dict) else enumerate(value):
        if key not in ignored:
            yield from flattened(each, ignored, (*path, key))


class House:
    def __init__(self, hass, rig, entry):
        self.hass, self.rig, self.entry = hass, rig, entry
        self.dice = random.Random()
        self.steps = []

    @property
    def lights(self):
        zones = (x.entity_id for x in lights(self.hass, "tm_leds") if x.config_subentry_id)
        return [*STRINGS, *sorted(zones)]

    def color(self):
        return tuple(self.dice.choice([0, 255, self.dice.randrange(256)]) for _ in range(3))

    def colors(self, fewest, most):
        return [self.color() for _ in range(self.dice.randint(fewest, most))]

    def some(self, **values):
        return {key: value for key, value in values.items() if self.dice.random() < 0.5}

    async def lay_out_zones(self):
        for subentry_id in list(self.entry.subentries):
            self.hass.config_entries.async_remove_subentry(self.entry, subentry_id)
        await self.hass.async_block_till_done()
        for name in STRINGS.values():
            cuts = sorted({0, PIXELS, *self.dice.sample(range(PIXELS), self.dice.randint(0, 3))})
            for start, end in pairwise(cuts):
                if self.dice.random() < 0.7:
                    place = f"{name} {start}", start, end - start, f"0/{name}"
                    self.steps.append((*place, is_reversed := self.dice.random() < 0.4))
                    await add_zone(self.hass, self.entry, *place, reversed=is_reversed)

    async def command(self, *, may_save=False):
        """Saving a look changes what every light that shows the same calls its effect."""
        dice, level = self.dice, self.some(brightness=self.dice.randint(1, 255))
        settings = self.some(
            colors=self.colors(1, 4), size=dice.randint(1, 5), reverse=True, join=True
        )
        action, data = dice.choice(
            [
                ("light.turn_off", {}),
                ("light.turn_on", level),
                ("light.turn_on", level | {"rgb_color": self.color()}),
                ("light.turn_on", level | {"color_temp_kelvin": 3000, "effect": "off"}),
                ("light.turn_on", level | {"effect": dice.choice([*EFFECTS, "mixed", "Earlier"])}),
                ("play", level | settings | {"effect": dice.choice(EFFECTS)}),
                ("play", level | settings | {"effect": dice.choice(EFFECTS[:3])}),
                ("play", {"speed": 0}),
                ("gradient", {"colors": self.colors(2, 4)}),
                ("set_pixels", {"start": dice.randint(0, 1), "colors": self.colors(1, 2)}),
                *[("save_look", {"name": "Earlier"})] * may_save,
            ]
        )
        targets = dice.sample(self.lights, dice.choice([1, 1, 1, 2]))
        self.steps.append((action, targets, data))
        with suppress(ServiceValidationError):
            await call(self.hass, action, targets, **data)

    async def do_anything(self):
        for _ in range(self.dice.randint(1, 5)):
            if (chance := self.dice.random()) < 0.08:
                self.steps.append("reboot")
                self.rig.device.stop()
                await becomes(self.hass, self.lights[0], "unavailable")
                await self.rig.reboot()
                for light in self.lights:
                    await becomes(self.hass, light)
            elif chance < 0.16:
                self.steps.append("restart")
                await load_looks_again(self.hass)
                await reload(self.hass, self.entry)
            else:
                await self.command()
        await self.hass.async_block_till_done()

    def moving(self, string):
        """Return for each pixel whether its effect moves."""
        hub, string_id = self.entry.runtime_data, f"0/{STRINGS[string]}"
        status, parts = hub.status(string_id), np.zeros(PIXELS, int)
        for zone, span in status.spans.items():
            parts[span.start : span.end] = zone
        looks = [status.looks[part] for part in parts]
        return np.array([bool(look.on and look.settings.get("speed")) for look in looks])

    async def pixels(self):
        await self.rig.settle()
        wires = {string: self.rig[name] for string, name in STRINGS.items()}
        for wire in wires.values():
            wire.forget()
        return {
            k: (wire.states[-1].levels.astype(int), self.moving(k)) for k, wire in wires.items()
        }

    def states(self, *, starts_again):
        """A saved look starts its effects again, and gives its dark parts a brightness."""
        ignored = {"estimated_current_ma", "effect_list"}
        if starts_again:
            ignored |= {"snapshot", "epoch"}
        return dict(flattened(as_stored(self.hass, *self.lights), ignored))


async def take(house, way):
    """Return the function that puts the snapshot back."""
    hass, listed = house.hass, house.dice.choice([list(STRINGS), house.lights])
    house.dice.shuffle(listed)
    house.steps.append((way, listed))
    if way == "scene":
        await snapshot(hass, *listed)
        return lambda **data: restore(hass, **data)
    if way == "stored scene":
        entities = as_stored(hass, *listed)
        return lambda **data: apply(hass, entities, **data)
    if not any(hass.states.is_state(string, "on") for string in STRINGS):
        await turn_on(hass, listed[0], BLUE)
    await save(hass, "Saved", listed)
    top = max(hass.states.get(string).attributes["brightness"] or 0 for string in STRINGS)
    return lambda **data: turn_on(hass, listed, effect="Saved", brightness=top, **data)


async def play_round(house, way):
    if house.dice.random() < 0.3:
        await house.lay_out_zones()
    for _ in range(house.dice.randint(1, 8)):
        await house.command(may_save=True)
    put_back = await take(house, way)
    saved, states = await house.pixels(), house.states(starts_again=way == "saved look")
    await house.do_anything()
    disturbed, began_ns = await house.pixels(), time.monotonic_ns()
    await put_back(transition=(seconds := house.dice.choice([0, 0, 0.1])))
    now = house.states(starts_again=way == "saved look")
    changed = {key: (states.get(key), now.get(key)) for key, _ in states.items() ^ now.items()}
    assert not changed, str(changed)

    for string, name in STRINGS.items():
        (new, moves), (old, moved) = saved[string], disturbed[string]
        house.steps.append(f"{name} must show {new.tolist()}")
        await house.rig[name].until(
            lambda state, new=new, still=~moves: (state.levels == new)[still].all(), seconds=5
        )
        still = ~(moves | moved)
        old, new = old[still], new[still]
        for state in house.rig[name].since(began_ns):
            frame = state.levels[still].astype(int)
            if seconds:
                assert (frame >= np.minimum(old, new) - ROUNDING).all(), (old, frame, new)
                assert (frame <= np.maximum(old, new) + ROUNDING).all(), (old, frame, new)
            else:
                assert (frame == old).all() or (frame == new).all(), (old, frame, new)


@pytest.mark.parametrize("way", ["scene", "stored scene", "saved look"])
async def test_any_snapshot_comes_back_whole(hass, boot, way):
    rig = await boot(config("linear"))
    house = House(hass, rig, await set_up(hass, rig.device.port))
    for seed in range(FIRST_SEED, FIRST_SEED + ROUNDS):
        house.dice.seed(f"{way} {seed}")
        house.steps.append(f"seed {seed}")
        try:
            await play_round(house, way)
        except Exception as error:
            error.add_note("\n".join(map(str, house.steps[-30:])))
            raise
