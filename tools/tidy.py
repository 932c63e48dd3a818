"""Runs clang-tidy on the firmware's C++, with the headers that a host build generates."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tools.firmware import COMPONENTS, ROOT, generate

SOURCE = COMPONENTS / "tm_leds"
# Turns on every part of the component.
DEVICE = """
power_supply: [{id: relay, pin: 2}]
light:
  - {platform: tm_leds, name: Eaves, chipset: TM1829, pin: 1, num_leds: 1, power_supply: relay,
     stream: {ddp: }}
sensor: [{platform: tm_leds, current: {name: Current}}]
binary_sensor: [{platform: tm_leds, name: Limiting}]
"""


def main() -> int:
    generated = generate(DEVICE)
    flags = ["-std=gnu++20", "-DUSE_HOST", "-DESPHOME_LOG_LEVEL=ESPHOME_LOG_LEVEL_DEBUG"]
    flags += ["-isystem", str(generated), "-isystem", str(ROOT / "tests/native/idf")]

    def is_clean(source: Path) -> bool:
        result = subprocess.run(
            ["clang-tidy", "--quiet", source, "--", *flags], capture_output=True, text=True
        )
        if result.returncode:
            print(result.stdout or result.stderr)
        return result.returncode == 0

    with ThreadPoolExecutor(2) as pool:
        return 0 if all(list(pool.map(is_clean, sorted(SOURCE.glob("*.cpp"))))) else 1


if __name__ == "__main__":
    sys.exit(main())
