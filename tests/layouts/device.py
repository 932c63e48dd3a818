"""One firmware with seeded layouts of each kind, beside a plain string of each chip.

Every layout has PIXELS pixels, and every string listens to the same DDP channels.
"""

import random
from pathlib import Path

import numpy as np
import yaml

PIXELS = 96
GAP = -1
ORDERS = ["RGB", "RBG", "GRB", "GBR", "BRG", "BGR"]
CHIPSETS = ["TM1829", "TM1934", "TM512BCE"]
CORNERS = ["top_left", "top_right", "bottom_left", "bottom_right"]


def _runs(dice, longest, orders):
    """Return the keys of a layout, and each pixel's chip."""
    lengths = []
    while sum(lengths) < PIXELS:
        lengths.append(min(dice.randint(1, longest), PIXELS - sum(lengths)))
    runs, chips = [], 0
    for index, length in enumerate(lengths):
        if index % 4 == 1:
            runs.append([GAP] * length)
            continue
        chips += dice.choice([0, 0, 3]) + length
        runs.append(list(range(chips - length, chips))[:: dice.choice([1, -1])])
    dice.shuffle(runs)

    def entry(run):
        if run[0] == GAP:
            return {"gap": len(run)}
        chips = f"{run[0]}-{run[-1]}"
        return {"chips": chips, "channel_colors": dice.choice(orders)} if orders else chips

    keys = {"num_leds": chips + 2, "layout": list(map(entry, runs))}
    return keys, np.concatenate(runs)


def _ledmap(dice):
    chips = dice.sample([*range(PIXELS), *[GAP] * 10], PIXELS)
    return {"num_leds": PIXELS, "layout": {"n": "Scrambled", "map": chips}}, np.array(chips)


def _matrix(keys, along, width, first, lines, serpentine):
    grid = along.reshape(-1, width if lines == "rows" else PIXELS // width).copy()
    if serpentine:
        grid[1::2] = grid[1::2, ::-1]
    grid = grid if lines == "rows" else grid.T
    grid = grid[:: 1 if "top" in first else -1, :: 1 if "left" in first else -1]
    matrix = {"width": width, "first": first, "lines": lines, "serpentine": serpentine}
    return keys | {"matrix": matrix}, grid.ravel()


def _layouts(dice):
    straight = {"num_leds": PIXELS}, np.arange(PIXELS)
    for _ in CHIPSETS:
        yield _ledmap(dice)
    for longest, orders in [(40, None), (25, ORDERS), (3, ORDERS[:2])]:
        for _ in CHIPSETS:
            yield _runs(dice, longest, orders)
    for index, first in enumerate(2 * CORNERS):
        under = _runs(dice, 30, ORDERS) if index % 3 == 0 else straight
        lines, serpentine = ("rows", "columns")[index // 4], index not in (1, 6)
        yield _matrix(*under, dice.choice([4, 8, 12, 32]), first, lines, serpentine)


def _device():
    dice, lights, chips_of, twin_of = random.Random(20), [], {}, {}

    def add(name, chipset, keys):
        keys = {"platform": "tm_leds", "id": name, "name": name, "chipset": chipset, **keys}
        keys |= {"default_transition_length": "0s", "max_refresh_rate": "50ms", "max_zones": 3}
        keys["stream"] = {"ddp": {}}
        if chipset == "TM512BCE":
            keys |= {"baud_rate": 1_000_000, "refresh_interval": "500ms"}
        else:
            keys["pin"] = 100 + len(lights)
        if chipset == "TM1829":
            keys["current"] = {"red": "12mA", "green": "20mA", "blue": "31mA"}
        lights.append(keys)

    for chipset in CHIPSETS:
        add(chipset.lower(), chipset, {"num_leds": PIXELS})
    for index, (keys, chips) in enumerate(_layouts(dice)):
        name, chipset = f"layout_{index}", CHIPSETS[index % 3]
        if chipset == "TM512BCE" and index % 2:
            count = keys.pop("num_leds")
            keys["addresses"] = dice.sample(range(1, 700, 4), count)
        add(name, chipset, {**keys, "channel_colors": dice.choice(ORDERS)})
        chips_of[name], twin_of[name] = chips, chipset.lower()

    written = (Path(__file__).parent / "house.yaml").read_text()
    seeded = "".join(
        f"  - {yaml.safe_dump(each, default_flow_style=True, width=10**6)}" for each in lights
    )
    return written + seeded, chips_of, twin_of


# By a seeded string's name: each pixel's chip, and its plain twin.
DEVICE, CHIPS_OF, TWIN_OF = _device()
