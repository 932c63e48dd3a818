"""The device YAML in the manual is valid, and the manual's links lead somewhere."""

import re

import pytest

from tools.firmware import COMPONENTS, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
DEVICE_YAML = [
    pytest.param(block, id=f"{page.name}-{number}")
    for page in PAGES
    for number, block in enumerate(re.findall(r"```yaml\n(.*?)```", page.read_text(), re.DOTALL))
    if "platform: tm_leds" in block
]
BOARD = "esphome: {name: test}\nesp32: {variant: esp32}\n"


def test_every_yaml_example_is_of_a_kind_that_a_test_runs():
    # The others are run by test_manual.py in integration/, and by live/ and blueprints/.
    marks = {
        "integration.md": "- host: ",
        "card.md": "type: custom:tm-leds-card",
        "blueprints.md": "use_blueprint:",
    }
    for page in PAGES:
        blocks = re.findall(r"```ya?ml\n(.*?)```", page.read_text(), re.DOTALL)
        mark = marks.get(page.name, r"platform: tm_leds|\A(- )?action: ")
        assert all(re.search(mark, block) for block in blocks), page.name
        assert page.name != "blueprints.md" or len(blocks) == 2
    assert len(DEVICE_YAML) >= 7


@pytest.mark.parametrize("block", DEVICE_YAML)
def test_device_yaml_is_valid(esphome, block):
    # tests/live installs the component from a git source, as the README does.
    text = re.sub(r"external_components:\n(  .*\n)+", "", block)
    text += f'external_components: [{{source: "{COMPONENTS}"}}]\n'
    result = esphome(text if "esphome:" in text else BOARD + text)
    assert result.ok, result.output


@pytest.mark.parametrize("block", DEVICE_YAML)
def test_every_string_in_the_manual_resumes_its_effect(block):
    assert block.count("resume_effect: true") == block.count("chipset:")


def test_every_key_of_a_string_is_in_the_reference():
    names = (COMPONENTS / "tm_leds/codegen/const.py").read_text()
    keys = set(re.findall(r'^CONF_\w+ = "(\w+)"', names, re.MULTILINE)) - {"tm_leds_id"}
    reference = (ROOT / "docs/firmware.md").read_text()
    assert len(keys) > 10
    assert {key for key in keys if key not in reference} == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_page_and_a_heading(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
