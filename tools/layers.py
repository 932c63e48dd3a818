"""Checks that the firmware's includes run one way: from the edges to the engine to the wire."""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from tools.firmware import COMPONENTS

LAYERS = ("wire", "engine", "edge")
ESP_IDF_USERS = ("wire_line_rmt", "wire_line_uart")
# The standard library's headers have no suffix.
_INCLUDE = re.compile(r'^\s*#\s*include\s*[<"](.+\.\w+)[>"]', re.MULTILINE)
# ESPHome's own spelling of a path into the component.
_OWN_PATH = "esphome/components/tm_leds/"


def _layer_of(path: Path) -> int | None:
    prefix = path.stem.split("_")[0]
    return LAYERS.index(prefix) if prefix in LAYERS else None


def faults(folder: Path) -> Iterator[str]:
    """A header and its source count as one module."""
    sources = sorted(path for path in folder.iterdir() if path.suffix in (".h", ".cpp"))
    uses: dict[str, set[str]] = {source.stem: set() for source in sources}
    for source in sources:
        if (layer := _layer_of(source)) is None:
            yield f"{source.name} must begin with the name of a layer: {', '.join(LAYERS)}"
            continue
        for name in _INCLUDE.findall(source.read_text()):
            header = folder / name.removeprefix(_OWN_PATH)
            if header in sources:
                uses[source.stem] |= {header.stem} - {source.stem}
                if (_layer_of(header) or 0) > layer:
                    yield f"{source.name} includes {name}, from a layer above it"
            elif LAYERS[layer] != "edge" and (
                name.startswith("esphome/") or source.stem not in ESP_IDF_USERS
            ):
                yield f"{source.name} includes {name}, but must be plain C++"
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        yield f"These include one another: {' -> '.join(reversed(error.args[1]))}"


if __name__ == "__main__":
    sys.exit("\n".join(faults(COMPONENTS / "tm_leds")) or None)
