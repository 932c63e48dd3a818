"""The blueprints as files: their forms, what they promise to later releases, and their manual."""

import json
import re
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest
from homeassistant.components.automation.config import AUTOMATION_BLUEPRINT_SCHEMA
from homeassistant.components.blueprint import Blueprint
from homeassistant.components.blueprint.importer import GITHUB_FILE_PATTERN
from homeassistant.helpers.selector import selector
from homeassistant.util.yaml import load_yaml_dict, parse_yaml

from tools.firmware import ROOT

from .home import FOLDER

RELEASED = load_yaml_dict(Path(__file__).parent / "released_inputs.yaml")
MANUAL = (ROOT / "docs/blueprints.md").read_text()
each_blueprint = pytest.mark.parametrize("name", sorted(path.stem for path in FOLDER.iterdir()))


def load(name):
    data = load_yaml_dict(FOLDER / f"{name}.yaml")
    return Blueprint(data, expected_domain="automation", schema=AUTOMATION_BLUEPRINT_SCHEMA)


@each_blueprint
def test_each_default_suits_its_selector(name):
    for field in load(name).inputs.values():
        validate = selector(field["selector"])
        # The editor shows an empty default as an entity that is not chosen.
        if field.get("default"):
            validate(field["default"])


@each_blueprint
def test_oldest_home_assistant_is_the_integrations(name):
    oldest = json.loads((ROOT / "hacs.json").read_text())["homeassistant"]
    assert load(name).metadata["homeassistant"]["min_version"] == oldest


@pytest.mark.parametrize("name", RELEASED)
def test_released_inputs_stay_and_no_new_one_is_required(name):
    inputs, released = load(name).inputs, RELEASED[name]
    kinds = {key: next(iter(field["selector"])) for key, field in inputs.items()}
    assert (released["required"] | released["optional"]).items() <= kinds.items()
    assert {key for key in inputs if "default" not in inputs[key]} <= released["required"].keys()


@each_blueprint
def test_manual_lists_each_input_and_links_to_the_file(name):
    (title,) = re.findall(rf"\[(.+)\]\(#.+\[Import\]\[{name}\]", MANUAL)
    section = MANUAL.split(f"## {title}\n")[1].split("\n## ")[0]
    first_column = "".join(re.findall(r"^\|(.*?)\|", section, re.MULTILINE))
    assert set(re.findall(r"`(\w+)`", first_column)) == load(name).inputs.keys()

    (link,) = re.findall(rf"^\[{name}\]: (.+)", MANUAL, re.MULTILINE)
    (url,) = parse_qs(urlsplit(link).query)["blueprint_url"]
    _branch, path = GITHUB_FILE_PATTERN.match(url)["path"].split("/", 1)
    assert ROOT / path == FOLDER / f"{name}.yaml"


async def test_manuals_example_works(home):
    (example,) = parse_yaml(MANUAL.split("```yaml")[1].split("```")[0])
    use = example["use_blueprint"]
    await home.add_zone("hall", 0, 5)
    await home.automate(Path(use["path"]).stem, **use["input"])
    await home.set("binary_sensor.hall_motion", "on")
    await home.wire.until(lambda state: state.lit == [0, 1, 2, 3, 4])
