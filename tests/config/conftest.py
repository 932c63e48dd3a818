"""Runs the real `esphome` command on a device's YAML."""

import json
import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest
import yaml

from tools.firmware import COMPONENTS, ESPHOME, ROOT


@dataclass
class Result:
    ok: bool
    # Without colours.
    printed: str
    folder: Path

    @property
    def output(self):
        """What ESPHome printed, with each run of white space as one blank."""
        return " ".join(self.printed.split())

    def generated(self, pattern):
        return next(self.folder.glob(f"data/build/*/{pattern}")).read_text()


@pytest.fixture
def esphome(tmp_path):
    """`esphome(text)` validates a whole file; `generate=True` also writes its C++."""
    (tmp_path / "secrets.yaml").write_text((ROOT / "examples/secrets.example.yaml").read_text())

    def run(text, *, generate=False, command=(ESPHOME,), options=()):
        path = tmp_path / "device.yaml"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        action = ["compile", "--only-generate"] if generate else ["config"]
        result = subprocess.run(
            [*command, *options, *action, path],
            env={**os.environ, "ESPHOME_DATA_DIR": str(tmp_path / "data")},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert "Traceback" not in result.stdout, result.stdout
        plain = re.sub(r"(\x1b|\\033)\[[\d;]*m", "", result.stdout)
        return Result(result.returncode == 0, plain, tmp_path)

    return run


@pytest.fixture
def device():
    """`device(*lights, variant=..., **sections)` makes a file's text.

    Each light is a TM1829 with 10 pixels unless it says otherwise. A key set to None is left out.
    """
    # These can be outputs on every variant in the tests but the original ESP32.
    pins = {"esp32": [4, 13, 14, 16, 17, 18, 19, 21, 22]}

    def text(*lights, variant="esp32", **sections):
        free_pins = iter(pins.get(variant, [1, 4, 5, 10, 2, 3]))
        entries = []
        for index, light in enumerate(lights):
            entry = {"platform": "tm_leds", "chipset": "TM1829", "num_leds": 10}
            entry |= {"id": f"s{index}", "name": f"String {index}"}
            if light.get("chipset") == "TM512BCE":
                if variant != "host":
                    sections.setdefault("uart", {"tx_pin": 0, "baud_rate": 250_000})
            else:
                entry["pin"] = light["pin"] if "pin" in light else next(free_pins)
            entries.append({k: v for k, v in (entry | light).items() if v is not None})
        board = {"host": {}} if variant == "host" else {"esp32": {"variant": variant}}
        config = {
            "esphome": {"name": "test"},
            "external_components": [{"source": str(COMPONENTS)}],
            "light": entries,
        }
        config = {k: v for k, v in (config | board | sections).items() if v is not None}
        return yaml.safe_dump(config, allow_unicode=True, sort_keys=False)

    return text


@pytest.fixture
def errors_of(device, tmp_path):
    """Gives each string's errors, on a device of its own."""

    def run(lights):
        paths = [tmp_path / f"{number}.yaml" for number in range(len(lights))]
        for path, light in zip(paths, lights, strict=True):
            path.write_text(device(light, variant="host"))
        script = Path(__file__).with_name("errors_of.py")
        return json.loads(subprocess.check_output([ESPHOME.with_name("python"), script, *paths]))

    return run
