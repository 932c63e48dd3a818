"""The sums on the wiring pages are right, and so is what their examples choose."""

import math
import re

import pytest

from tools.firmware import ROOT

POWER = (ROOT / "docs/power.md").read_text()
LARGEST_FUSE = {
    float(area): int(fuse)
    for area, fuse in re.findall(r"(?m)^\| ([\d.]+) \| \d+ \| (\d+) \|", POWER)
}
each_chip = pytest.mark.parametrize("chip", ["TM1829", "TM1934", "TM512BCE"])


def page(chip):
    return (ROOT / f"docs/wiring-{chip.lower()}.md").read_text()


@each_chip
def test_each_sum_gives_its_result(chip):
    sums = re.findall(r"`([^`]+)` = ([\d.]*\d)", page(chip))
    assert len(sums) >= 6
    for text, result in sums:
        code = text.translate({ord("×"): "*", 0x2212: "-", ord("√"): "sqrt"})
        digits = len(result.partition(".")[2])
        assert round(eval(code, {"sqrt": math.sqrt}), digits) == float(result), text


@each_chip
def test_the_example_follows_the_steps_from_its_own_figures(chip):
    story, table = page(chip).split("## Sizing an example")[1].split("| Step |")
    pattern = r"(\d+) V \w+ of (\d+) m has (\d+) .*?(\d+) mA.*?([\d.]+) Ω.*?(\d+) m\b"
    volts, metres, pixels, ma, ohms, cable_m = map(float, re.search(pattern, story, re.S).groups())
    dark = re.search(rf"\| {chip} \| .*? \| (.*?) \| (.*?) \|", POWER)[{12: 1, 24: 2}[volts]]
    rows = re.findall(r"= ([\d.]+).*?\| ([\d.]*).*\|$", table, re.MULTILINE)
    supply, feeds, cable, fuse = (float(taken) for _, taken in rows if taken)

    amperes, drop = pixels * (float(dark) + 3 * ma) / 1000, 0.05 * volts
    reach = math.sqrt(2 * drop / (ohms * amperes / metres))
    area = 2 * cable_m * amperes / feeds * 0.0172 / drop
    needed = [amperes, reach, metres / (2 * reach), area, 1.25 * amperes / feeds]
    assert [float(result) for result, _ in rows] == pytest.approx(needed, abs=0.06)
    assert supply >= 1.25 * amperes
    assert feeds == math.ceil(needed[2])
    assert cable == min(size for size in LARGEST_FUSE if size >= area)
    assert needed[4] <= fuse <= LARGEST_FUSE[cable]
