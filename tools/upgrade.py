"""Moves requirements/*.in to the newest ESPHome and Home Assistant, or to their betas."""

import argparse
import json
import re
import subprocess
import tempfile
from collections.abc import Iterable
from importlib.metadata import distributions
from pathlib import Path

from tools.firmware import ROOT

_PIN = re.compile(r"^([\w.-]+)(?:\[.*\])?==(\S+)$", re.MULTILINE)


def _key(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()


def repinned(text: str, pins: Iterable[str]) -> str:
    """Give each package in `text` the version that `pins` has for it, if any."""
    versions = {_key(name): version for name, version in _PIN.findall("\n".join(pins))}

    def moved(pin: re.Match[str]) -> str:
        return f"{pin[0].removesuffix(pin[2])}{versions.get(_key(pin[1]), pin[2])}"

    return _PIN.sub(moved, text)


def pins_in(folder: Path) -> list[str]:
    """The packages installed in `folder`, and all that Home Assistant's integrations require."""
    manifests = folder.glob("homeassistant/components/*/manifest.json")
    pins = [
        pin for path in manifests for pin in json.loads(path.read_text()).get("requirements", [])
    ]
    pins += (folder / "homeassistant/package_constraints.txt").read_text().splitlines()
    return pins + [f"{each.name}=={each.version}" for each in distributions(path=[str(folder)])]


def main() -> None:
    parser = argparse.ArgumentParser(prog="script/upgrade")
    parser.add_argument("release", choices=("newest", "beta"))
    prerelease = "allow" if parser.parse_args().release == "beta" else "disallow"
    with tempfile.TemporaryDirectory() as folder:
        install = ["pip", "install", "--no-deps", "--target", folder, "--prerelease", prerelease]
        install += ["--python", str(ROOT / ".build/python"), "esphome", "homeassistant"]
        subprocess.run([ROOT / ".build/uv/bin/uv", *install], check=True)
        pins = pins_in(Path(folder))
    for name in ("esphome", "homeassistant"):
        path = ROOT / f"requirements/{name}.in"
        path.write_text(repinned(path.read_text(), pins))


if __name__ == "__main__":
    main()
