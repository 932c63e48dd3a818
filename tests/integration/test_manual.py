"""What users read agrees with the code: the manual, the action forms and their texts."""

import json
import re

import pytest
import yaml
from homeassistant import const
from homeassistant.core import Context
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import script, selector, service

from custom_components.tm_leds import CONFIG_SCHEMA
from custom_components.tm_leds.control import travel
from custom_components.tm_leds.control.combined import define
from custom_components.tm_leds.control.playlists import actions as playlists
from custom_components.tm_leds.looks.library import LIBRARY
from custom_components.tm_leds.services import ACTIONS
from custom_components.tm_leds.values import PICKERS
from tests.harness import config

from .support import (
    EAVES,
    FACADE,
    INTEGRATION,
    KEY,
    OTHER_MAC,
    STAIRS,
    TRANSLATIONS,
    becomes,
    has,
    set_up,
    start_flow,
)

DOCS = INTEGRATION.parent.parent / "docs"
FIELDS = {name: {str(key) for key in action.fields} for name, action in ACTIONS.items()}
UNTARGETED = {
    "delete_look": {"name"},
    "combine": set(map(str, define.SCHEMA.schema)),
    "save_playlist": set(map(str, playlists.SCHEMA.schema)),
    "export_looks": set(map(str, travel.EXPORT_SCHEMA.schema)),
    "import_looks": set(map(str, travel.IMPORT_SCHEMA.schema)),
}
FIELDS |= UNTARGETED
SETTINGS = {"speed", "size", "spacing", "reverse", "mirror", "direction"}
FIELDS["play"] |= SETTINGS


def examples(pages, start=""):
    text = "".join(page.read_text() for page in sorted(DOCS.glob(pages)))
    blocks = re.findall(rf"```yaml\n({start}.*?)```", text, re.DOTALL)
    assert blocks
    return [yaml.safe_load(re.sub(r"!secret \w+", KEY, block)) for block in blocks]


@pytest.mark.parametrize("example", examples("integration.md"))
def test_the_configuration_examples_are_valid(example):
    assert len(CONFIG_SCHEMA(example)["tm_leds"]) == len(example["tm_leds"])


async def test_the_action_examples_run(hass, rig, run_firmware, make_link):
    # The manual's Eaves is longer than the standard firmware's.
    await set_up(hass, rig.device.port)
    long = await make_link(run_firmware(config("reflashed"), trace=False), mac=OTHER_MAC)
    await start_flow(hass, "import", {"host": "127.0.0.1", "port": long.port})
    registry = er.async_get(hass)
    for entity_id, name in [
        ("light.tm_leds_roof", "eaves"),
        (STAIRS, "stairs"),
        (FACADE, "facade"),
    ]:
        registry.async_update_entity(entity_id, new_entity_id=f"light.garden_{name}")
    await hass.async_block_till_done()

    called = []
    hass.bus.async_listen("call_service", lambda event: called.append(event.data["service"]))
    for example in examples("*.md", "(?:- )?action: "):
        for step in cv.ensure_list(example):
            if step["action"] == "tm_leds.set_current":
                step["target"]["entity_id"] = EAVES
        steps = await script.async_validate_actions_config(hass, cv.SCRIPT_SCHEMA(example))
        await script.Script(hass, steps, "Manual", "test").async_run(context=Context())
    await hass.async_block_till_done()
    assert set(called) == {*FIELDS, "turn_on"}
    assert all(has(hass, f"light.garden_{name}", "on") for name in ("eaves", "stairs"))
    await becomes(hass, "light.garden_eaves", effect="December", playing="Twinkle")
    assert {"Christmas", "December", "Bands", "Flag", "Both"} == set(hass.data[LIBRARY].names)


@pytest.mark.parametrize("action", FIELDS)
def test_the_manual_names_every_field(action):
    section = re.search(rf"#+ {action}\n(.*?)\n#", (DOCS / "actions.md").read_text(), re.DOTALL)[1]
    cells = re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)
    assert set(re.findall(r"`(\w+)`", " ".join(cells))) == FIELDS[action] - set(PICKERS)


async def test_every_field_has_a_selector_and_texts_and_every_action_an_icon(hass, entry):
    forms = (await service.async_get_all_descriptions(hass))["tm_leds"]
    icons = json.loads((INTEGRATION / "icons.json").read_text())["services"]
    assert forms.keys() == icons.keys() == TRANSLATIONS["services"].keys()
    for name, form in forms.items():
        fields = {}
        for key, field in form["fields"].items():
            fields |= field.get("fields", {key: field})
        texts = TRANSLATIONS["services"][name].get("fields", {})
        described = {key for key, field in fields.items() if field.get("name")}
        assert fields.keys() == texts.keys() | described == FIELDS[name]
        assert name in UNTARGETED or form["target"]["entity"] == [
            {"integration": each, "domain": ["light"]} for each in ("tm_leds", "group")
        ]
        for field in fields.values():
            selector.validate_selector(field["selector"])
        # Only the card's button gives `combine` its positions.
        assert name == "combine" or not any(
            "object" in each["selector"] for each in fields.values()
        )


async def test_the_form_of_play_offers_what_the_firmware_has(hass, entry):
    fields = (await service.async_get_all_descriptions(hass))["tm_leds"]["play"]["fields"]
    session = entry.runtime_data.session
    for field, names in (("effect", session.built_in["0/Stairs"]), ("palette", session.palettes)):
        assert fields[field]["selector"]["select"]["options"] == list(names)


def test_every_error_that_the_code_raises_has_a_text_and_no_text_is_unused():
    source = "".join(path.read_text() for path in INTEGRATION.rglob("*.py"))
    raised = set(re.findall(r'refusal\(\s*"(\w+)"', source))
    assert raised <= TRANSLATIONS["exceptions"].keys()
    for key in (*TRANSLATIONS["exceptions"], *TRANSLATIONS["issues"]):
        assert f'"{key}"' in source


def test_hacs_names_the_home_assistant_that_the_tests_run():
    hacs = json.loads((INTEGRATION.parent.parent / "hacs.json").read_text())
    assert hacs["homeassistant"] == const.__version__
