"""Firmware in which the linker has not sent ESPHome's light calls to the component."""

import json
import subprocess
import sys

import pytest

from tests.harness import STANDARD, program
from tools import released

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


async def test_the_released_clients_read_the_cause(unwrapped):
    await unwrapped.connect()
    answers = [await unwrapped["eaves"].request(verb) for verb in ("describe", "zones")]
    await unwrapped.disconnect()
    for commit in released.COMMITS:
        assert read_problem(commit, answers) == "calls"


def read_problem(commit, answers):
    script = """
import json, sys
from client import String, replies
facts, status = map(replies.Fields, json.load(sys.stdin))
print(replies.read_status(status, String("Eaves", "", (), replies.read_facts(facts))).problem)
"""
    folder = released.tree(commit) / "custom_components/tm_leds"
    command = [sys.executable, "-B", "-c", script]
    return subprocess.check_output(
        command, cwd=folder, input=json.dumps(answers), text=True
    ).strip()
