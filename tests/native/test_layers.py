"""The check in script/lint that keeps the layers apart."""

import shutil

import pytest

from tests.native.build import SOURCE
from tools.layers import INTEGRATION, faults, python_faults


@pytest.mark.parametrize(
    ("name", "line", "fault"),
    [
        ("engine_look.h", '#include "edge_hub.h"', "from a layer above it"),
        ("wire_pixel.h", '#include "engine_look.h"', "from a layer above it"),
        ("engine.cpp", '#include "esphome/core/hal.h"', "must be plain C++"),
        ("engine.cpp", "#include <driver/rmt_tx.h>", "must be plain C++"),
        ("wire_line_rmt.cpp", '#include "esphome/core/log.h"', "must be plain C++"),
        ("edge_light.cpp", '#include "edge_hub.h"', "include one another"),
        ("lamp.h", "", "must begin with the name of a layer"),
    ],
)
def test_an_include_that_runs_the_wrong_way_is_named(tmp_path, name, line, fault):
    folder = shutil.copytree(SOURCE, tmp_path / "tm_leds")
    assert not list(faults(folder))
    with (folder / name).open("a") as source:
        source.write(f"{line}\n")
    assert fault in "\n".join(faults(folder))


@pytest.mark.parametrize(
    ("name", "line", "fault"),
    [
        ("device/zones.py", "from ..control import play", "not in a layer below"),
        ("compat/rows.py", "import custom_components.tm_leds.light", "not in a layer below"),
        ("card/preview.py", "from ..esphome_link.areas import Areas", "not in a layer below"),
        ("errors.py", "from .device.hub import Hub", "not in a layer below"),
        ("client/lane.py", "from ..const import LOGGER", "not in a layer below"),
        ("client/lane.py", "from homeassistant.core import callback", "imports Home Assistant"),
        ("device/zones.py", "if TYPE_CHECKING:\n    from .hub import Hub", "import one another"),
        ("lamps/lamp.py", "", "has no layer"),
    ],
)
def test_an_import_that_runs_the_wrong_way_is_named(tmp_path, name, line, fault):
    ignored = shutil.ignore_patterns("frontend", "__pycache__")
    folder = shutil.copytree(INTEGRATION, tmp_path / "tm_leds", ignore=ignored)
    (folder / name).parent.mkdir(exist_ok=True)
    with (folder / name).open("a") as source:
        source.write(f"{line}\n")
    assert fault in "\n".join(python_faults(folder))
