"""Firmware in which the linker has not sent ESPHome's light calls to the component."""

import subprocess

import pytest

from tests.harness import STANDARD, program

from .support import RED, STAIRS, has, set_up, turn_on

PERFORM = "_ZN7esphome5light9LightCall7performEv"


@pytest.fixture
def unwrapped(rig, tmp_path):
    """The standard firmware, linked again without `--wrap`."""
    objects = program(STANDARD).parent.glob("data/build/*/.pioenvs/*/obj/**/*.o")
    alias = f"-Wl,--defsym=__real_{PERFORM}={PERFORM}"
    subprocess.run(["g++", "-o", tmp_path / "program", *objects, alias], check=True)
    assert "light calls" not in rig.device.log()
    rig.device.restart(tmp_path / "program")
    return rig


async def test_it_is_a_problem_with_its_cause_and_our_commands_still_show(hass, unwrapped):
    await set_up(hass, unwrapped.device.port)
    for name in ("eaves", "stairs", "facade"):
        assert has(hass, f"binary_sensor.tm_leds_{name}_problem", "on", cause="calls")
    assert "'Eaves' does not get ESPHome's light calls" in unwrapped.device.log()
    await turn_on(hass, STAIRS, RED)
    await unwrapped["stairs"].shows(RED)
