"""The check in script/lint that keeps the firmware's layers apart."""

import shutil

import pytest

from tests.native.build import SOURCE
from tools.layers import faults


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
