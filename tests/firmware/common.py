"""Names and small helpers that the firmware tests share."""

import numpy as np

from tests.harness import config

BUDGETS = config("budgets")
DIMMING = config("dimming")
DMX = config("dmx")
LINEAR = config("linear")
LONG = config("long")
REFLASHED = config("reflashed")
STOCK = config("stock")
WIRING = config("wiring")

CHIPS = ["tm1829", "tm1934", "tm512bce"]
ORDERS = ["rgb", "rbg", "grb", "gbr", "brg", "bgr"]
EFFECTS = [
    "Rainbow",
    "Color Wipe",
    "Scan",
    "Twinkle",
    "Random Twinkle",
    "Fireworks",
    "Flicker",
    "Pulse",
]

DARK, WHITE = (0, 0, 0), (255, 255, 255)
RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
SECOND_NS = 1_000_000_000


def picture(pixels):
    """Colours that tell every pixel apart, and that no chip has to clamp."""
    return [(1 + pixel % 250, 1 + pixel // 250, 200 - pixel % 7) for pixel in range(pixels)]


def at_ma(*currents):
    return lambda state: (state.current_ma == currents).all()


def longest_gap_ns(states):
    return np.diff([state.frame.start_ns for state in states]).max()


def distinct(states, pixels=slice(None)):
    return len({state.levels[pixels].tobytes() for state in states})


async def animates(string, pixels=slice(None), looks=4):
    """Wait until those pixels have looked several ways, and return the states on the way."""
    seen = len(string.states)
    await string.until(lambda _: distinct(string.states[seen:], pixels) >= looks)
    return string.states[seen:]


def zone_lights(status):
    return {zone["id"]: zone["light"] for zone in status["zones"]}


def zone_table(status):
    return ",".join("{id}:{start}:{count}:{reversed:d}".format(**zone) for zone in status["zones"])
