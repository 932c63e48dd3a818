"""New frames a second against the wire's limit, and against the stock way of pacing."""

import asyncio
import re
import statistics
from dataclasses import dataclass
from pathlib import Path

from aioesphomeapi.client import APIClient

from tools.firmware import Device

from .common import Json, heading, link_to, program, row, string

SECONDS = 5
# The median of these passes over a moment in which the machine was busy.
WINDOWS = 3
COMPONENTS = Path(__file__).with_name("components")


@dataclass(frozen=True)
class Case:
    """`frame_us` has the datasheet's shortest bits and reset."""

    label: str
    chipset: str
    pixels: int
    frame_us: float
    keys: Json


def _tm1829(speed: str, pixels: int) -> Case:
    frame_us = 24 * pixels * {"high": 0.6, "low": 1.2}[speed] + 140
    return Case(f"TM1829, {speed} speed", "TM1829", pixels, frame_us, {"speed": speed})


def _tm1934(pixels: int) -> Case:
    return Case("TM1934", "TM1934", pixels, 24 * pixels * 1.25 + 200, {})


def _tm512bce(kbit: int, pixels: int) -> Case:
    frame_us = max(4096, 88 + 8 + 11 * (1 + 3 * pixels) * 1000 / kbit)
    return Case(
        f"TM512BCE, {kbit} kbit/s", "TM512BCE", pixels, frame_us, {"baud_rate": kbit * 1000}
    )


# DMX last: a device numbers those strings after the others.
CASES = [
    *(_tm1829("high", pixels) for pixels in (500, 1000, 2048)),
    *(_tm1829("low", pixels) for pixels in (500, 1024)),
    *(_tm1934(pixels) for pixels in (400, 1000)),
    _tm512bce(250, 170),
    _tm512bce(1000, 1365),
    _tm512bce(1000, 30),
]
TOGETHER = [0, 2, 5, 7]


async def _stock_rates(device: Device, indexes: list[int]) -> dict[int, float]:
    api = APIClient("127.0.0.1", device.port, None)
    await api.connect(login=True)
    keys = {entity.name: entity.key for entity in (await api.list_entities_services())[0]}
    for index in indexes:
        api.light_command(keys[f"Stock {index}"], state=True, effect="Rainbow")
    seen = len(device.log())
    await asyncio.sleep(SECONDS)
    log = device.log()[seen:]
    for index in indexes:
        api.light_command(keys[f"Stock {index}"], state=False, transition_length=0)
    await api.disconnect()
    rates = {}
    for index in indexes:
        times_us = [int(time) for time in re.findall(rf"Stock {index} sent at (\d+)\n", log)]
        rates[index] = (len(times_us) - 1) * 1e6 / ((times_us[-1] - times_us[0]) % 2**32)
    return rates


async def run(folder: Path) -> None:
    ours = [string(i, case.chipset, case.pixels, **case.keys) for i, case in enumerate(CASES)]
    stock = [
        {
            "platform": "stock_pacing",
            "name": f"Stock {index}",
            "num_leds": case.pixels,
            "frame_us": round(case.frame_us),
            "effects": ours[index]["effects"],
        }
        for index, case in enumerate(CASES)
    ]
    built = program(ours + stock, external_components=[{"source": str(COMPONENTS)}])
    columns = ("String", "Pixels", "Wire's limit", "tm_leds", "Share", "Stock pacing", "Share")
    groups = {
        "New frames a second, one string at a time": [[index] for index in range(len(CASES))],
        "New frames a second, four strings at once": [TOGETHER],
    }
    with Device(built, folder) as device:
        async with link_to(device.port) as link:
            for title, runs in groups.items():
                heading(title, *columns)
                for indexes in runs:
                    stock_rates = await _stock_rates(device, indexes)
                    for index in indexes:
                        await link.animate(index)
                    await asyncio.sleep(0.5)
                    windows = [await link.frame_rates(SECONDS) for _ in range(WINDOWS)]
                    for index in indexes:
                        await link.animate(index, on=False)
                        case = CASES[index]
                        own = statistics.median(window[index] for window in windows)
                        limit = 1e6 / case.frame_us
                        figures = (
                            text
                            for rate in (own, stock_rates[index])
                            for text in (f"{rate:.1f}", f"{100 * rate / limit:.1f} %")
                        )
                        row(case.label, case.pixels, f"{limit:.1f}", *figures)
                    # Until the fade to off has let go of the fast loop.
                    await asyncio.sleep(1.2)
