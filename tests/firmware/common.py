"""Names and small helpers that the firmware tests share."""

import base64
from itertools import pairwise

import numpy as np

from tests.harness import config

BUDGETS = config("budgets")
DIMMING = config("dimming")
DMX = config("dmx")
LINEAR = config("linear")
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


def colours(answer):
    data = np.frombuffer(base64.b64decode(answer["colors"]), np.uint8)
    return [tuple(colour) for colour in data.reshape(-1, 3).tolist()]


def at_ma(*currents):
    return lambda state: (state.current_ma == currents).all()


def only_rises(states):
    """Whether the first pixel's green never falls.

    PWM that waits for a higher current is dimmer for one frame on purpose, and is left out.
    PWM at a new current may round down by half a step.
    """

    def rounding_ma(old, new):
        return 0 if old.current_ma[0, 1] == new.current_ma[0, 1] else new.current_ma[0, 1] / 512

    held = [state for state, after in pairwise(states) if at_ma(*state.current_ma[0])(after)]
    return all(
        new.output_ma[0, 1] >= old.output_ma[0, 1] - rounding_ma(old, new)
        for old, new in pairwise(held)
    )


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
