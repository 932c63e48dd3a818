import random

RED, GREEN, BLUE, DARK = (200, 0, 0), (0, 200, 0), (0, 0, 200), (0, 0, 0)
PORCH_OFFSET = 1501


def noise(pixels, seed=1):
    return random.Random(seed).randbytes(3 * pixels)


def colors(data):
    return list(zip(data[::3], data[1::3], data[2::3], strict=True))


def plain(color, pixels=500):
    return bytes(color) * pixels


async def stays(string, color):
    """What has been sent so far has not changed it."""
    state = await string.settled()
    assert (state.levels == color).all(), state
