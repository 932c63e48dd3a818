"""Either half works with the other half as it was released."""

import shutil
import subprocess
import sys

import pytest

from tests.harness import STANDARD
from tools import released
from tools.firmware import ROOT

from .support import (
    BLACK,
    BLUE,
    EAVES,
    GREEN,
    RED,
    STAIRS,
    add_zone,
    call,
    has,
    pixels,
    set_up,
    turn_off,
    turn_on,
)

# A dark string's draw is a corrected figure, and the built-in effects follow a YAML's own.
CORRECTED = "(test_each_string_reports_its_facts or test_a_zone_is_not_offered_effects)"
# As released, this listener runs in another thread, and its test can read the list too early.
LISTENER = 'lambda event: named.append(event.data["new_state"].attributes)'
# Their tests look for it there.
RELEASED_IN_HARNESS = """
import tests.harness, tools.released
tests.harness.released = tools.released
"""


def mend_listener(path):
    text = path.read_text()
    assert text.count(LISTENER) == 1
    text = text.replace(LISTENER, f"callback({LISTENER})")
    path.write_text(f"{text}\nfrom homeassistant.core import callback\n")


@pytest.mark.parametrize(
    ("commit", "names"),
    [(released.FIRST, ["lights", "zones", "actions"]), (released.SECOND, ["sensors", "looks"])],
)
def test_a_released_integration_passes_its_own_tests_on_this_firmware(tmp_path, commit, names):
    for name in ("custom_components", "tests/integration"):
        shutil.copytree(released.tree(commit) / name, tmp_path / name)
    shutil.copy(released.tree(commit) / "pyproject.toml", tmp_path)
    for name in ("tools", "tests/harness", "tests/models", "tests/conftest.py"):
        (tmp_path / name).symlink_to(ROOT / name)
    mend_listener(tmp_path / "tests/integration/test_actions.py")
    with (tmp_path / "tests/integration/conftest.py").open("a") as conftest:
        conftest.write(RELEASED_IN_HARNESS)
    files = [f"tests/integration/test_{name}.py" for name in names]
    result = subprocess.run(
        [
            sys.executable,
            "-m",
            "pytest",
            "-q",
            "--show-capture=no",
            "-k",
            f"not {CORRECTED}",
            *files,
        ],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout[-6000:]


async def test_this_integration_drives_the_released_firmware(hass, run_firmware):
    rig = run_firmware(released.firmware(STANDARD))
    await rig.connect()
    assert "rest" not in await rig["stairs"].status()
    await rig.disconnect()
    entry = await set_up(hass, rig.device.port)

    await add_zone(hass, entry, "Porch", 0, 5)
    await turn_on(hass, STAIRS, GREEN)
    await turn_on(hass, "light.porch", RED)
    await rig["stairs"].shows([RED] * 5 + [GREEN] * 15)
    assert has(hass, STAIRS, "on", effect="mixed")
    await call(hass, "set_pixels", STAIRS, start=19, colors=[BLUE])
    assert await pixels(hass, STAIRS) == [RED] * 5 + [GREEN] * 14 + [BLUE]
    await turn_on(hass, STAIRS, effect="Rainbow")
    await rig["stairs"].until(lambda state: len(set(state.pixels)) > 5)
    await turn_off(hass, STAIRS)
    await rig["stairs"].shows(BLACK)
    await call(hass, "set_current", EAVES, red=25)
    await rig["eaves"].until(lambda state: state.current_ma[0, 0] == 25)
