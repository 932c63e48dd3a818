"""Checks that arrows point down: the firmware's includes, and the integration's imports."""

import ast
import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from tools.firmware import COMPONENTS, ROOT

LAYERS = ("wire", "engine", "edge")
INTEGRATION = ROOT / "custom_components/tm_leds"
# From the lowest. Folders that share a layer do not import one another.
PYTHON_LAYERS = (
    ("client",),
    ("const", "errors", "issues", "names", "values"),
    ("compat",),
    ("looks",),
    ("device",),
    ("control",),
    ("card", "esphome_link"),
)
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
    yield from _circles(uses, "include")


def _circles(uses: dict[str, set[str]], verb: str) -> Iterator[str]:
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        yield f"These {verb} one another: {' -> '.join(reversed(error.args[1]))}"


def _imports(path: Path, module: tuple[str, ...]) -> Iterator[tuple[bool, tuple[str, ...]]]:
    """Yield whether each name is the integration's own, and its path. TYPE_CHECKING hides none."""
    own = tuple(INTEGRATION.parts[-2:])
    for node in ast.walk(ast.parse(path.read_text())):
        base: tuple[str, ...] = ()
        if isinstance(node, ast.ImportFrom):
            base = (*own, *module[: -node.level]) if node.level else ()
            base += tuple(node.module.split(".")) if node.module else ()
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                name = (*base, *alias.name.split("."))
                yield (True, name[2:]) if name[:2] == own else (False, name)


def _rank_of(module: tuple[str, ...]) -> int | None:
    """A module at the top that is in no layer is one of Home Assistant's entry points."""
    ranks = (rank for rank, layer in enumerate(PYTHON_LAYERS) if module[0] in layer)
    return next(ranks, len(PYTHON_LAYERS) if len(module) == 1 else None)


def python_faults(folder: Path) -> Iterator[str]:
    modules = {
        path.relative_to(folder).with_suffix("").parts: path for path in folder.rglob("*.py")
    }
    uses: dict[str, set[str]] = {}
    for module, path in sorted(modules.items()):
        source = "/".join(module)
        if (rank := _rank_of(module)) is None:
            yield f"{source} is in a folder that has no layer"
            continue
        for is_own, name in _imports(path, module):
            if not is_own:
                if module[0] == "client" and name[0] == "homeassistant":
                    yield f"{source} imports Home Assistant"
                continue
            candidates = (name, (*name, "__init__"), name[:-1], (*name[:-1], "__init__"))
            used = next((each for each in candidates if each in modules), module)
            uses.setdefault(source, set()).update({"/".join(used)} - {source})
            is_beside = len(used) > 1 and used[0] != module[0] and _rank_of(used) == rank
            if is_beside or (_rank_of(used) or 0) > rank:
                yield f"{source} imports {'/'.join(used)}, which is not in a layer below it"
    yield from _circles(uses, "import")


if __name__ == "__main__":
    sys.exit("\n".join([*faults(COMPONENTS / "tm_leds"), *python_faults(INTEGRATION)]) or None)
