"""A picture of a long string comes in pages, and is still of one frame."""

import asyncio
import itertools
import time

import pytest

from custom_components.tm_leds.client import Address, ReplyError, requests, visit

from .support import BLUE

# In each frame, every pixel has that frame's red, and a green that gives its place.
LONG = """
.long: &long
  platform: tm_leds
  chipset: TM1829
  speed: high
  gamma_correct: 1.0
  default_transition_length: 0s
  effects:
    - addressable_lambda:
        name: Count
        lambda: |-
          static uint8_t red;
          red = (red + 1) % 200;
          for (int i = 0; i < it.size(); i++) it[i] = Color(red, i / 20, 0);
light:
  - {<<: *long, id: first, name: First, pin: 1, num_leds: 2304}
  - {<<: *long, id: second, name: Second, pin: 2, num_leds: 900}
  - {<<: *long, id: longest, name: Longest, pin: 3, num_leds: 5000}
"""


@pytest.fixture
def rig(run_firmware):
    return run_firmware(LONG, trace=False)


def slow(link):
    """Each answer takes longer than a frame."""

    def rewrite(request, answer):
        if request.startswith("wire"):
            time.sleep(0.08)
        return answer

    link.rewrite = rewrite


async def test_moving_strings_are_each_read_from_one_frame(link):
    async with visit(Address("127.0.0.1", link.port, None)) as session:
        names = ("0/First", "0/Second", "0/Longest")
        for name in names:
            await session.send(name, [requests.light(True, effect=1)])
        slow(link)
        for _ in range(3):
            first, second, longest = await asyncio.gather(*map(session.frame, names))
    for frame, pixels, step in ((first, 2304, 1), (second, 900, 1), (longest, 5000, 3)):
        assert len(set(frame.colors[::3])) == 1
        assert list(frame.colors[1::3]) == [i // step * step // 20 for i in range(pixels)]


async def test_a_very_long_string_is_exact_again_once_it_is_still(link):
    async with visit(Address("127.0.0.1", link.port, None)) as session:
        await session.send("0/Longest", [requests.light(True, effect=1)])
        slow(link)
        await session.frame("0/Longest")
        await session.send("0/Longest", [requests.paint(0, [(200, 0, 0), BLUE] * 2500)])
        await asyncio.sleep(0.5)
        frames = [await session.frame("0/Longest") for _ in range(3)]
    assert frames[-1].colors == bytes((200, 0, 0, *BLUE)) * 2500


async def test_a_device_that_never_gives_a_whole_frame_is_soon_given_up(link):
    numbers = itertools.count(1)

    def rewrite(request, answer):
        number = next(numbers)
        return answer | {"colors": "AAAA", "frame": number, "whole": 900 // (number + 1)}

    async with visit(Address("127.0.0.1", link.port, None)) as session:
        link.rewrite = rewrite
        with pytest.raises(ReplyError, match="no frame comes whole"):
            await session.frame("0/Second")
